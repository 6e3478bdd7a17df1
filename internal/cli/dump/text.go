package dump

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// notations are the ways in which bytes are written as text.
var notations = []func(text string) []passage{
	bareHex,
	func(text string) []passage { return rows(text, hexNumber) },
	func(text string) []passage { return rows(text, littleEndianWord) },
	func(text string) []passage { return rows(text, decimalNumber) },
	base64Runs,
}

// colors are the terminal codes with which xxd, grep and journalctl mark text.
var colors = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// decodeText returns data as UTF-8 with plain blanks and line ends. The digits
// are ASCII, so a legacy code page needs no decoding.
func decodeText(data []byte) string {
	if e := wideEncoding(data); e != nil {
		if decoded, err := e.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n', r == '\r', r == '\u0085', r == '\u2028':
			return '\n'
		case unicode.Is(unicode.Cf, r): // byte order marks, zero-width blanks
			return -1
		case unicode.IsSpace(r), r == unicode.ReplacementChar, r == 0, r == 0x1a:
			return ' '
		}
		return r
	}, colors.ReplaceAllString(strings.ReplaceAll(string(data), "\r\n", "\n"), ""))
}

// wideEncoding goes by the byte order mark, or else by where ASCII leaves its zeros.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch zero := [4]bool{data[0] == 0, data[1] == 0, data[2] == 0, data[3] == 0}; {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), zero == [4]bool{false, true, true, true}:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")), zero == [4]bool{true, true, true, false}:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zero == [4]bool{false, true, false, true}:
		return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zero == [4]bool{true, false, true, false}:
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	return nil
}

// bareHex reads a text of nothing but hex digits, however they are spaced or
// wrapped. With the header anywhere but first, some digits may be addresses.
func bareHex(text string) []passage {
	digits := strings.NewReplacer(" ", "", "\n", "").Replace(text)
	data, err := hex.DecodeString(digits)
	if err != nil || !bytes.HasPrefix(data, []byte(header)) {
		return nil
	}
	return []passage{{data: data, line: 1}}
}

// base64Runs reads base64 wherever it spells the header, across line ends.
func base64Runs(text string) (passages []passage) {
	const start = "AP///////w"
	text = strings.NewReplacer(`\/`, "/", "_", "/", "-", "+").Replace(text) // as in JSON, and in URLs
	for _, run := range strings.Split(text, start)[1:] {
		var digits strings.Builder
		width := 0
		for i, line := range strings.Split(start+run, "\n") {
			line = strings.TrimSpace(line)
			word := line[:len(line)-len(strings.TrimLeftFunc(line, isBase64))]
			if i > 0 && strings.Contains(line, " ") {
				break // prose
			}
			digits.WriteString(word)
			if word != line || len(word) < width {
				break
			}
			width = len(word)
		}
		data, _ := base64.RawStdEncoding.DecodeString(digits.String()) // what precedes a stray digit is kept
		passages = append(passages, passage{data: data, line: 1})
	}
	return passages
}

func isBase64(r rune) bool {
	return r == '+' || r == '/' || r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r))
}
