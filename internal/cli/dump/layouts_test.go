package dump

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim/edidgen"
)

var layouts = flag.Int("layouts", 1500, "how many random layouts to try")

func oneOf[T any](random *rand.Rand, choices ...T) T {
	return choices[random.IntN(len(choices))]
}

// randomLayout writes b with parts that are picked apart from each other, so
// most results are like no tool's.
func randomLayout(random *rand.Rand, b []byte) string {
	format := oneOf(random, "%02x", "%02X", "0x%02x", "%#x", "%d", "%3d", "$%02X", "%02Xh", "%03o", `\x%02x`, `"%02x"`)
	between := oneOf(random, " ", " ", ",", ", ", ":", "\t", " | ", ";")
	if format == "%02x" && random.IntN(2) == 0 {
		between = ""
	}
	rowSize := oneOf(random, 1, 4, 8, 10, 12, 16, 16, 16, 20, 24, 32, 64, 128)
	quote := oneOf(random, "", "", "> ", "+", "// ", "# ", "[ 12.345678] drm: ", "10:20:30 ")
	address := oneOf(random, "", "", "%02x ", "%02x: ", "%04x  ", "0x%02x, ", "%d ", "%08x: ", "/* %d */ ")
	trailer := oneOf(random,
		func(int, []byte) string { return "" },
		func(int, []byte) string { return "" },
		func(int, []byte) string { return "," },
		func(_ int, r []byte) string { return "  " + characters(r) },
		func(_ int, r []byte) string { return between + fmt.Sprintf(format, sum(r)) },
		func(at int, _ []byte) string { return fmt.Sprintf(" // 0x%02x", at) },
	)
	heading := oneOf(random, "", "", "\n", "Block 1 of 2\n", "00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f\n")
	noise := oneOf(random, "", "", "", "usb 1-2: device 04 at 00:14.0\n", "00\n")
	if rowSize == 1 {
		noise = "" // which no one could tell from a row
	}
	text := table(b, oneOf(random, blockSize, len(b)), func(_ int, part []byte) string {
		return heading + table(part, rowSize, func(at int, r []byte) string {
			line := quote
			if at > len(header) && random.IntN(30) == 0 {
				line = noise + line
			}
			if address != "" {
				line += fmt.Sprintf(address, at)
			}
			return line + each(r, format, between) + trailer(at, r)
		})
	})
	if random.IntN(10) == 0 {
		text = wrap(strings.ReplaceAll(text, "\n", " "), 60+random.IntN(40), "")
	}
	return oneOf(random, "", "EDID of 2 monitors, 256 bytes:\n") + text + oneOf(random, "", "Thanks\n", "00 00\n", "CTM: 0 1 0 0 0 0 0 0\n")
}

// outcome returns whether text gives all of want. It fails the test if it gives
// other bytes, or fewer without saying so.
func outcome(t *testing.T, text string, want []byte) (read bool) {
	t.Helper()
	found, err := Extract([]byte(text))
	if len(found) == 0 {
		return false
	}
	got := declaredBlocks(found[0].Data)
	saysShort := len(found[0].Notes) > 0 && bytes.HasPrefix(want, got)
	if err != nil || len(found) > 1 || !bytes.Equal(got, want) && !saysShort {
		t.Errorf("%d EDIDs, %q, %v, from\n%s\ngot  %x\nwant %x", len(found), found[0].Notes, err, text, got, want)
	}
	return bytes.Equal(got, want)
}

func TestRandomLayoutsGiveTheSameBytesOrARefusal(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 6))
	read := 0
	for range *layouts {
		want := randomEDID(random)
		read += count(outcome(t, randomLayout(random, want), want))
	}
	t.Logf("%d of %d are read", read, *layouts)
	if read < *layouts*7/10 {
		t.Error("too many are refused")
	}
}

func TestAWrongChecksumIsKept(t *testing.T) {
	// Rows of many sizes may have lost a byte, so they need right checksums.
	irregular := []string{"labelled fields", "C fields", "assembly", "wrapped list"}
	for name, write := range writers {
		random := rand.New(rand.NewPCG(4, 4))
		for range 10 {
			want := randomEDID(random)
			want[blockSize*random.IntN(len(want)/blockSize)+127]++
			if !outcome(t, write(want), want) && !slices.Contains(irregular, name) {
				t.Errorf("%s is not read:\n%s", name, write(want))
				break
			}
		}
	}
}

