package edid_test

import (
	"encoding/hex"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
)

var update = flag.Bool("update", false, "rewrite docs/findings.md")

type table = edidgen.StringTable

// broken holds, for each rule, an EDID that breaks it, and the place of the finding.
func broken() map[string]struct {
	data []byte
	at   int
} {
	base, v13 := plain.EDID(), patch(plain.EDID(), 19, "03 80")
	as13 := func(data []byte) []byte { return patch(data, 19, "03 80") }
	strings := func(tables ...table) []byte { return plain.EDID(edidgen.LSExt(tables...)) }
	neutral := strings(table{Model: "M"})
	flipped := slices.Clone(base)
	flipped[127]++
	return map[string]struct {
		data []byte
		at   int
	}{
		"header": {patch(base, 1, "00"), 0}, "block-checksum": {flipped, 127}, "manufacturer-id": {patch(base, 8, "0000"), 8},
		"serial-number-zero": {as13(edidgen.Display{Name: "N", Serial: "S"}.EDID()), 12},
		"week":               {patch(base, 16, "37"), 16}, "year": {patch(base, 17, "05"), 17}, "version": {patch(base, 19, "05"), 18},
		"version-obsolete": {patch(v13, 19, "01"), 19}, "version-old": {patch(v13, 19, "02"), 19},
		"input-reserved": {patch(base, 20, "f5"), 20}, "screen-size": {patch(v13, 21, "00"), 21}, "srgb-chromaticity": {patch(base, 27, "b0"), 25},
		"preferred-timing-bit": {patch(v13, 24, "04"), 24}, "preferred-timing-missing": {patch(base, 54, hex.EncodeToString(edidgen.Descriptor(0x10))), 54},
		"image-size": {patch(base, 21, "20"), 66}, "standard-timing-unused": {patch(base, 40, "0000"), 40}, "cvt-code": {withDescriptor(0xf8, "01 1b 24 30"), 114},
		"timing-impossible": {patch(base, 56, "01 18 01"), 54}, "timing-sync": {patch(base, 62, "ff"), 62}, "timing-stereo-reserved": {patch(base, 71, "1f"), 71},
		"descriptor-order":  {patch(base, 108, hex.EncodeToString(edidgen.FullHD.Descriptor(0, 0))), 108},
		"descriptor-in-1.0": {patch(v13, 19, "00"), 72}, "descriptor-empty": {withDescriptor(0, ""), 108}, "descriptor-tag": {withDescriptor(0x42, ""), 111},
		"descriptor-reserved": {patch(base, 74, "01"), 74}, "descriptor-padding": {patch(base, 89, "00"), 82}, "descriptor-revision": {withDescriptor(0xf7, "01"), 113},
		"text-control": {patch(base, 78, "1b"), 78}, "name-missing": {as13(edidgen.Display{}.EDID()), 54},
		"range-limits-missing": {patch(v13, 93, "0f"), 54}, "range-limits-values": {patch(base, 95, "50"), 95}, "range-limits-formula": {v13, 100},
		"range-limits-exclude-preferred": {patch(base, 96, "32"), 54}, "range-limits-exclude-timing": {as13(withCTA("41 3f")), 96},
		"range-limits-continuous": {patch(base, 100, "00"), 100}, "srgb-undeclared": {patch(base, 24, "02"), 25},
		"image-size-without-screen": {patch(base, 21, "0000"), 66}, "text-empty": {withDescriptor(0xfe, "0a"), 113}, "text-trailing-blank": {withDescriptor(0xfe, "41 20 0a"), 114},

		"blocks-missing": {withCTA("")[:128], 126}, "block-empty": {plain.EDID(nil), 128}, "extension-tag": {plain.EDID([]byte{0x33}), 128},
		"block-map-missing": {as13(plain.EDID(ctaBlock(""), ctaBlock(""))), 128}, "block-map-place": {plain.EDID(ctaBlock(""), []byte{0xf0}), 256},
		"block-map-tag": {plain.EDID([]byte{0xf0, 0x70}, ctaBlock("")), 129},
		"vtb-version":   {plain.EDID([]byte{0x10, 2}), 129}, "vtb-counts": {plain.EDID([]byte{0x10, 1, 7}), 130},
		"di-ext-version": {plain.EDID([]byte{0x40}), 129}, "di-ext-gamma": {patch(plain.EDID([]byte{0x40, 1}), 209, "c0"), 209},

		"cta-revision": {patch(withCTA(""), 129, "04"), 129}, "cta-offset": {patch(withCTA(""), 130, "02"), 130},
		"cta-header-differs": {patch(plain.EDID(ctaBlock(""), ctaBlock("")), 259, "00"), 259}, "cta-native-count": {patch(withCTA(""), 131, "02"), 131},
		"cta-padding": {patch(withCTA(""), 250, "01"), 250}, "cta-block-overrun": {withCTA("43 10"), 132}, "cta-block-length": {withCTA("81 01"), 132},
		"cta-block-repeated": {withCTA("83 010000 83 010000"), 136}, "cta-block-tag": {withCTA("e1 55"), 133}, "cta-reserved": {patch(withCTA(""), 129, "01"), 131},
		"cta-vic": {withCTA("42 10 f0"), 134}, "cta-420-map": {withCTA("41 10 e2 0f 02"), 136}, "cta-preference": {withCTA("e2 0d 85"), 134},
		"cta-hdr-luminance": {withCTA("e5 06 05 01 40 60"), 136}, "cta-audio-length": {withCTA("22 0907"), 132}, "cta-audio-format": {withCTA("23 010700"), 133},
		"cta-audio-first": {withCTA("23 150750"), 133}, "cta-basic-audio": {patch(withCTA("23 090707"), 131, "00"), 133}, "cta-speakers-missing": {withCTA("23 0f0707"), 133},
		"hdmi-max-clock": {withCTA("66 030c00 1000 30"), 138}, "hdmi-deep-color": {withCTA("67 030c00 1000 10 2d"), 138},
		"hdmi-latency": {withCTA("68 030c00 1000 00 00 40"), 140}, "hdmi-lengths": {withCTA("68 030c00 1000 00 00 80"), 140}, "hdmi-trailing": {withCTA("69 030c00 1000 00 00 00 01"), 141},
		"hdmi-forum-alone": {withCTA("67 d85dc4 01 00 00 00"), 136}, "hdmi-forum-version": {withCTA("67 d85dc4 02 00 00 00"), 136},
		"hdmi-forum-rate": {withCTA("67 d85dc4 01 44 00 00"), 137}, "hdmi-forum-scdc": {withCTA("67 d85dc4 01 00 40 00"), 138},
		"hdmi-forum-vrr": {withCTA("6a d85dc4 01 00 00 00 00 30 4b"), 141}, "hdmi-override": {withCTA("41 10 e2 78 02"), 135},
		"cta-vic-repeated": {withCTA("42 10 90"), 134}, "cta-vga-missing": {patch(withCTA("41 10"), 35, "00"), 128}, "cta-native-mixed": {withCTA("42 90 84"), 131},
		"cta-capability-missing": {withCTA(""), 128}, "cta-quantization": {withCTA("e2 00 00"), 134}, "cta-scan": {withCTA("e2 00 48"), 134},
		"cta-420-both": {withCTA("41 61 e2 0e 61"), 136}, "hdmi-edid-version": {withCTA("65 030c00 1000"), 136}, "hdmi-max-clock-high": {withCTA("67 030c00 1000 00 78"), 138},
		"hdmi-max-clock-low": {withCTA("67 030c00 1000 00 1e 41 5f"), 136}, "hdmi-vic-alone": {withCTA("6b 030c00 1000 00 3c 20 00 20 01"), 136},
		"hdmi-3d-index": {withCTA("6b 030c00 1000 00 3c 20 80 01 f0 42 10 01"), 136}, "hdmi-forum-place": {withCTA("65 030c00 1000 41 10 67 d85dc4 01 00 00 00"), 140},

		"displayid-use-missing": {patch(withDisplayID(0x20), 131, "00"), 131}, "displayid-product-missing": {withDisplayID(0x12, tileBlock), 129},
		"displayid-preferred-missing": {withDisplayID(0x20, "24 00 02 ff09 3f06 3b"), 129},
		"displayid-version":           {withDisplayID(0x30), 129}, "displayid-section-length": {patch(withDisplayID(0x20), 130, "7a"), 130},
		"displayid-checksum": {patch(withDisplayID(0x20), 133, "00"), 133}, "displayid-padding": {withDisplayID(0x20, "00 01"), 134},
		"displayid-block-overrun": {patch(withDisplayID(0x20, "29 00 01"), 135, "10"), 133}, "displayid-block-length": {withDisplayID(0x20, "29 00 01"), 135},
		"displayid-block-tag": {withDisplayID(0x20, tileBlock), 133}, "displayid-tile": {patch(withDisplayID(0x12, tileBlock), 138, "20"), 138},

		"ls-ext-version": {patch(neutral, 129, "02"), 129}, "ls-ext-table-size": {patch(neutral, 133, "09"), 133}, "ls-ext-table-incomplete": {patch(neutral, 142, "7f"), 133},
		"ls-ext-byte-order": {strings(table{Encoding: 1, Manufacturer: "A\x00c\x00m\x00e\x00"}), 140}, "ls-ext-mark": {strings(table{Manufacturer: "\xfe\xff\x00A"}), 140},
		"ls-ext-control": {strings(table{Manufacturer: "A\x00"}), 140}, "ls-ext-country": {strings(table{Country: 9999}), 135},
		"ls-ext-country-shifted": {strings(table{Country: 1056}), 135}, "ls-ext-language": {strings(table{Language: "JJJ"}), 137},
		"ls-ext-reserved": {patch(neutral, 135, "80"), 134}, "ls-ext-language-letters": {strings(table{Language: "EN@"}), 137},
		"ls-ext-unassigned": {strings(table{Manufacturer: "\U000e0fff"}), 140}, "ls-ext-no-string": {strings(table{}), 133},
		"ls-ext-encoding": {strings(table{Manufacturer: "\xc3"}), 140}, "ls-ext-neutral-place": {strings(table{Language: "ENG"}, table{}), 142},
		"ls-ext-gap": {patch(neutral, 145, "09 00 000015c7"), 143}, "ls-ext-padding": {patch(neutral, 250, "01"), 250},
		"ls-ext-duplicate": {strings(table{Language: "GER"}, table{Language: "DEU"}), 144},
	}
}

