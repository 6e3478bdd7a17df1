package dump

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decodeText returns data as ASCII with plain blanks and line ends, so it is
// never longer than data. Digits are ASCII, so a code page needs no decoding.
func decodeText(data []byte) string {
	var source io.Reader = bytes.NewReader(data)
	if e := wideEncoding(data); e != nil {
		source = e.NewDecoder().Reader(source)
	}
	runes := bufio.NewReader(source)
	var text strings.Builder
	text.Grow(len(data))
	var previous rune
	for {
		r, _, err := runes.ReadRune()
		switch {
		case err != nil:
			return text.String()
		case r == '\n' && previous == '\r':
		case r == '\x1b':
			skipColor(runes)
		case r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r): // byte order marks, zero-width blanks
		default:
			text.WriteByte(toASCII(r))
		}
		previous = r
	}
}

func toASCII(r rune) byte {
	switch {
	case r >= ' ' && r < utf8.RuneSelf:
		return byte(r)
	case r == '\n', r == '\r', r == '\u0085', r == '\u2028':
		return '\n'
	case unicode.IsSpace(r), r == unicode.ReplacementChar, r == 0, r == 0x1a:
		return ' '
	case r < ' ':
		return byte(r)
	case r == '×': // what word processors make of the x in 0x10
		return 'x'
	case r == '−', r == '–':
		return '-'
	case r >= '！' && r <= '～': // full-width forms
		return byte(r - '！' + '!')
	}
	return '|'
}

// skipColor skips the rest of a terminal code, with which xxd, grep and
// journalctl mark text.
func skipColor(runes *bufio.Reader) {
	ahead, _ := runes.Peek(32)
	code, isCode := bytes.CutPrefix(ahead, []byte("["))
	final := bytes.TrimLeft(code, "0123456789;")
	if isCode && len(final) > 0 && (final[0] == 'm' || final[0] == 'K') {
		_, _ = runes.Discard(len(ahead) - len(final) + 1) // these bytes are in the buffer
	}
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
