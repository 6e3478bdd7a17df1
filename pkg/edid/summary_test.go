package edid_test

import (
	"math"
	"testing"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
)

func TestSize(t *testing.T) {
	sized := func(screen string, width, height int) []byte {
		return patch(edidgen.Display{WidthMM: width, HeightMM: height}.EDID(), 21, screen)
	}
	for name, tt := range map[string]struct {
		data []byte
		want edid.Size
	}{
		"millimetres that agree":      {sized("35 1e", 527, 296), edid.Size{WidthMM: 527, HeightMM: 296}},
		"centimetres in the timing":   {sized("35 1e", 53, 30), edid.Size{WidthMM: 530, HeightMM: 300}},
		"a ratio in the timing":       {sized("35 1e", 16, 9), edid.Size{WidthMM: 530, HeightMM: 300}},
		"a ratio as the screen":       {sized("10 09", 698, 392), edid.Size{WidthMM: 698, HeightMM: 392}},
		"a screen of the wrong shape": {sized("22 1b", 527, 296), edid.Size{WidthMM: 527, HeightMM: 296}},
		"ratios in both":              {data: sized("a0 5a", 1600, 900)},
		"a projector":                 {data: patch(sized("00 00", 1, 1), 66, "000000")},
		"HDMI says it is a ratio":     {data: withCTA("6a 030c00 1000 00 00 20 08 00")},
		"HDMI says it is in fifths":   {withCTA("6a 030c00 1000 00 00 20 18 00"), edid.Size{WidthMM: 2650, HeightMM: 1500}},
		"DisplayID":                   {withDisplayID(0x20, parameters2), edid.Size{WidthMM: 529, HeightMM: 331}},
	} {
		e := parse(t, tt.data)
		if got, ok := e.Size(); got != tt.want || ok != (tt.want.WidthMM > 0) || ok != (e.DPI() > 0) {
			t.Errorf("%s: got %v, %t and %.0f dpi; want %v", name, got, ok, e.DPI(), tt.want)
		}
	}
}

func TestDPI(t *testing.T) {
	tiled := edidgen.Display{WidthMM: 597, HeightMM: 336}.EDID(append([]byte{0x70}, section(0x12, tileBlock)...))
	for want, data := range map[float64][]byte{93: plain.EDID(), 218: tiled} {
		if got := parse(t, data).DPI(); math.Round(got) != want {
			t.Errorf("got %.1f dpi, want %.0f", got, want)
		}
	}
}

func TestPreferredAndNativeMode(t *testing.T) {
	television := edidgen.Display{Preferred: edidgen.UltraHD}
	sxga := edidgen.Timing{PixelClockKHz: 108000, Width: 1280, HFront: 48, HSync: 112, HBlank: 408, Height: 1024, VFront: 1, VSync: 3, VBlank: 42}
	fiveByFour := edidgen.Display{Preferred: sxga, WidthMM: 338, HeightMM: 270}
	for name, tt := range map[string]struct {
		data              []byte
		preferred, native string
	}{
		"first detailed timing":       {plain.EDID(), "1920x1080 60.00 Hz", "1920x1080 60.00 Hz"},
		"4K that calls 1080p native":  {patch(television.EDID(ctaBlock("41 90")), 24, "04"), "3840x2160 60.00 Hz", "3840x2160 60.00 Hz"},
		"preference block":            {withCTA("42 04 61 e3 0d 61 81"), "3840x2160 60.00 Hz", "3840x2160 60.00 Hz"},
		"native resolution block":     {withCTA("41 04 e2 08 04"), "1920x1080 60.00 Hz", "1280x720 60.00 Hz"},
		"DisplayID's native size":     {withDisplayID(0x20, parameters2, "24 00 02 ff09 3f06 3b"), "1920x1080 60.00 Hz", "2560x1600 60.00 Hz"},
		"a first timing that is junk": {patch(plain.EDID(), 56, "01 18 01"), "1024x768 60.00 Hz", "0x0 0.00 Hz"},
		"5:4 that calls 1080p native": {fiveByFour.EDID(ctaBlock("41 90")), "1280x1024 60.02 Hz", "1280x1024 60.02 Hz"},
		"a wide one that prefers 5:4": {edidgen.Display{Preferred: sxga}.EDID(ctaBlock("41 90")), "1280x1024 60.02 Hz", "1920x1080 60.00 Hz"},
		"an LCD on VGA":               {patch(plain.EDID(), 19, "03 0e"), "1920x1080 60.00 Hz", "1920x1080 60.00 Hz"},
		"an old one":                  {patch(fiveByFour.EDID(), 17, "0e 01 03 0e"), "1280x1024 60.02 Hz", "1280x1024 60.02 Hz"},
		"a CRT at 60 Hz":              {patch(patch(fiveByFour.EDID(), 17, "0a 01 03 0e"), 38, "a940"), "1280x1024 60.02 Hz", "0x0 0.00 Hz"},
		"a CRT":                       {example(t, "e-edid-example-1"), "1280x1024 85.02 Hz", "0x0 0.00 Hz"},
	} {
		e := parse(t, tt.data)
		preferred, _ := e.PreferredMode()
		if native, _ := e.NativeMode(); preferred.String() != tt.preferred || native.String() != tt.native {
			t.Errorf("%s: preferred %s, native %s", name, preferred, native)
		}
	}
}

