package dump

import (
	"encoding/base64"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/edidd/edidd/internal/sim/edidgen"
)

// BenchmarkLargestInput reads inputs of the largest size that are made to be
// costly: a start, and then one piece again and again.
func BenchmarkLargestInput(b *testing.B) {
	const spacedHeader = "00 ff ff ff ff ff ff 00 "
	edid := edidgen.Display{}.EDID([]byte{2, 3})
	wide, _ := utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewEncoder().String("00 ff\n")
	for name, input := range map[string][2]string{
		"one line":     {spacedHeader, "0 "},
		"one word":     {"00ffffffffffff00", "ab"},
		"tiny lines":   {"", "1\n"},
		"headers":      {"", spacedHeader},
		"near headers": {"", "0 255 255 255 255 255 1\n"},
		"squeezes":     {"", "00000 " + spacedHeader + "\n*\n7ffff\n"},
		"UTF-32":       {"", wide},
		"base64":       {"", base64.StdEncoding.EncodeToString(edid) + "\n"},
		"markup":       {"", "<a &"},
		"log":          {"", writers["Xorg log"](edid) + "another line\n"},
	} {
		data := []byte(input[0] + strings.Repeat(input[1], (maxInput-len(input[0]))/len(input[1])))
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				_, _ = Extract(data)
			}
		})
	}
}
