package edid_test

import (
	"slices"
	"testing"
)

const (
	hdmiBlock    = "67 030c00 1000 38 3c"
	parameters2  = "21 00 ae14 ec0c 000a 4006 00 e1ea51 3d34b0 66620f 013554 4060 d063 662e 23 78"
	tileBlock    = "12 00 82 10 10 00 ff09 3f0b 00 00000000 414243 3412 78563412"
	headsetBlock = "2c 00 01 01 01 0100 0200 0300 0400 0001 0001 20 0080 0080 0000 00 0000 0000 0000 0000 0000 00 00 0040 0020 0000 0000 0000 0000 0000 0000 0000" +
		"00000002 00000002 0000003f 00000000 00000000 0000803f 0100"
)

func TestCTABlocks(t *testing.T) {
	for blocks, want := range map[string]string{
		"83 4f 01 00":              `{"speakers": ["FL/FR", "LFE1", "FC", "BL/BR", "RLC/RRC", "TpFL/TpFR"]}`,
		"e3 05 c3 80":              `{"colorimetry": ["xvycc601", "xvycc709", "bt2020-ycc", "bt2020-rgb", "dci-p3"]}`,
		"e2 00 db":                 `{"video_capability": {"selectable_ycc_range": true, "selectable_rgb_range": true, "preferred_scan": "overscanned", "it_scan": "underscanned", "ce_scan": "both"}}`,
		"e4 0d 61 81 fe":           `{"preference": ["VIC 97", "detailed 1", "DisplayID code 1"]}`,
		"e8 20 00 01 01 8b8490 04": `{"info_frames": {"simultaneous_vendor_frames": 2, "types": [{"type": "vendor-specific", "oui": "90-84-8B"}, {"type": "audio"}]}}`,
		"e6 06 0d 01 60 40 80":     `{"hdr_static": {"sdr": true, "pq": true, "hlg": true, "metadata_type_1": true, "max_luminance": 400, "max_frame_average_luminance": 200, "min_luminance": 1.008}}`,
		"e5 07 03 0400 01":         `{"hdr_dynamic": [{"type": "st-2094-40", "version": 1}]}`,
		"e5 01 8b8490 59":          `{"hdr10_plus": {"version": 1, "full_frame_peak_luminance_index": 2, "peak_luminance_index": 5}}`,
		"e6 11 46d000 70 01":       `{"dolby_audio": {"version": 1, "speaker_zones": ["center", "surround", "height"], "mat_pcm_only": true}}`,
		"e5 13 42 070000":          `{"room": {"speaker_count": 3, "speakers": ["FL/FR", "LFE1", "FC"]}}`,
		"e8 14 20 02 61 00 c04000": `{"room": {"locations": [{"channel": 0, "speaker": "FC", "active": true}, {"channel": 1, "speaker": "FL", "position": [-1, 1, 0]}]}}`,
		"a7 45 101010101010":       `{"vesa_transfer": [{"channel": "red", "points": [5, 21, 37, 53, 69, 85, 101, 1023]}]}`,
		"65 010203 0102":           `{"other_blocks": [{"name": "vendor-specific", "oui": "03-02-01", "data": "0102"}]}`,
		"68 1a0000 01 01 30 90 e6": `{"freesync": {"version": 1, "min_hz": 48, "max_hz": 144, "switch_code": 230}}`,

		"6f 1a0000 03 0b 30 f0 00 04 60 80 00 00 68 01":    `{"freesync": {"version": 3, "max_hz": 360, "local_dimming": true, "max_luminance": 400}}`,
		"75 5c12ca 03 27 000102030405060708090a0b0c0d0e0f": `{"microsoft": {"desktop": false, "third_party": true, "use_case": "virtual-reality", "container_id": "00010203-0405-0607-0809-0a0b0c0d0e0f"}}`,
		"eb 01 46d000 49 04 76 86 5d 76 96":                `{"dolby_vision": {"version": 2, "display_management": "4.x", "standard": true, "low_latency": true, "bits_at_444": 10, "global_dimming": true, "max_luminance": 775, "primaries": {"red": {"x": 0.6797, "y": 0.3203}}}}`,
		"ee 01 46d000 26 0b 00 01 ad 52 44 b0 26 0f":       `{"dolby_vision": {"version": 1, "uhd_60_hz": true, "low_latency": true, "max_luminance": 350, "primaries": {"green": {"x": 0.2656, "y": 0.6875}}}}`,
		"6d d85dc4 01 78 c8 6b 46 68 2c cb 35 07":          `{"hdmi_forum": {"max_tmds_mhz": 600, "max_frl_gbps": 48, "scdc": true, "read_request": true, "bits_at_420": [10, 12], "allm": true, "fva": true, "qms": true, "vrr_min_hz": 40, "vrr_max_hz": 300, "dsc": {"bits": [10, 12], "native_420": true, "max_slices": 8, "max_slice_mhz": 400, "max_frl_gbps": 24, "max_chunk_bytes": 8192}}}`,
		"e7 79 0000 01 78 80 30":                           `{"hdmi_forum": {"version": 1, "max_tmds_mhz": 600, "max_frl_gbps": 24}}`,
		"76 030c00 2100 f9 3c e9 0b ff 01 00 d0 27 01 0141 0005 26 38 10": `{"hdmi": {"physical_address": "2.1.0.0", "ai": true, "deep_color_48": true, "dual_link_dvi": true, "max_tmds_mhz": 300,
			"content_types": ["graphics", "game"], "latency": {"video_ms": 20, "no_audio": true}, "interlaced_latency": {"video_ms": 0, "audio_ms": null}, "image_size": "exact", "vics": [1],
			"3d": {"structures": ["frame-packing", "top-and-bottom", "side-by-side-half"], "indexes": [0, 2],
				"formats": [{"index": 2, "structure": "top-and-bottom"}, {"index": 3, "structure": "side-by-side-half", "subsampling": 1}]}}}`,
		"ff 02 94 12 01 0258 000a 4006 3c 15 01 18 18 c0 80 83 8f 3c 77 00 01 4080 0000 0000 8c 57": `{"vesa_device": {"interface": "displayport", "lanes": 4, "interface_version": "1.2",
			"protection": "hdcp", "max_clock_mhz": 600, "width": 2560, "height": 1600, "rotation": "clockwise", "origin": "top-right", "subpixels": "rgb-vertical", "horizontal_pitch_mm": 0.24,
			"audio_delay_ms": 6, "frame_conversion": "double-buffer", "panel_bits": 8, "more_primaries": [{"x": 0.25, "y": 0.5}], "response_ms": 12, "overscan_percent": [5, 7]}}`,
		"65 4b0400 0101":         `{"nvidia": {"data": "0101"}}`,
		"e8 21 3a0292 00 414231": `{"product": {"vendor": "3A-02-92", "model": "AB1"}}`,
		"c2 00 49":               `{"video_formats": [{"rid": 9, "width": 3440, "height": 1440, "aspect_ratio": "64:27", "rates_hz": [24, 30, 60]}]}`,
		"c4 c2 8b cc 01":         `{"video_formats": [{"width": 3840, "rates_hz": [48, 100, 120, 144, 200, 240], "ycbcr420": true, "fractional_rates": true}]}`,
		"eb 12 05 01 01 0b 04 05 0f0000 10": `{"hdmi_audio": {"streams": 2, "unmixed_streams": true, "layout": "10.2", "speakers": ["FL/FR", "LFE1", "FC", "BL/BR"],
			"formats": [{"format": "lpcm", "channels": 12, "sample_rates_hz": [48000], "sample_bits": [16, 24]}]}}`,
		"e3 7a c1 e2": `{"source_tone_mapping": {"version": 1, "general_model": "hdr", "gamut": "bt2020", "max_rgb": true, "hgig_peak_luminance": 1000}}`,
		"f7 7a 81 00 007d7440 983a3075 4c1db80b 133d4240 00 82 80 c0": `{"source_tone_mapping": {"gamut": "explicit", "primaries": {"red": {"x": 0.64, "y": 0.33}},
			"peaks": [{"percent": 100, "luminance": 99.85}, {"percent": 50, "luminance": 985.0}]}}`,
	} {
		expectJSON(t, blocks, parse(t, withCTA(blocks)).CTA, want)
	}
}

