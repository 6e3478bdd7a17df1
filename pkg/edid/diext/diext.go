// Package diext holds what VESA's Display Information Extension (DI-EXT) states.
//
// Package edid fills it in; Parse is exported only for that.
package diext

import (
	"fmt"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Info is one DI-EXT block.
type Info struct {
	Version      int          `json:"version"`
	Interface    Interface    `json:"interface,omitzero"`
	Device       Device       `json:"device,omitzero"`
	Capabilities Capabilities `json:"capabilities,omitzero"`
	// Gamma holds one curve for white, or one each for blue, green and red.
	// Each has the luminance, up to 255, at evenly spaced inputs.
	Gamma [][]int `json:"gamma_curves,omitempty"`
}

// Interface describes the digital interface.
type Interface struct {
	Type         string   `json:"type,omitempty"`
	Version      string   `json:"version,omitempty"`
	DataFormat   string   `json:"data_format,omitempty"`
	ClockEdge    string   `json:"clock_edge,omitempty"`
	Features     []string `json:"features,omitempty"`
	MinClockMHz  int      `json:"min_clock_mhz,omitempty"`
	MaxClockMHz  int      `json:"max_clock_mhz,omitempty"`
	CrossoverMHz int      `json:"dual_link_from_mhz,omitempty"`
}

// Device describes the pixels, and how they are viewed.
type Device struct {
	SubpixelOrder     string   `json:"subpixel_order,omitempty"`
	SubpixelPattern   string   `json:"subpixel_pattern,omitempty"`
	SubpixelShape     string   `json:"subpixel_shape,omitempty"`
	HorizontalPitchMM float64  `json:"horizontal_pitch_mm,omitempty"`
	VerticalPitchMM   float64  `json:"vertical_pitch_mm,omitempty"`
	FixedPixels       bool     `json:"fixed_pixels,omitempty"`
	View              []string `json:"view,omitempty"`
	Transparent       bool     `json:"transparent,omitempty"`
	Kind              string   `json:"kind,omitempty"`
	DDCCI             bool     `json:"ddc_ci,omitempty"`
}

// Capabilities says what the display does with a signal.
type Capabilities struct {
	Features []string `json:"features,omitempty"`
	Stereo   string   `json:"stereo,omitempty"`
	// ConvertsToHz and ConvertsToKHz are the rates of a display that has only one.
	ConvertsToHz  float64 `json:"converts_to_hz,omitempty"`
	ConvertsToKHz float64 `json:"converts_to_khz,omitempty"`

	Mounting string `json:"mounting,omitempty"`
	Portrait bool   `json:"portrait,omitempty"`
	Origin   string `json:"origin"`
	FastScan string `json:"fast_scan,omitempty"`

	DefaultDecoding   string   `json:"default_decoding,omitempty"`
	PreferredDecoding string   `json:"preferred_decoding,omitempty"`
	Decodings         []string `json:"decodings,omitempty"`
	// The depths are in the orders blue, green, red and Cb, Y, Cr.
	BGRBits          [3]int   `json:"bgr_bits,omitzero"`
	YCbCrBits        [3]int   `json:"ycbcr_bits,omitzero"`
	AspectConversion []string `json:"aspect_conversion,omitempty"`
}

var (
	ruleVersion = field.Error("di-ext-version", "DI-EXT, general information", "the version is zero")
	ruleGamma   = field.Error("di-ext-gamma", "DI-EXT, display transfer characteristic", "the gamma table's kind or length is reserved")
)

var decodings = []string{
	"", "bgr", "s-video-ntsc", "s-video-pal", "s-video-secam", "ycbcr444", "ycbcr422", "ycbcr420",
	"ycbcr-legacy-hdtv", "ypbpr-legacy-hdtv", "ycbcr-hdtv", "ypbpr-hdtv", "betacam", "m-2", "monochrome",
}

// Parse decodes a block for package edid. It is of no use to other programs.
func Parse(c *field.Context, b []byte) *Info {
	c.Check(b[1] != 0, ruleVersion, b[1:])
	i := &Info{Version: int(b[1]), Device: parseDevice(b[0x0e:]), Capabilities: parseCapabilities(b[0x14:])}
	if b[2] != 0 {
		i.Interface = parseInterface(b[2:])
	}
	curves, points := [4]int{0, 1, 3, 0}[b[0x51]>>6], int(b[0x51]&0x3f)
	const room = 45
	if c.Check(b[0x51]>>6 != 3 && curves*points <= room, ruleGamma, b[0x51:]) {
		for n := range curves {
			curve := make([]int, points)
			for k := range curve {
				curve[k] = int(b[0x52+n*room/curves+k])
			}
			i.Gamma = append(i.Gamma, curve)
		}
	}
	return i
}

func parseInterface(b []byte) Interface {
	i := Interface{
		Type: field.Pick(b[0], "", "dvi", "dvi-single-link", "dvi-dual-link-resolution", "dvi-dual-link-color", "dvi-consumer",
			"plug-and-display", "dfp", "openldi-single-link", "openldi-dual-link", "openldi-consumer"),
		Version: [4]string{
			"", fmt.Sprintf("%d.%d release %d.%d", b[1]&0x3f, b[2], b[3], b[4]), field.Text(b[2:3]),
			fmt.Sprintf("%d-%02d-%02d", 1990+int(b[2]), b[3], b[4]),
		}[b[1]>>6],
		ClockEdge:   field.Pick(b[5]>>4&3, "", "rising", "falling", "both"),
		Features:    field.Listed(int(b[5]), "", "packetized", "double-clocking", "hdcp", "", "", "", "data-enable"),
		DataFormat:  map[byte]string{0x15: "8-over-8", 0x19: "12-over-12", 0x24: "24-bit", 0x48: "48-bit-resolution", 0x49: "48-bit-color"}[b[6]],
		MinClockMHz: int(b[7]), MaxClockMHz: field.LE16(b[8:]),
	}
	if crossover := field.LE16(b[10:]); crossover != 0xffff {
		i.CrossoverMHz = crossover
	}
	return i
}

func parseDevice(b []byte) Device {
	return Device{
		SubpixelOrder:     field.Pick(b[0], "", "rgb", "bgr", "quad-green-bottom-left", "quad-green-bottom-right"),
		SubpixelPattern:   field.Pick(b[1], "", "delta", "stripe", "offset-stripe", "quad"),
		SubpixelShape:     field.Pick(b[2], "", "round", "square", "rectangular", "oval", "elliptical"),
		HorizontalPitchMM: float64(b[3]) / 100, VerticalPitchMM: float64(b[4]) / 100,
		FixedPixels: field.Bit(b[5], 7), View: field.Listed(int(b[5]>>5), "direct", "reflected"), Transparent: field.Bit(b[5], 4),
		Kind: field.Pick(b[5]>>2&3, "", "group", "personal", "eyepiece"), DDCCI: field.Bit(b[5], 1),
	}
}

func parseCapabilities(b []byte) Capabilities {
	c := Capabilities{
		Features: field.Listed(int(b[0]&15|b[0]>>7<<4|b[1]>>7<<5|b[6]&1<<6|b[11]&0x80),
			"interlaced", "conditional-update", "centering", "scaler", "legacy-modes", "frame-lock", "projector", "dithering"),
		Stereo:       field.Pick(b[0]>>4&7, "", "field-sequential", "column-interleaved", "line-interleaved"),
		ConvertsToHz: float64(field.LE16(b[2:])) / 100, ConvertsToKHz: float64(field.LE16(b[4:])) / 100,
		Mounting: field.Pick(b[6]>>6, "", "fixed", "pivots", "pivots-and-reports"), Portrait: field.Bit(b[6], 5),
		Origin: field.Pick(b[6]>>3&3, field.Corners...), FastScan: field.Pick(b[6]>>1&3, field.ScanAxes...),
		DefaultDecoding: field.Pick(b[7], decodings...), PreferredDecoding: field.Pick(b[8], "", "bgr", "s-video", "component", "monochrome"),
		BGRBits: [3]int{int(b[12]), int(b[13]), int(b[14])}, YCbCrBits: [3]int{int(b[15]), int(b[16]), int(b[17])},
		AspectConversion: field.Listed(int(b[18]>>4), "variable", "squeeze", "zoom", "full"),
	}
	for n, name := range decodings[1:] {
		if field.Bit(b[9+n/8], 7-n%8) {
			c.Decodings = append(c.Decodings, name)
		}
	}
	return c
}
