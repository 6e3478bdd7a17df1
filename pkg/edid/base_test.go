package edid_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/timing"
)

func TestExample1OfEEDID(t *testing.T) {
	e := parse(t, example(t, "e-edid-example-1"))
	expectJSON(t, "example 1", e, `{"version": "1.3", "manufacturer_id": "DEL", "product_code": 20651, "week": 42, "year": 1999,
		"name": "DELL UR111", "serial_text": "55347BONZH47", "screen": {"width_cm": 38, "height_cm": 29}, "gamma": 2.5,
		"input": {"digital": false, "white_volts": 0.7, "sync_volts": 0.3, "separate_sync": true, "composite_sync": true, "sync_on_green": true},
		"features": {"standby": true, "suspend": true, "active_off": true, "color_type": "rgb", "srgb": true, "preferred_timing": true, "default_gtf": true},
		"chromaticity": {"red": {"x": 0.6396, "y": 0.3301}, "green": {"x": 0.2998, "y": 0.5996}, "blue": {"x": 0.1504, "y": 0.05957}, "white": {"x": 0.3125, "y": 0.3291}},
		"range_limits": {"min_vertical_hz": 48, "max_vertical_hz": 160, "min_horizontal_khz": 30, "max_horizontal_khz": 121, "max_pixel_clock_khz": 280000,
			"secondary_gtf": {"start_khz": 80, "c": 40, "m": 3600, "k": 128, "j": 35}}}`)
	expectJSON(t, "its timing", e.Modes()[0], `{"pixel_clock_khz": 157500, "width_mm": 380, "height_mm": 290, "preferred": true, "signal": {"sync": "separate"},
		"horizontal": {"front_porch": 64, "sync": 160, "back_porch": 224, "sync_positive": true}, "vertical": {"front_porch": 1, "sync": 3, "back_porch": 44, "sync_positive": true}}`)
	const want = "1280x1024 85.02, 1600x1200 75.00, 1600x1200 85.00, 1152x864 85.00, 1024x768 85.00, 800x600 85.06, 640x480 85.01, 1800x1440 75.00, " +
		"1280x1024 75.02, 1024x768 75.03, 800x600 75.00, 800x600 60.32, 640x480 75.00, 640x480 59.94, 720x400 70.08"
	if got := modeNames(e.Modes()); got != want {
		t.Errorf("modes %s\nwant %s", got, want)
	}
	if slow, fast := e.Modes()[3], e.Modes()[7]; slow.Horizontal.SyncPositive || !fast.Horizontal.SyncPositive {
		t.Error("the secondary curve must apply from 80 kHz on, and only there")
	}
}

func TestExample2OfEEDID(t *testing.T) {
	e := parse(t, example(t, "e-edid-example-2"))
	expectJSON(t, "example 2", e, `{"version": "1.1", "manufacturer_id": "IBM", "product_code": 6542, "week": 10, "year": 1995, "gamma": 2.8,
		"serial_text": "309ABC00025", "texts": ["THIS IS A", "TEST, THE END"], "manufacturer_timings": 124, "screen": {"width_cm": 40, "height_cm": 30},
		"chromaticity": {"red": {"x": 0.625, "y": 0.3398}, "white": {"x": 0.2812, "y": 0.3105}}}`)
	const want = "720x350 70.08, 640x480 70.00, 1600x1200 60.00, 1600x1200 70.00, 1600x1200 75.00, 1280x1024 60.02"
	if got := modeNames(e.Modes()[:6]); got != want || e.Modes()[0].Preferred {
		t.Errorf("modes %s\nwant %s, none marked preferred", got, want)
	}
}

func TestExamplesOfTheHDMIReport(t *testing.T) {
	expectJSON(t, "HDMI 1.4b", parse(t, example(t, "hdmi-1.4b-example")).CTA, `{"revision": 3, "basic_audio": true, "hdmi": {"physical_address": "1.0.0.0", "ai": true}}`)
	tv := parse(t, example(t, "hdmi-tv-bad-base-checksum"))
	expectJSON(t, "television", tv.CTA, `{"underscan": true, "basic_audio": true, "ycbcr444": true, "ycbcr422": true, "native_detailed": 2, "speakers": ["FL/FR"],
		"hdmi": {"ai": true, "deep_color_36": true, "deep_color_30": true, "deep_color_ycbcr444": true, "max_tmds_mhz": 300, "vics": [1, 2, 3, 4]}}`)
	expectJSON(t, "its audio", tv.Audio(), `[{"format": "lpcm"}, {"format": "ac-3"}, {"format": "e-ac-3"}, {"format": "dts", "channels": 6}]`)
	if !slices.Contains(codes(tv), "block-checksum") || len(tv.CTA.Detailed) != 2 {
		t.Errorf("findings %v, %d detailed timings", codes(tv), len(tv.CTA.Detailed))
	}
}

