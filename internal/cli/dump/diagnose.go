package dump

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

var containers = map[string]string{
	"\x1f\x8b": "gzip", "PK\x03\x04": "ZIP", "\xfd7zXZ": "xz", "\x28\xb5\x2f\xfd": "zstd", "BZh": "bzip2", "7z\xbc\xaf": "7-Zip",
}

// diagnose says what a file holds in place of an EDID.
func diagnose(data []byte, text string, longest passage) string {
	for magic, name := range containers {
		if bytes.HasPrefix(data, []byte(magic)) {
			return fmt.Sprintf("this is a %s archive; unpack it first", name)
		}
	}
	hasControls := strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' })
	binary := hasControls || isBlank(data)
	line := 1 + strings.Count(text[:longest.end], "\n")
	what := fmt.Sprintf("the %d bytes from line %d on", len(longest.data), line)
	if binary {
		longest = passage{data: data}
		what = fmt.Sprintf("the %d bytes of binary data", len(data))
	}
	switch {
	case !binary && strings.TrimSpace(text) == "":
		return "the text is blank"
	case !binary && len(longest.data) < 2*minRow:
		return "the text has no rows of hex bytes, and no base64, that start with 00 ff ff ff ff ff ff 00"
	case isBlank(longest.data):
		return fmt.Sprintf("%s are all %02x, as from a memory that is erased or does not answer", what, longest.data[0])
	case len(longest.data)%blockSize == 0 && (longest.data[0] == 0x02 || longest.data[0] == 0x70):
		return what + " look like an extension, without the base block that must come first"
	}
	return what + " lack the header 00 ff ff ff ff ff ff 00"
}

func isBlank(b []byte) bool {
	return (b[0] == 0x00 || b[0] == 0xff) && bytes.Count(b, b[:1]) == len(b)
}
