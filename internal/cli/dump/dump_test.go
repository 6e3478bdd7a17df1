package dump

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/edidd/edidd/internal/sim/edidgen"
)

// table writes b in rows of size bytes. The row function gets the offset.
func table(b []byte, size int, row func(at int, b []byte) string) string {
	var out strings.Builder
	for at := 0; at < len(b); at += size {
		out.WriteString(row(at, b[at:min(at+size, len(b))]) + "\n")
	}
	return out.String()
}

func each(b []byte, format, between string) string {
	var words []string
	for _, v := range b {
		words = append(words, fmt.Sprintf(format, v))
	}
	return strings.Join(words, between)
}

func characters(b []byte) string {
	return string(bytes.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '.'
		}
		return r
	}, bytes.Map(func(r rune) rune { return min(r, 0x7f) }, b)))
}

// squeezed is table with a "*" for repeated rows, and the length at the end.
func squeezed(b []byte, address string, row func(b []byte) string) string {
	text := table(b, 16, func(at int, r []byte) string {
		if at > 0 && bytes.Equal(r, b[at-16:at]) {
			return "*"
		}
		return fmt.Sprintf(address, at) + row(r)
	})
	for strings.Contains(text, "*\n*\n") {
		text = strings.ReplaceAll(text, "*\n*\n", "*\n")
	}
	return text + fmt.Sprintf(address+"\n", len(b))
}

func swapped(b []byte) (s string) {
	for pair := range slices.Chunk(b, 2) {
		s += fmt.Sprintf(" %02x%02x", pair[1], pair[0])
	}
	return s
}

func prefixed(prefix, format string) func([]byte) string {
	return func(b []byte) string {
		return table(b, 16, func(_ int, r []byte) string { return prefix + fmt.Sprintf(format, r) })
	}
}