func TestEveryRuleIsFoundWhereItIsBroken(t *testing.T) {
	cases := broken()
	for _, rule := range edid.Rules() {
		tt, ok := cases[rule.Code]
		if delete(cases, rule.Code); !ok {
			t.Errorf("%s has no test, or is defined twice", rule.Code)
			continue
		}
		var places []int
		for _, f := range parse(t, tt.data).Findings {
			if f.Rule == rule && f.Message() != "" {
				places = append(places, 128*f.Block+f.Offset)
			}
		}
		if !slices.Contains(places, tt.at) {
			t.Errorf("%s is found at %v, want %d", rule.Code, places, tt.at)
		}
	}
	for code := range cases {
		t.Errorf("the published code %s is gone", code)
	}
}

// hdmiDisplay is of EDID 1.3 and the year 2020, and takes up to 600 MHz.
func hdmiDisplay(extensions ...[]byte) []byte {
	display := edidgen.Display{Name: "Plain", SerialNumber: 7, Year: 2020}
	return patch(patch(display.EDID(extensions...), 19, "03 80"), 100, "00")
}

func TestConformingEDIDHasNoFindings(t *testing.T) {
	for _, data := range [][]byte{
		hdmiDisplay([]byte{0xf0, 0x02, 0x70, 0x50}, ctaBlock("42 90 61 23 090707 83 010000"+hdmiBlock+"67 d85dc4 01 78 80 00 e2 0f 02 e2 00 40"),
			append([]byte{0x70}, section(0x20, parameters2)...), edidgen.LSExt(table{Model: "M"}, table{Language: "JPN", Country: 392, Model: "型"})),
		// Under the standards of its time, it need neither declare sRGB nor have a video capability block.
		patch(hdmiDisplay(ctaBlock("44 90 04 03 01 23 090707 83 010000 67 030c00 1000 00 3c e3 06 05 01")), 24, "0a"),
	} {
		if got := codes(parse(t, data)); got != nil {
			t.Errorf("findings %v", got)
		}
	}
}