func TestBaseBlockFields(t *testing.T) {
	for name, tt := range map[string]struct {
		data []byte
		want string
	}{
		"model year":      {patch(plain.EDID(), 16, "ff 1e"), `{"year": 2020, "model_year": true, "week": null}`},
		"digital 1.4":     {patch(plain.EDID(), 20, "b2"), `{"input": {"digital": true, "bits_per_color": 10, "interface": "hdmi-a"}}`},
		"digital 1.3":     {patch(plain.EDID(), 19, "03 81"), `{"input": {"digital": true, "dfp_compatible": true}}`},
		"landscape ratio": {patch(plain.EDID(), 21, "4f 00"), `{"screen": {"aspect_ratio": 1.78, "width_cm": null}}`},
		"portrait ratio":  {patch(plain.EDID(), 21, "00 4f"), `{"screen": {"aspect_ratio": 0.5618}}`},
		"no gamma":        {patch(plain.EDID(), 23, "ff"), `{"gamma": null}`},
		"features 1.4":    {patch(plain.EDID(), 24, "1b"), `{"features": {"ycbcr444": true, "ycbcr422": true, "preferred_is_native": true, "continuous_frequency": true}}`},
		"code page 437":   {edidgen.Display{Name: " Caf\x82 \xe1\x1b[m"}.EDID(), `{"name": "Café ß [m"}`},
		"range offsets":   {patch(plain.EDID(), 94, "0e 30 69 05 2d"), `{"range_limits": {"min_vertical_hz": 48, "max_vertical_hz": 360, "min_horizontal_khz": 260, "max_horizontal_khz": 300}}`},
		"CVT limits": {patch(plain.EDID(), 100, "04 11 09 40 48 38 90 3c"), `{"range_limits": {"formula": "cvt", "max_pixel_clock_khz": 599500, "cvt": {"version": "1.1",
			"max_width": 2560, "aspect_ratios": ["15:9", "16:9"], "preferred_aspect": "16:9", "standard_blanking": true, "reduced_blanking": true,
			"scaling": ["vertical-stretch", "horizontal-shrink"], "preferred_refresh_hz": 60}}}`},
		"white point":       {withDescriptor(0xfb, "02 01 50 54 78 00 00 00 00 00 0a 20 20"), `{"white_points": [{"index": 2, "x": 0.3125, "y": 0.3291, "gamma": 2.2}]}`},
		"colour management": {withDescriptor(0xf9, "03 6400 9cff 0100 0200 0300 0400"), `{"color_management": {"red_a3": 1, "red_a2": -1, "blue_a2": 0.04}}`},
		"manufacturer's":    {withDescriptor(0x0f, "ab"), `{"other_descriptors": [{"tag": 15, "data": "ab000000000000000000000000"}]}`},
		"raw extensions":    {plain.EDID([]byte{0x20}, []byte{0x60}, []byte{0xaf}, []byte{0x33}), `{"extensions": [{"name": "EDID 2.0"}, {"name": "MI-EXT"}, {"name": "DTCDB-EXT"}, {"name": "unknown", "block": 4}]}`},
	} {
		expectJSON(t, name, parse(t, tt.data), tt.want)
	}
}

func TestDetailedTimingFlags(t *testing.T) {
	for flags, want := range map[string]string{
		"00 00 9e": `{"height": 2160, "interlaced": true}`,
		"08 02 1e": `{"horizontal": {"border": 8, "back_porch": 132}, "vertical": {"border": 2, "back_porch": 32}}`,
		"00 00 26": `{"signal": {"sync": "analog-composite", "serrated": true, "sync_on_all_colors": true, "stereo": "field-sequential-right"}}`,
		"00 00 73": `{"signal": {"sync": "digital-composite", "stereo": "side-by-side"}, "horizontal": {"sync_positive": true}}`,
	} {
		expectJSON(t, flags, parse(t, patch(plain.EDID(), 69, flags)).Detailed[0], want)
	}
}

