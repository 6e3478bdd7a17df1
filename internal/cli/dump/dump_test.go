package dump

import (
	"bytes"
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

func dataOf(found []EDID) (data [][]byte) {
	for _, e := range found {
		data = append(data, e.Data)
	}
	return data
}

func expect(t *testing.T, name, text string, want ...[]byte) {
	t.Helper()
	found, err := Extract([]byte(text))
	got := dataOf(found)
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
		if err == nil && len(found) == 0 || len(slices.Concat(dataOf(found)...)) > 2*maxInput {
			t.Errorf("%d EDIDs, %v", len(found), err)
		}
	})
}

func TestAPromptOnTheLineOfTheDigits(t *testing.T) {
	edid := edidgen.Display{}.EDID([]byte{2, 3})
	for _, prompt := range []string{"user@pc:~$ ", "dave@pc:~$ ", "console:/ # "} {
		expect(t, "one line", fmt.Sprintf("%x%s", edid, prompt), edid)
		expect(t, "a line for each block", fmt.Sprintf("%x\n%x%s", edid[:128], edid[128:], prompt), edid)
	}
}

func TestTheNextMonitorOnALineIsNoExtension(t *testing.T) {
	short := edidgen.Display{Name: "Short"}.EDID([]byte{2, 3})[:128]
	next := edidgen.Display{Name: "Next"}.EDID()
	expect(t, "JSON", fmt.Sprintf(`[{"name":"left","edid":"%x"},{"name":"right","edid":"%x"}]`, short, next), short, next)
}

func TestAnExtensionThatIsListedBeforeItsDumpIsNoMonitor(t *testing.T) {
	stale := edidgen.Display{Name: "Stale"}.EDID([]byte{2, 3})[:128]
	edid := edidgen.Display{}.EDID(stale)
	expect(t, "report", fmt.Sprintf(`{"extensions":[{"data":"%x"}],"edid":"%x"}`, stale, edid), edid)
}