func TestModesHaveNoRepeatsAndNoSuspects(t *testing.T) {
	e := parse(t, patch(withCTA("43 10 01 4c"), 38, "2020 d1c0"))
	if got, want := modeNames(e.Modes()), "1920x1080 60.00, 640x480 59.94, 1024x768 60.00, 800x600 60.32"; got != want || len(e.ListedModes()) != 9 {
		t.Errorf("got %s of %d listed, want %s of 9", got, len(e.ListedModes()), want)
	}
}

func TestVariableRefresh(t *testing.T) {
	continuous := func(limits ...byte) []byte { return patch(edidgen.Display{Range: limits}.EDID(), 24, "07") }
	for name, tt := range map[string]struct {
		data []byte
		want edid.RefreshRange
	}{
		"none":                {data: plain.EDID()},
		"an office monitor":   {data: continuous(56, 76)},
		"DisplayPort":         {continuous(48, 144), edid.RefreshRange{MinHz: 48, MaxHz: 144, Source: "range-limits"}},
		"FreeSync":            {withCTA("68 1a0000 01 01 28 4b 00"), edid.RefreshRange{MinHz: 40, MaxHz: 75, Source: "freesync"}},
		"G-SYNC":              {edidgen.Display{Range: []byte{30, 144}}.EDID(ctaBlock("65 4b0400 0101")), edid.RefreshRange{MinHz: 30, MaxHz: 144, Source: "g-sync"}},
		"an empty FreeSync":   {data: withCTA("68 1a0000 01 01 00 00 00")},
		"HDMI without a top":  {withCTA("41 3f 69 d85dc4 01 00 00 00 00 30"), edid.RefreshRange{MinHz: 48, MaxHz: 120, Source: "hdmi"}},
		"the widest of a few": {withDisplayID(0x20, "2b 00 05 00 30 3b 00 00  05 00 30 a4 00 00"), edid.RefreshRange{MinHz: 48, MaxHz: 165, Source: "adaptive-sync"}},
	} {
		if got, _ := parse(t, tt.data).VariableRefresh(); got != tt.want {
			t.Errorf("%s: got %+v, want %+v", name, got, tt.want)
		}
	}
}

func TestColorAndHDR(t *testing.T) {
	e := parse(t, withCTA(hdmiBlock+"e2 0e 61 e6 06 0d 01 60 40 00 e5 01 8b8490 01"))
	expectJSON(t, "colour", e.Color(), `{"bits_per_color": 12, "gamma": 2.2, "encodings": ["rgb", "ycbcr420"]}`)
	expectJSON(t, "HDR", e.HDR(), `{"eotfs": ["sdr", "pq", "hlg"], "formats": ["hdr10", "hlg", "hdr10+"], "max_luminance": 400}`)
	expectJSON(t, "deep only at 4:2:0", parse(t, withCTA("65 030c00 1000 67 d85dc4 01 78 80 03")).Color(), `{"bits_per_color": 12}`)
	e = parse(t, withDisplayID(0x20, parameters2, "26 00 06 00 00 00 00 00 40 00 00"))
	expectJSON(t, "DisplayID's colour", e.Color(), `{"bits_per_color": 10, "primaries": {"red": {"x": 0.6799}}}`)
	expectJSON(t, "DisplayID's HDR", e.HDR(), `{"formats": ["hdr10"], "max_luminance": 1000, "max_frame_average_luminance": 544}`)
	expectJSON(t, "SDR", parse(t, withCTA("e6 06 01 01 60 60 00")).HDR(), `{"eotfs": ["sdr"], "formats": null}`)
	expectJSON(t, "no primaries", parse(t, patch(plain.EDID(), 24, "02 00000000000000000000")).Color(), `{"primaries": null}`)
}

func TestNonDesktop(t *testing.T) {
	const container = "000102030405060708090a0b0c0d0e0f"
	for blocks, want := range map[string]bool{"": false, "75 5c12ca 02 07" + container: true, "75 5c12ca 03 44" + container: false} {
		if got := parse(t, withCTA(blocks)).NonDesktop(); got != want {
			t.Errorf("%q: got %t", blocks, got)
		}
	}
}

func TestHeadsetsThatDoNotSaySo(t *testing.T) {
	for product, want := range map[uint16]bool{0x91a8: true, 0x91a9: false, 0x91b0: true, 0x91bf: true, 0x91c0: false} {
		if got := parse(t, edidgen.Display{Vendor: "VLV", Product: product}.EDID()).NonDesktop(); got != want {
			t.Errorf("VLV %04x: got %t", product, got)
		}
	}
	if parse(t, edidgen.Display{Vendor: "DEL", Product: 0x91a8}.EDID()).NonDesktop() {
		t.Error("another maker's product of the same code is a headset")
	}
}
