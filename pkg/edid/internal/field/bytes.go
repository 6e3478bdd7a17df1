package field

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
)

// Bit reports whether bit n of b is set.
func Bit(b byte, n int) bool {
	return b>>n&1 != 0
}

// LE16 and LE24 read little-endian numbers.
func LE16(b []byte) int { return int(b[0]) | int(b[1])<<8 }

// LE24 is LE16 with a third byte.
func LE24(b []byte) int { return LE16(b) | int(b[2])<<16 }

// Zero reports whether b has only zeros.
func Zero(b []byte) bool {
	return len(b) <= len(zeros) && bytes.Equal(b, zeros[:len(b)])
}

// zeros is as long as a DisplayID section, the longest thing to check.
var zeros [2*BlockSize + 4]byte

// Sum adds the bytes of b modulo 256. It takes eight at a time, since every
// byte of every EDID passes here.
func Sum(b []byte) (sum byte) {
	const evenBytes = 0x00ff00ff00ff00ff
	var lanes uint64 // four sums that cannot overflow into each other
	for ; len(b) >= 8; b = b[8:] {
		word := binary.LittleEndian.Uint64(b)
		lanes = (lanes + word&evenBytes + word>>8&evenBytes) & evenBytes
	}
	for _, v := range b {
		sum += v
	}
	return sum + byte(lanes) + byte(lanes>>16) + byte(lanes>>32) + byte(lanes>>48)
}

// Pick returns the name of a value, or "reserved".
func Pick(value byte, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return "reserved"
}

// Listed returns the items whose bits are set, from bit 0 up.
func Listed[T comparable](bits int, items ...T) (listed []T) {
	var unused T
	for i, item := range items {
		if bits>>i&1 != 0 && item != unused {
			listed = append(listed, item)
		}
	}
	return listed
}

// Gamma decodes the usual byte; FFh, for none, gives 0.
func Gamma(b byte) float64 {
	if b == 0xff {
		return 0
	}
	return (float64(b) + 100) / 100
}

// TrimBlanks is bytes.Trim, without its cost for a few bytes.
func TrimBlanks(b []byte) []byte {
	for len(b) > 0 && b[0] == ' ' {
		b = b[1:]
	}
	for len(b) > 0 && b[len(b)-1] == ' ' {
		b = b[:len(b)-1]
	}
	return b
}

// Strings is room for strings, which saves an allocation for each.
type Strings []byte

// Add returns b as a string. The room is only ever appended to, as in a strings.Builder.
func (s *Strings) Add(b []byte) string {
	start := len(*s)
	if len(b) == 0 || len(b) > cap(*s)-start {
		return string(b)
	}
	*s = append(*s, b...)
	return unsafe.String(&(*s)[start], len(b))
}

// Text decodes code page 437 up to the first line feed or NUL, and trims it.
// Control characters become blanks, so the result is safe to print.
func Text(b []byte) string {
	plain := true
	for i, v := range b {
		if v == '\n' || v == 0 {
			b = b[:i]
			break
		}
		plain = plain && v >= ' ' && v <= '~'
	}
	if plain {
		return string(TrimBlanks(b))
	}
	runes := make([]rune, len(b))
	for i, v := range b {
		if runes[i] = charmap.CodePage437.DecodeByte(v); !unicode.IsPrint(runes[i]) {
			runes[i] = ' '
		}
	}
	return strings.Trim(string(runes), " ")
}