func TestOneFaultGivesOneFinding(t *testing.T) {
	const noClock = "65 030c00 1000"
	fastBase := hex.EncodeToString(edidgen.QuadHD.Descriptor(527, 296))
	for name, tt := range map[string]struct {
		data []byte
		want string
	}{
		"4K at 60 Hz without a clock":      {hdmiDisplay(ctaBlock("42 10 61" + noClock)), "hdmi-max-clock"},
		"a fast base timing without one":   {patch(hdmiDisplay(ctaBlock(noClock)), 54, fastBase), "hdmi-max-clock"},
		"a clock that is too low for it":   {patch(hdmiDisplay(ctaBlock("67 030c00 1000 00 1e")), 54, fastBase), "hdmi-max-clock-low"},
		"reserved bits of an audio format": {hdmiDisplay(ctaBlock("23 89 87 ff")), "cta-reserved"},
		"four bytes of speakers":           {hdmiDisplay(ctaBlock("84 01000000")), "cta-block-length"},
		"reserved 3D structures":           {hdmiDisplay(ctaBlock("6c 030c00 1000 00 3c 20 a0 02 7e80")), "cta-reserved"},
		"an empty map of 4:2:0":            {hdmiDisplay(ctaBlock("41 10 e2 0f 00")), "cta-420-map"},
		"an image that is too small":       {patch(hdmiDisplay(), 66, "a0 5a 00"), "image-size"},
		"limits that are rounded down":     {patch(hdmiDisplay(), 95, "3d 4b 20 43 0e"), ""},
		"4:2:0 at half the clock":          {patch(hdmiDisplay(ctaBlock("e2 0e 61")), 98, "44 1e"), ""},
	} {
		e := parse(t, tt.data)
		if got := strings.Join(codes(e), " "); got != tt.want {
			t.Errorf("%s: got %q, want %q", name, got, tt.want)
		}
		if e.CTA != nil && e.CTA.HDMI != nil && e.CTA.HDMI.Stereo != nil && e.CTA.HDMI.Stereo.Structures != nil {
			t.Errorf("%s: structures %v", name, e.CTA.HDMI.Stereo.Structures)
		}
	}
}

func TestDocsListTheRules(t *testing.T) {
	const path, heading = "../../docs/findings.md", "| code | severity | clause | meaning |\n|---|---|---|---|\n"
	var rows []string
	for _, r := range edid.Rules() {
		rows = append(rows, fmt.Sprintf("| `%s` | %s | %s | %s |\n", r.Code, r.Severity, r.Clause, r.Summary))
	}
	slices.Sort(rows)
	page, err := os.ReadFile(path)
	intro, listed, _ := strings.Cut(string(page), heading)
	if want := strings.Join(rows, ""); err == nil && *update {
		err = os.WriteFile(path, []byte(intro+heading+want), 0o644)
	} else if listed != want {
		t.Error("docs/findings.md is out of date; run: go test ./pkg/edid -run Docs -update")
	}
	if err != nil {
		t.Error(err)
	}
}