func TestADumpThatIsCutShortHasANote(t *testing.T) {
	edid := edidgen.Display{}.EDID([]byte{2, 3})
	for name, write := range writers {
		text := write(edid[:blockSize])
		if strings.Contains(text, header) {
			continue
		}
		found, err := Extract([]byte(text))
		if err != nil || !bytes.Equal(found[0].Data, edid[:blockSize]) || !strings.Contains(fmt.Sprint(found[0].Notes), "only 128 of the 256 bytes") {
			t.Errorf("%s: %v, %v", name, found, err)
		}
	}
}

func TestOnlyADumpThatEndsCleanlyShowsThatBlocksAreMissing(t *testing.T) {
	base := edidgen.Display{}.EDID([]byte{2, 3})[:blockSize]
	for name, partial := range map[string]bool{"spaced": false, "xxd": false, "hexdump -C": false, "labelled fields": true, "xrandr": true} {
		if found, err := Extract([]byte(writers[name](base))); err != nil || found[0].Partial != partial {
			t.Errorf("%s: %v, %v", name, found, err)
		}
	}
}

func TestALostLineIsNotTheMonitorsFault(t *testing.T) {
	edid := edidgen.Display{}.EDID([]byte{2, 3})
	write := writers["spaced"]
	if found, err := Extract([]byte(write(edid[:32]) + write(edid[48:]))); found != nil || !errors.Is(err, ErrUnreadable) {
		t.Errorf("in the base block: %v, %v", found, err)
	}
	found, err := Extract([]byte(write(edid[:144]) + write(edid[160:])))
	if err != nil || len(found[0].Data) != blockSize || !strings.Contains(fmt.Sprint(found[0].Notes), "left out 112 more") {
		t.Errorf("in the extension: %v, %v", found, err)
	}
}

func TestTwins(t *testing.T) {
	panel := edidgen.Display{Name: "Panel"}.EDID()
	twin := edidgen.Display{Name: "Twin"}.EDID([]byte{2, 3})
	for _, name := range []string{"binary", "one line", "spaced", "xxd"} {
		expect(t, name, writers[name](slices.Concat(panel, twin, twin)), panel, twin, twin)
		expect(t, name, writers[name](slices.Concat(twin, twin, panel)), twin, twin, panel)
	}
	expect(t, "a line each", fmt.Sprintf("DP-1 %x\nDP-2 %[1]x\n", twin), twin, twin)
	expect(t, "one line of JSON", "[["+each(panel, "%d", ",")+"],["+each(twin, "%d", ",")+"]]", panel, twin)
	found, err := Extract(slices.Concat(twin, twin))
	if err != nil || len(found) != 1 || !strings.Contains(fmt.Sprint(found[0].Notes), "left out the 256 bytes") {
		t.Errorf("twins alone: %v, %v", found, err)
	}
}

func TestTheLargestEDID(t *testing.T) {
	edid := edidgen.Display{}.EDID(slices.Repeat([][]byte{{2, 3}}, 255)...)
	for _, name := range []string{"one line", "xxd", "hexdump", "a byte a line", "JSON", "base64"} {
		expect(t, name, writers[name](edid), edid)
	}
}

func TestOtherTextAboutHeaders(t *testing.T) {
	edid := edidgen.Display{}.EDID([]byte{2, 3})
	dump := writers["spaced"](edid)
	expect(t, "prose", "It starts with 00 ff ff ff ff ff ff 00\n"+dump+"\nHeader: 00 FF FF FF FF FF FF 00\n", edid)
	expect(t, "decoded fields", dump+writers["labelled fields"](edid[:blockSize]), edid)
	expect(t, "erased memory", writers["xxd"](bytes.Repeat([]byte{0xff}, 1<<16))+"\n"+dump, edid)
	expect(t, "stack trace", strings.Repeat("RAX: 0 RBX: ffffffffffff0010\n", 2000)+dump, edid)
}
