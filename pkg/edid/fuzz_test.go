package edid_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/lsext"
)

// exercise checks what must hold for any input.
func exercise(t *testing.T, data []byte) {
	before := bytes.Clone(data)
	e, err := edid.Parse(data)
	if err != nil {
		return
	}
	size, _ := e.Size()
	native, _ := e.NativeMode()
	refresh, _ := e.VariableRefresh()
	chosen := e.LocalizedStrings.Select(locales("ja-JP"), lsext.Veto{})
	// JSON refuses NaN and infinity.
	if _, err := json.Marshal([]any{e, size, e.DPI(), native, refresh, e.Color(), e.HDR(), e.Audio(), e.ListedModes()}); err != nil {
		t.Error(err)
	}
	text := e.Name + e.Serial + strings.Join(e.Texts, "") + e.ManufacturerID + chosen.Manufacturer + chosen.Model + chosen.Serial
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		t.Errorf("text %q", text)
	}
	for _, f := range e.Findings {
		if f.Block < 0 || f.Offset < 0 || 128*f.Block+f.Offset > len(data) || strings.Contains(f.Message(), "%!") {
			t.Errorf("%s at block %d, byte %d: %s", f.Code, f.Block, f.Offset, f.Message())
		}
	}
	modes := e.Modes()
	if preferred, ok := e.PreferredMode(); ok != (len(modes) > 0) || ok && preferred != modes[0] || native.Width > 0 && !slices.Contains(modes, native) {
		t.Errorf("preferred %s and native %s are not as in %v", preferred, native, modes)
	}
	for _, m := range modes {
		if m.Width <= 0 || m.Height <= 0 || m.RefreshMilliHz() <= 0 {
			t.Errorf("mode %s", m)
		}
	}
	redacted, err := edid.Redact(data)
	if err != nil || len(redacted) != len(e.Raw) || !bytes.Equal(data, before) {
		t.Errorf("redacting gives %d bytes of %d, %v; or the input has changed", len(redacted), len(e.Raw), err)
	}
}

func seeds(t testing.TB) (all [][]byte) {
	cases := broken()
	for _, code := range slices.Sorted(maps.Keys(cases)) {
		all = append(all, cases[code].data)
	}
	return append(all, example(t, "ls-ext-appendix-a"), example(t, "hdmi-tv-bad-base-checksum"), section(0x20, parameters2))
}

func TestDamagedEDIDs(t *testing.T) {
	random, all := rand.New(rand.NewPCG(7, 7)), seeds(t)
	for range 5000 {
		data := slices.Clone(all[random.IntN(len(all))])
		for range 1 + random.IntN(12) {
			data[max(0, len(data)-128)+random.IntN(min(len(data), 40))] = byte(random.Uint32())
		}
		exercise(t, data)
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range seeds(f) {
		f.Add(data)
	}
	f.Fuzz(exercise)
}

// fuzzExtension spends every mutation on one kind of block.
func fuzzExtension(f *testing.F, tags ...byte) {
	for _, data := range seeds(f) {
		if len(data) > 128 && slices.Contains(tags, data[128]) {
			f.Add(data[129:])
		}
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, tag := range tags {
			exercise(t, plain.EDID(append([]byte{tag}, body[:min(len(body), 126)]...)))
		}
	})
}

func FuzzCTA(f *testing.F)       { fuzzExtension(f, 0x02) }
func FuzzDisplayID(f *testing.F) { fuzzExtension(f, 0x70) }
func FuzzLSExt(f *testing.F)     { fuzzExtension(f, 0x50) }
func FuzzVTBAndDI(f *testing.F)  { fuzzExtension(f, 0x10, 0x40, 0xf0) }