// writers imitate the tools that people use.
var writers = map[string]func(b []byte) string{
	"binary":        func(b []byte) string { return string(b) },
	"in a firmware": func(b []byte) string { return "\x7fELF\x01\x02" + string(b) },
	"one line":      func(b []byte) string { return fmt.Sprintf("%X", b) },
	"spaced":        prefixed("", "% x"),
	"xxd -p": func(b []byte) string {
		return table(b, 30, func(_ int, r []byte) string { return fmt.Sprintf("%x", r) })
	},
	"a byte a line": func(b []byte) string { return "EDID:\n" + each(b, "0x%02X", ",\n") },
	"colons":        func(b []byte) string { return "edid " + each(b, "%02x", ":") },
	"dashes":        func(b []byte) string { return each(b, "%02X", "-") + "\n" },
	"unpadded":      func(b []byte) string { return each(b, "%x", " ") },
	"escapes":       func(b []byte) string { return `edid = "` + each(b, `\x%02x`, "") + `"` },
	"busctl":        func(b []byte) string { return fmt.Sprint("ay ", len(b), " ", each(b, "%d", " ")) },
	"JSON":          func(b []byte) string { return `{"id": 7, "edid": [` + each(b, "%d", ",") + "]}" },
	"xrandr": func(b []byte) string {
		return "DP-1 connected 1920x1080+0+0\n\tEDID: \n" + prefixed("\t\t", "%x")(b) + "\tCTM: 0 1 0 0 0 0 0 0 0 1 0 0 \n"
	},
	"Xorg log":        prefixed("[    14.514] (II) modeset(0): \t", "%x"),
	"kernel log":      prefixed("Dec 17 10:20:30 pc kernel: \t[00] BAD  ", "% x"),
	"in colour":       func(b []byte) string { return each(b, "\x1b[1;31m%02x\x1b[0m", " ") },
	"quoted in email": prefixed("> > ", "% X"),
	"hexdump":         func(b []byte) string { return squeezed(b, "%07x", swapped) },
	"od -tx1": func(b []byte) string {
		return squeezed(b, "%07o", func(r []byte) string { return fmt.Sprintf(" % x", r) })
	},
	"hexdump -C": func(b []byte) string {
		return squeezed(b, "%08x", func(r []byte) string { return fmt.Sprintf("  % x  % x  |%s|", r[:8], r[8:], characters(r)) })
	},
	"xxd": func(b []byte) string {
		return table(b, 16, func(at int, r []byte) string {
			return fmt.Sprintf("%08x: %x %x %x %x %x %x %x %x  %s", at, r[:2], r[2:4], r[4:6], r[6:8], r[8:10], r[10:12], r[12:14], r[14:], characters(r))
		})
	},
	"i2cdump": func(b []byte) string {
		return "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n" +
			table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("%02x: % x    %s", at, r, characters(r)) })
	},
	"ddcutil": func(b []byte) string {
		return "   EDID hex dump:\n              +0          +4          +8          +c            0   4   8   c\n" +
			table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("      +%04x   % x   %s", at, r, characters(r)) }) + "   VCP version: 2.1\n"
	},
	"ruled table": func(b []byte) string {
		return "0x   00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n    ------\n" +
			table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("%02X | % X", at, r) })
	},
	"edid-decode": func(b []byte) string {
		return "edid-decode (hex):\n\n" + table(b, 128, func(_ int, r []byte) string { return prefixed("", "% x")(r) }) +
			"----------------\n\nBlock 0, Base EDID:\n    DTD 1:  1920x1080   60.000 Hz\n      01 02 03 04 05 06 07 08 09 0a '..........'\n"
	},
	"a heading for each block": func(b []byte) string {
		return table(b, 128, func(at int, r []byte) string { return fmt.Sprintf("Block %d:\n", at/128) + prefixed("  ", "% x")(r) })
	},
	"C array": func(b []byte) string {
		return "static const u8 edid[256] = {\n" +
			strings.TrimSuffix(table(b, 12, func(at int, r []byte) string { return fmt.Sprintf("\t/* %02x */ %s,", at, each(r, "0x%02x", ", ")) }), ",\n") + " };\n"
	},
	"registry": func(b []byte) string {
		return "Windows Registry Editor Version 5.00\n\n[HKEY_LOCAL_MACHINE\\DISPLAY\\SIM2401\\Device Parameters]\n\"EDID\"=hex:" + each(b[:22], "%02x", ",") + ",\\\n" +
			strings.TrimSuffix(table(b[22:], 25, func(_ int, r []byte) string { return "  " + each(r, "%02x", ",") + ",\\" }), ",\\\n") + "\n\"Other\"=hex:01,02\n"
	},
	"QuantumData": func(b []byte) string {
		return "<?xml version=\"1.0\"?>\n<DATA>\n" + table(b, 128, func(at int, r []byte) string { return fmt.Sprintf("  <BLOCK%d>%X</BLOCK%[1]d>", at/128, r) }) + "</DATA>\n"
	},
	"base64": func(b []byte) string {
		return "Here it is:\n" + table([]byte(base64.StdEncoding.EncodeToString(b)), 76, func(_ int, r []byte) string { return string(r) }) + "Thanks a lot\n"
	},
	"base64 in XML": func(b []byte) string { return "<data>" + base64.StdEncoding.EncodeToString(b) + "</data>\n" },
}

// randomEDID has runs of zeros to squeeze, and text that looks like hex.
func randomEDID(random *rand.Rand) []byte {
	var extensions [][]byte
	for range random.IntN(4) {
		e := make([]byte, 2+random.IntN(126))
		for i := range e {
			e[i] = "0123abcd  |:\x00\xff\x02"[random.IntN(15)]
		}
		extensions = append(extensions, append([]byte{0xff}, e...))
	}
	return edidgen.Display{SerialNumber: random.Uint32(), Name: "ab cd 12", Serial: "00ff"}.EDID(extensions...)
}

func expect(t *testing.T, name, text string, want ...[]byte) {
	t.Helper()
	got, err := Extract([]byte(text))
	if err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
		t.Fatalf("%s: got %x, %v\nwant %x\nfrom\n%s", name, got, err, want, text)
	}
}

func TestEveryWriter(t *testing.T) {
	for name, write := range writers {
		random := rand.New(rand.NewPCG(3, 6))
		for range 40 {
			edid := randomEDID(random)
			expect(t, name, write(edid), edid)
		}
	}
}

