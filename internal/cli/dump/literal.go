package dump

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// literalReading reads a string literal, in which printable bytes may stand for
// themselves, as Python, Go, Rust and C write it. The header's first ff is the
// escape at an offset.
func literalReading(text string, from, firstOnes int, b *budget) []reading {
	start := strings.LastIndexByte(text[from:firstOnes], '\\')
	if start < 0 {
		return nil
	}
	start += from
	var quote byte
	if at := strings.LastIndexAny(text[from:start], `"'`); at >= 0 {
		quote = text[from+at]
	}
	r := reading{regular: true, plain: true}
	rest := text[start:]
	// Where bytes have escapes of their own, \u stands for a character in UTF-8.
	escapesUTF8 := !strings.HasPrefix(rest, `\u`)
	for rest != "" && rest[0] != '\n' && len(r.data) < maxSurplus {
		if rest[0] == quote {
			if len(r.data) >= declaredSize(r.data) {
				break
			}
			rest, quote = nextLiteral(rest)
			if quote == 0 {
				break
			}
			continue
		}
		if tail, continued := strings.CutPrefix(rest, "\\\n"); continued {
			rest = tail
			continue
		}
		if char, isUnicode, tail, _ := strconv.UnquoteChar(rest, 0); isUnicode && escapesUTF8 {
			r.data = utf8.AppendRune(r.data, char)
			rest = tail
			continue
		}
		value, size := unescape(rest)
		r.data = append(r.data, value)
		rest = rest[size:]
	}
	r.end = len(text) - len(rest)
	b.spend(r.end - start)
	if !hasHeader(r.data) {
		return nil
	}
	return []reading{r}
}

// nextLiteral goes from a closing quote into a literal that continues the
// string, and returns its quote; or 0 if there is none.
func nextLiteral(text string) (rest string, quote byte) {
	rest = strings.TrimLeft(text[1:], " \n+.,\\b")
	if rest == "" || rest[0] != '"' && rest[0] != '\'' {
		return text, 0
	}
	return rest[1:], rest[0]
}

// unescape returns the byte that text starts with, and how many characters spell it.
func unescape(text string) (value byte, size int) {
	if text[0] != '\\' || len(text) == 1 {
		return text[0], 1
	}
	octal := text[1:min(len(text), 4)]
	octal = octal[:len(octal)-len(strings.TrimLeft(octal, "01234567"))]
	if number, err := strconv.ParseUint(octal, 8, 8); err == nil {
		return byte(number), 1 + len(octal)
	}
	if text[1] == 'e' {
		return 0x1b, 2
	}
	if r, _, tail, err := strconv.UnquoteChar(text, 0); err == nil && r <= 0xff {
		return byte(r), len(text) - len(tail)
	}
	return text[1], 2
}
