package dump

import (
	"slices"
	"strings"
)

// notation is a way to write bytes as words.
type notation struct {
	base int
	// size is the bytes in a word, or asWritten.
	size         int
	littleEndian bool
}

// asWritten is the size of hex words that have two digits for each byte.
const asWritten = 0

var (
	hexBytes     = notation{base: 16, size: asWritten}
	swappedHex   = notation{base: 16, size: asWritten, littleEndian: true}
	decimalBytes = notation{base: 10, size: 1}
)

// notations are in order of plainness.
var notations = []notation{
	hexBytes,
	swappedHex,
	{base: 16, size: 1},
	decimalBytes,
	{base: 8, size: 1},
	{base: 2, size: 1},
	{base: 8, size: 2, littleEndian: true},
	{base: 16, size: 2},
	{base: 16, size: 2, littleEndian: true},
	{base: 16, size: 4},
	{base: 16, size: 4, littleEndian: true},
}

// The marks of a number's base and type, in the common languages.
var (
	prefixes = map[int][]string{16: {"0x", "x", "h"}, 10: {"d"}, 8: {"0o"}, 2: {"0b", "b"}}
	suffixes = []string{"h", "u8", "i8", "uy", "ull", "ul", "u", "l"}
)

// digits returns a word without those marks, and whether it had one.
func (n notation) digits(text string) (digits string, marked bool) {
	if len(text) < 2 || len(text) == 2 && digitValue(text[0]) < n.base && digitValue(text[1]) < n.base {
		return text, false
	}
	digits = text
	for _, prefix := range prefixes[n.base] {
		if len(digits) > len(prefix) && strings.EqualFold(digits[:len(prefix)], prefix) {
			digits = digits[len(prefix):]
			break
		}
	}
	if isHex(digits) {
		return digits, len(digits) < len(text)
	}
	for _, suffix := range suffixes {
		if rest := len(digits) - len(suffix); rest > 0 && strings.EqualFold(digits[rest:], suffix) {
			return digits[:rest], true
		}
	}
	// A label or the type of a record can be glued to a long number.
	if tail := hexTail(digits); n.size == asWritten && len(tail) >= longWord {
		return tail[len(tail)%2:], false
	}
	return digits, len(digits) < len(text)
}

// appendBytes appends the bytes of a number to out. It appends none if the
// digits are not a number in this notation.
func (n notation) appendBytes(out []byte, digits string, negative bool) []byte {
	start := len(out)
	if n.size == asWritten {
		const widestSwapped = 32 // digits, as from xxd -e -g16
		if len(digits)%2 != 0 || !isHex(digits) || n.littleEndian && len(digits) > widestSwapped {
			return out
		}
		for i := 0; i < len(digits); i += 2 {
			out = append(out, byte(digitValue(digits[i])<<4|digitValue(digits[i+1])))
		}
	} else if value, ok := n.value(digits, negative); ok {
		for i := n.size - 1; i >= 0; i-- {
			out = append(out, byte(value>>(8*i)))
		}
	}
	if n.littleEndian {
		slices.Reverse(out[start:])
	}
	return out
}

func (n notation) value(digits string, negative bool) (value int64, ok bool) {
	const maxDigits = 8
	if len(digits) > maxDigits {
		return 0, false
	}
	for i := range len(digits) {
		digit := digitValue(digits[i])
		if digit >= n.base {
			return 0, false
		}
		value = value*int64(n.base) + int64(digit)
	}
	switch {
	case negative && n.base == 10:
		return -value, value <= 128
	case n.size == 1 && value >= 0xffffff80: // a signed char that was printed as an int
		return value, true
	}
	return value, value < 1<<(8*n.size)
}

// spelling is how one dump writes its bytes, as its header shows. Numbers that
// are spelled otherwise are addresses, times and labels.
type spelling struct {
	notation
	marked bool
	// width is the digits in a word of the header.
	width int
	// inComment says that the dump itself looks like a comment.
	inComment bool
}

func spellingOf(w word, n notation) spelling {
	digits, marked := n.digits(w.text)
	return spelling{notation: n, marked: marked, width: len(digits), inComment: w.inComment}
}

// appendWord appends a word's bytes to out, or none if it is spelled otherwise.
func (s spelling) appendWord(out []byte, w word) []byte {
	if w.inComment && !s.inComment {
		return out
	}
	digits, marked := s.digits(w.text)
	bareZero := w.text == "0" && s.size != asWritten // what printf makes of %#x
	if marked != s.marked && !bareZero {
		return out
	}
	if s.size == asWritten && s.width < longWord && len(digits) != s.width {
		return out
	}
	return s.appendBytes(out, digits, w.negative)
}