func TestTimingsOfEachKind(t *testing.T) {
	vtb := plain.EDID(slices.Concat(unhex("10 01 01 01 01"), edidgen.QuadHD.Descriptor(0, 0), unhex("1b 24 28  81 80")))
	for name, tt := range map[string]struct {
		data []byte
		want string
	}{
		"more standard":   {withDescriptor(0xfa, "8180 0101 d1c0 0101 0101 0101 0a"), "1280x1024 60.02, 1920x1080 60.00"},
		"square in 1.2":   {patch(patch(plain.EDID(), 19, "02"), 38, "61 00"), "1024x1024 60.00"},
		"established III": {withDescriptor(0xf7, "0a 08 00 00 00 00 10"), "1920x1440 75.00, 848x480 60.00"},
		"CVT code":        {withDescriptor(0xf8, "01 1b 24 4d"), "1920x1080 74.91, 1920x1080 59.96, 1920x1080 59.93"},
		"VTB-EXT":         {vtb, "2560x1440 59.95, 1920x1080 59.96, 1280x1024 60.02"},
		"filler":          {patch(plain.EDID(), 108, "0101010101010101 0101010101010101 0101"), ""},
		"VICs":            {withCTA("45 90 05 61 c2 db"), "1920x1080 60.00, 1920x1080i 60.00, 3840x2160 60.00, 7680x4320 24.00, 4096x2160 120.00"},
		"HDMI VICs":       {withCTA("6c 030c00 1000 00 3c 20 00 40 01 04"), "3840x2160 30.00, 4096x2160 24.00"},
		"CTA type VII":    {withCTA("f6 22 02 43 14 12 00 ff0e 2f02 af80 5700 6f08 5900 0780 0900"), "3840x2160 119.68"},
		"CTA type VIII":   {withCTA("e4 23 00 52 55"), "1920x1080 60.00, 1280x720 60.00"},
		"CTA type X":      {withCTA("e8 2a 00 03 ff13 9f05 31"), "5120x1440 50.03"},
		"type I":          {withDisplayID(0x12, "03 00 07e800 04 ff0e 2f02 af80 5700 6f08 5900 0780 0900"), "3840x2160 60.00"},
		"type II":         {withDisplayID(0x12, "04 00 013a00 0c ef 44 a4 3704 2c 34"), "1920x1080 60.00"},
		"type III":        {withDisplayID(0x12, "05 00 14 ef 3b"), "1920x1080 59.93"},
		"type IV":         {withDisplayID(0x12, "06 40 04", "06 80 01"), "1280x720 60.00, 3840x2160 30.00"},
		"bitmaps":         {withDisplayID(0x12, "07 00 01 00 00 00 00 00 00 00 00 00", "08 00 08 00 00 00 00 00 00 00"), "640x350 85.08, 1280x720 60.00"},
		"type V":          {withDisplayID(0x12, "11 00 00 00 ff09 9f05 8f"), "2560x1440 144.00"},
		"type VI":         {withDisplayID(0x12, "13 00 134402 7f87 3784 17 57 01 2b 2c 03 04"), "1920x1080 60.00"},
		"type VII":        {withDisplayID(0x20, "22 00 4f1009 04 ff0e 2f02 af80 5700 6f08 5900 0780 0900"), "3840x2160 60.00"},
		"type VIII":       {withDisplayID(0x20, "23 48 c200"), "7680x4320 24.00"},
		"type IX":         {withDisplayID(0x20, "24 00 02 7f07 3704 ef"), "1920x1080 240.00"},
		"type X":          {withDisplayID(0x20, "2a 10 02 7f07 3704 67 01"), "1920x1080 360.00"},
	} {
		// The plain display's own timings are its first and its established ones.
		modes := slices.DeleteFunc(parse(t, tt.data).ListedModes()[1:], func(m timing.Mode) bool { return m.DMT == 0x04 || m.DMT == 0x09 || m.DMT == 0x10 })
		if got := modeNames(modes); got != tt.want {
			t.Errorf("%s: got %q, want %q", name, got, tt.want)
		}
	}
}

func TestWhatIsNoEDID(t *testing.T) {
	for name, data := range map[string][]byte{
		"nothing": nil, "short": plain.EDID()[:127], "zeros": make([]byte, 256), "erased": slices.Repeat([]byte{0xff}, 256),
		"three wrong header bytes": patch(plain.EDID(), 0, "01 02 03"),
	} {
		if _, err := edid.Parse(data); !errors.Is(err, edid.ErrNotEDID) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestWhichBlocksCount(t *testing.T) {
	overridden := patch(plain.EDID(ctaBlock("e2 78 02"), ctaBlock("41 61")), 126, "01")
	for name, tt := range map[string]struct {
		data   []byte
		blocks int
	}{
		"wrapped around": {slices.Repeat(withCTA(""), 2), 2},
		"cut short":      {withCTA("")[:200], 1},
		"HF-EEODB":       {overridden, 3},
	} {
		if got := len(parse(t, tt.data).Raw) / 128; got != tt.blocks {
			t.Errorf("%s: %d blocks, want %d", name, got, tt.blocks)
		}
	}
}