func TestAudioFormats(t *testing.T) {
	expectJSON(t, "audio", parse(t, withCTA("35 0f7f07 150750 570601 750403 7d0432 7a0459 f9846f")).Audio(), `[
		{"format": "lpcm", "channels": 8, "sample_rates_hz": [32000, 44100, 48000, 88200, 96000, 176400, 192000], "sample_bits": [16, 20, 24]},
		{"format": "ac-3", "channels": 6, "max_kbps": 640}, {"format": "e-ac-3", "channels": 8, "atmos": true}, {"format": "wma-pro", "detail": 3},
		{"format": "mpeg-4-aac-lc", "channels": 6, "detail": 2}, {"format": "mpeg-h", "channels": 0}, {"format": "lpcm-3d", "channels": 26, "sample_bits": [16, 20, 24]}]`)
	expectJSON(t, "basic audio", parse(t, withCTA("")).Audio(), `[{"format": "lpcm", "channels": 2, "sample_rates_hz": [32000, 44100, 48000]}]`)
}

func Test420MapCountsAcrossBlocks(t *testing.T) {
	e := parse(t, plain.EDID(ctaBlock("e2 0f 04 42 04 00"), ctaBlock("41 61 e2 0e 66")))
	expectJSON(t, "modes", e.CTA.Modes(), `[{"vic": 4, "ycbcr420": null}, {"vic": 97, "ycbcr420": true, "ycbcr420_only": null}, {"vic": 102, "ycbcr420_only": true}]`)
	expectJSON(t, "an empty map", parse(t, withCTA("42 61 60 e1 0f")).CTA.Modes(), `[{"ycbcr420": true}, {"ycbcr420": true}]`)
}