func TestEncodingsAndLineEnds(t *testing.T) {
	edid := randomEDID(rand.New(rand.NewPCG(1, 1)))
	for name, write := range writers {
		text := write(edid)
		if strings.Contains(text, header) {
			continue
		}
		expect(t, name+", CR", strings.ReplaceAll(text, "\n", "\r"), edid)
		expect(t, name+", mark and no-break spaces", "\ufeff"+strings.ReplaceAll(text, " ", "\u00a0"), edid)
		text = strings.ReplaceAll(text, "\n", "\r\n")
		for _, e := range append(slices.Clone(utf.All), utf32.All...) {
			encoded, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			expect(t, fmt.Sprint(name, ", ", e), encoded, edid)
		}
	}
}

func TestSeveralMonitors(t *testing.T) {
	a, b := edidgen.Display{Name: "A"}.EDID([]byte{2, 3}), edidgen.Display{Name: "B"}.EDID()
	for _, name := range []string{"xrandr", "Xorg log", "registry", "ddcutil", "base64", "edid-decode"} {
		write := writers[name]
		expect(t, name, strings.Join([]string{write(a), write(b), write(b), write(a[:128]), write(b)}, "\nThe next one\n"), a, b, b, a[:128], b)
	}
	expect(t, "cat", string(a)+string(b), a, b)
}

func TestMemoryThatWrapsAroundIsOneMonitor(t *testing.T) {
	edid, other := edidgen.Display{}.EDID([]byte{2, 3}), edidgen.Display{Name: "Stale"}.EDID([]byte{2, 3})
	wrapped, stale := slices.Concat(edid, edid), slices.Concat(edid, other, edid, other[:128])
	for _, name := range []string{"binary", "spaced", "i2cdump", "edid-decode"} {
		expect(t, name, writers[name](wrapped), wrapped)
		expect(t, name, writers[name](stale), stale)
	}
}

func TestLogLineInTheMiddle(t *testing.T) {
	edid := edidgen.Display{}.EDID()
	write := writers["kernel log"]
	expect(t, "kernel log", write(edid[:48])+"Dec 17 10:20:30 pc kernel: usb 1-2: new device 04 at 00:14.0\n"+write(edid[48:]), edid)
}

func TestWithoutAWholeHeader(t *testing.T) {
	damaged := edidgen.Display{}.EDID()
	damaged[1] = 0x7f
	displayID := []byte{0x20, 4, 4, 0, 0x7e, 0, 1, 0, 0x59}
	for _, b := range [][]byte{damaged, displayID} {
		for _, name := range []string{"binary", "spaced", "kernel log"} {
			expect(t, name, writers[name](b), b)
		}
	}
}

func TestTheCauseIsNamed(t *testing.T) {
	extension := edidgen.Display{}.EDID([]byte{2, 3})[128:]
	for input, cause := range map[string]string{
		" \n":                                               "blank",
		"Dear support,\nit is 10:20 now.\n":                 "no rows of hex",
		"\x1f\x8b\x08\x00":                                  "gzip",
		"\x89PNG\r\n\x1a\n\x01\x02":                         "binary data lack the header",
		string(make([]byte, 256)):                           "all 00",
		strings.Repeat("ff ff ff ff\n", 32):                 "all ff",
		"x\n" + writers["spaced"](extension):                "from line 2 on look like an extension",
		writers["spaced"]([]byte("not an EDID, but bytes")): "lack the header",
	} {
		if _, err := Extract([]byte(input)); !errors.Is(err, ErrNoEDID) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.20q: got %v, want a word of %q", input, err, cause)
		}
	}
	if _, err := Extract(nil); !errors.Is(err, ErrEmpty) {
		t.Errorf("nothing: %v", err)
	}
}

func TestLargeInputIsRefused(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "large"))
	if err != nil || file.Truncate(maxInput+1) != nil {
		t.Fatal("cannot make the file", err)
	}
	defer file.Close()
	_, err = Read(file)
	if at, _ := file.Seek(0, io.SeekCurrent); !errors.Is(err, ErrTooLarge) || at != 0 {
		t.Errorf("a file: %v after %d bytes", err, at)
	}
	if _, err := Read(rand.NewChaCha8([32]byte{})); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an endless stream: %v", err)
	}
}

func FuzzExtract(f *testing.F) {
	for _, write := range writers {
		f.Add([]byte(write(edidgen.Display{}.EDID([]byte{2, 3}))))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		found, err := Extract(data)
		if (err == nil) != (len(found) > 0) || len(slices.Concat(found...)) > maxInput+2*len(data) {
			t.Errorf("%d EDIDs, %v", len(found), err)
		}
	})
}
