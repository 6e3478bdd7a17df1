package edid_test

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/timing"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	if err != nil {
		panic(err)
	}
	return b
}

func parse(t testing.TB, data []byte) *edid.EDID {
	t.Helper()
	e, err := edid.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// example returns a worked example of a standard.
func example(t testing.TB, name string) []byte {
	text, err := os.ReadFile("testdata/spec-" + name + ".hex")
	if err != nil {
		t.Fatal(err)
	}
	return unhex(string(text))
}

var plain = edidgen.Display{Name: "Plain", SerialNumber: 7}

// patch returns a copy with bytes replaced and the checksums right.
func patch(data []byte, at int, bytes string) []byte {
	data = slices.Clone(data)
	copy(data[at:], unhex(bytes))
	return edidgen.Seal(data)
}

// withDescriptor puts a descriptor's tag and data in the last place of the base block.
func withDescriptor(tag byte, data string) []byte {
	return patch(plain.EDID(), 108, hex.EncodeToString(edidgen.Descriptor(tag, unhex(data)...)))
}

// ctaBlock has basic audio and the given data blocks.
func ctaBlock(dataBlocks string) []byte {
	data := unhex(dataBlocks)
	return append([]byte{0x02, 3, byte(4 + len(data)), 0x40}, data...)
}

func withCTA(dataBlocks string) []byte {
	return plain.EDID(ctaBlock(dataBlocks))
}

// section is DisplayID with data blocks, each given as tag, revision and payload.
func section(version byte, blocks ...string) []byte {
	b := []byte{version, 0, 3, 0}
	for _, block := range blocks {
		data := unhex(block)
		b = slices.Concat(b, data[:2], []byte{byte(len(data) - 2)}, data[2:])
	}
	b[1] = byte(len(b) - 4)
	var sum byte
	for _, v := range b {
		sum += v
	}
	return append(b, -sum)
}

func withDisplayID(version byte, blocks ...string) []byte {
	return plain.EDID(append([]byte{0x70}, section(version, blocks...)...))
}

func modeNames(modes []timing.Mode) string {
	var names []string
	for _, m := range modes {
		names = append(names, strings.TrimSuffix(m.String(), " Hz"))
	}
	return strings.Join(names, ", ")
}

func codes(e *edid.EDID) (codes []string) {
	for _, f := range e.Findings {
		codes = append(codes, f.Code)
	}
	return codes
}

// expectJSON checks that the JSON of got has all that want has, to four significant digits.
func expectJSON(t *testing.T, name string, got any, want string) {
	t.Helper()
	encoded, err := json.Marshal(got)
	var have, wanted any
	if err != nil || json.Unmarshal(encoded, &have) != nil || json.Unmarshal([]byte(want), &wanted) != nil || !holds(have, wanted) {
		t.Errorf("%s: got %s, %v\nwant within it %s", name, encoded, err, want)
	}
}

func holds(have, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		members, ok := have.(map[string]any)
		for key, value := range want {
			ok = ok && holds(members[key], value)
		}
		return ok
	case []any:
		items, _ := have.([]any)
		return slices.EqualFunc(items, want, holds)
	case float64:
		number, _ := have.(float64)
		return max(number-want, want-number) <= max(want, -want)/2000
	}
	return reflect.DeepEqual(have, want)
}