func TestDisplayIDBlocks(t *testing.T) {
	for block, want := range map[string]string{
		"00 00 414243 3412 78563412 05 18 02 4869":     `{"version": "1.2", "use": "monitor", "product": {"vendor": "ABC", "product_code": 4660, "serial_number": 305419896, "week": 5, "year": 2024, "name": "Hi"}}`,
		"01 00 ae14 ec0c 000a 4006 90 78 3c 79":        `{"parameters": {"width_mm": 529.4, "height_mm": 330.8, "width": 2560, "height": 1600, "gamma": 2.2, "bits_per_color": 10, "features": ["power-management", "audio"]}}`,
		"02 00 01 04 000550":                           `{"colors": [{"standard": "dci-p3", "white_points": [{"x": 0.3125, "y": 0.3125}]}]}`,
		"09 00 c30900 5fea00 1e a0 5000 30 90 0800 60": `{"ranges": [{"min_pixel_clock_khz": 25000, "max_pixel_clock_khz": 600000, "max_vertical_hz": 144, "features": ["cvt-reduced-blanking", "cvt"]}]}`,
		"0a 00 534e31": `{"serial_text": "SN1"}`,
		"0c 00 50 6c ff09 3f06 3c 00 0c 15 15 09 01": `{"device": {"technology": "oled", "width": 2560, "height": 1600, "subpixels": "pentile", "bits_per_color": 10, "backlight_control": true}}`,
		"0f 00 a4 14 06 02 01 01 22 00 00 00":        `{"interface": {"type": "displayport", "links": 4, "version": "1.4", "protection": "hdcp", "rgb_bits": [8, 10], "ycbcr422_bits": [8]}}`,
		"0d 00 010203040506":                         `{"power_sequence": {"max_t1_ms": 2, "max_t3_ms": 6, "min_t4_ms": 40, "min_t6_ms": 60}}`,
		"0e 00 80 03 10 20 02 40":                    `{"transfer_curves": [{"white": true, "points": [16, 48, 1023]}, {"white": null, "points": [64, 1023]}]}`,
		"0e 00 20 05 01 02 03 04 78":                 `{"transfer_curves": [{"parameters": [1, 2, 3, 4], "gamma": 2.2}]}`,
		headsetBlock: `{"headset": {"displays": 2, "layers": 2, "two_layers_in_one_stream": ["interleaved"], "clear_width": 256, "horizontal_field_of_view": 2,
			"right": {"clear_x": 1, "lens_diameter_cm": 4, "field_of_view": [1, 0, 0, 0], "focal_length": 512, "center_y": 0.5}, "left": {"clear_y": 4, "orientation": 2, "center_x": 1}}}`,
		"2d 00 3a0292 3412 00000000 21 00 01 11 02 43 30000000 00": `{"layers": [{"headset": {"product_code": 4660}, "number": 1, "reprojection": "6dof",
			"abilities": ["cropping", "chromatic-aberration", "gamma", "mura"], "scalings": [2, 3, 1.5]}]}`,
		tileBlock:                             `{"tile": {"columns": 2, "rows": 1, "column": 1, "row": 0, "width": 2560, "height": 2880, "single_enclosure": true, "alone": "scaled", "group": {"vendor": "ABC"}}}`,
		"20 00 3a0292 3412 00000000 ff 19 00": `{"version": "2.0", "use": "television", "product": {"vendor": "3A-02-92", "year": 2025, "model_year": true}}`,
		parameters2:                           `{"parameters": {"primaries": {"red": {"x": 0.6799, "y": 0.3198}}, "max_luminance": 544, "peak_luminance": 1000, "min_luminance": 0.09998, "bits_per_color": 10, "technology": "oled"}}`,
		"25 01 000000 bf2709 30 68 81":        `{"ranges": [{"max_pixel_clock_khz": 600000, "min_vertical_hz": 48, "max_vertical_hz": 360, "seamless": true}]}`,
		"26 00 06 00 00 02 04 20 41 00 01 69": `{"interface": {"rgb_bits": [8, 10], "ycbcr420_bits": [10], "min_420_clock_khz": 297000, "audio_rates_hz": [48000], "color_spaces": [{"gamut": "srgb"}, {"gamut": "bt2020", "eotf": "pq"}, {"eotf": "hlg"}]}}`,
		"27 00 02 01 00":                      `{"stereo": "side-by-side"}`,
		"2b 00 05 08 30 a4 00 00":             `{"adaptive_sync": [{"min_hz": 48, "max_hz": 165, "native": true, "adaptive": true, "seamless": true, "max_increase_ms": 2}]}`,
		"2e 00 003c 405e d05f":                `{"brightness": {"min_luminance": 1, "max_luminance": 400, "boost_luminance": 500}}`,
		"7e 00 3a0292 80 22 0a 08":            `{"vesa_link": {"embedded": true, "native_colors": true, "streams": 2, "overlap": 2, "dsc_bits_per_pixel": 10.5}}`,
	} {
		version := map[bool]byte{true: 0x12, false: 0x20}[block < "20"]
		e := parse(t, withDisplayID(version, block))
		expectJSON(t, block, e.DisplayID, want)
		if e.Findings != nil && block != tileBlock { // that one needs a product block too
			t.Errorf("%s: findings %v", block, codes(e))
		}
	}
}

func TestDisplayIDAlone(t *testing.T) {
	base := section(0x20, "20 00 3a0292 3412 78563412 05 18 02 4869", parameters2)
	base[3], base[len(base)-1] = 1, base[len(base)-1]-1 // one extension section follows
	e := parse(t, slices.Concat(base, make([]byte, 256-len(base)), section(0x20, "22 00 e5130480 ff09 9f00 2f80 1f00 3f06 2d00 0200 0500", "81 00 e3 06 05 01")))
	expectJSON(t, "identity", e, `{"version": null, "name": "Hi", "product_code": 4660, "year": 2024}`)
	if size, _ := e.Size(); modeNames(e.Modes()) != "2560x1600 59.69" || size.WidthMM != 529 || e.HDR().Formats == nil || e.Findings != nil {
		t.Errorf("modes %s, size %v, HDR %v, findings %v", modeNames(e.Modes()), size, e.HDR(), codes(e))
	}
}

func TestDIExtension(t *testing.T) {
	block := make([]byte, 127)
	copy(block, unhex("40 01 02 41 00 00 00 98 24 19 a500 ffff 01 02 03 1a 1a aa 8c 20 7017 0000 42 01 00 80 04 80 080808 000000 a0"))
	copy(block[0x51:], unhex("43 00 40 ff"))
	expectJSON(t, "DI-EXT", parse(t, plain.EDID(block)).DI, `{"version": 1, "gamma_curves": [[0, 64, 255]],
		"interface": {"type": "dvi-single-link", "version": "1.0 release 0.0", "clock_edge": "rising", "features": ["hdcp", "data-enable"], "data_format": "24-bit", "min_clock_mhz": 25, "max_clock_mhz": 165},
		"device": {"subpixel_order": "rgb", "subpixel_pattern": "stripe", "horizontal_pitch_mm": 0.26, "fixed_pixels": true, "view": ["direct"], "kind": "personal", "ddc_ci": true},
		"capabilities": {"features": ["centering", "scaler", "legacy-modes", "dithering"], "converts_to_hz": 60, "mounting": "fixed", "fast_scan": "long",
			"decodings": ["bgr", "monochrome"], "bgr_bits": [8, 8, 8], "aspect_conversion": ["squeeze", "full"]}}`)
}
