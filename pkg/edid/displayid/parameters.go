package displayid

import (
	"math"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/vesa"
)

// Parameters is the display parameters block. Luminances are in cd/m².
type Parameters struct {
	WidthMM  float64 `json:"width_mm,omitempty"`
	HeightMM float64 `json:"height_mm,omitempty"`
	// Width and Height are the native resolution.
	Width        int      `json:"width,omitempty"`
	Height       int      `json:"height,omitempty"`
	Gamma        float64  `json:"gamma,omitempty"`
	BitsPerColor int      `json:"bits_per_color,omitempty"`
	Features     []string `json:"features,omitempty"`

	// The rest is stated from version 2 on.
	Scan       string        `json:"scan,omitempty"`
	Technology string        `json:"technology,omitempty"`
	Primaries  cie.Primaries `json:"primaries,omitzero"`
	// MaxLuminance is for the whole screen, and PeakLuminance for a tenth of it.
	MaxLuminance  float64 `json:"max_luminance,omitempty"`
	PeakLuminance float64 `json:"peak_luminance,omitempty"`
	MinLuminance  float64 `json:"min_luminance,omitempty"`
}

func newParameters(x []byte, perMM float64) *Parameters {
	return &Parameters{
		WidthMM: float64(field.LE16(x)) / perMM, HeightMM: float64(field.LE16(x[2:])) / perMM, Width: field.LE16(x[4:]), Height: field.LE16(x[6:]),
	}
}

func (p *Parser) parseParameters(b block) {
	if x := b.data; p.long(b, 12) {
		r := newParameters(x, 10)
		r.Gamma, r.BitsPerColor = field.Gamma(x[9]), 1+int(x[11]&15)
		r.Features = field.Listed(int(x[8]), "deinterlacing", "acp-isrc", "fixed-pixel-format", "fixed-timing",
			"power-management", "audio-override", "separate-audio", "audio")
		p.Info.Parameters = r
	}
}

func (p *Parser) parseParameters2(b block) {
	x, perMM := b.data, 10.0
	if !p.long(b, 29) {
		return
	}
	if field.Bit(b.flags, 7) {
		perMM = 1
	}
	r, uv := newParameters(x, perMM), field.Bit(x[8], 6)
	r.Scan = field.Pick(x[8]&7, "right-down", "left-down", "down-left", "up-left", "left-up", "right-up", "up-right", "down-right")
	r.Primaries = cie.Primaries{Red: point(x[9:], uv), Green: point(x[12:], uv), Blue: point(x[15:], uv), White: point(x[18:], uv)}
	r.MaxLuminance, r.PeakLuminance, r.MinLuminance = halfFloat(x[21:]), halfFloat(x[23:]), halfFloat(x[25:])
	r.BitsPerColor, r.Gamma = [8]int{0, 6, 8, 10, 12, 16}[x[27]&7], field.Gamma(x[28])
	r.Technology = field.Pick(x[27]>>4&7, "", "lcd", "oled")
	r.Features = field.Listed(int(^x[8]>>7|x[27]>>7<<1), "speakers", "prefers-dark-theme")
	p.Info.Parameters = r
}

// point decodes two 12-bit coordinates, and converts those of CIE 1976.
func point(b []byte, uv bool) cie.Point {
	x, y := float64(field.LE24(b)&0xfff)/4096, float64(field.LE24(b)>>12)/4096
	if scale := 6*x - 16*y + 12; uv && scale > 0 {
		return cie.Point{X: 9 * x / scale, Y: 4 * y / scale}
	}
	return cie.Point{X: x, Y: y}
}

// halfFloat decodes IEEE 754's 16 bits. What is negative or not finite means "unknown".
func halfFloat(b []byte) float64 {
	switch exponent, fraction := int(b[1]>>2), float64(field.LE16(b)&0x3ff); {
	case exponent >= 31:
		return 0
	case exponent == 0:
		return math.Ldexp(fraction, -24)
	default:
		return math.Ldexp(1024+fraction, exponent-25)
	}
}

// Colors is the colour characteristics block of version 1.
type Colors struct {
	// Standard names a colour space in place of Primaries.
	Standard    string      `json:"standard,omitempty"`
	Primaries   []cie.Point `json:"primaries,omitempty"`
	WhitePoints []cie.Point `json:"white_points,omitempty"`
	Sequential  bool        `json:"field_sequential,omitempty"`
}

func (p *Parser) parseColors(b block) {
	if !p.long(b, 2) {
		return
	}
	c, x := Colors{Sequential: field.Bit(b.data[0], 7)}, b.data[1:]
	primaries, whites := int(b.data[0]>>4&7), int(b.data[0]&15)
	if primaries == 0 {
		c.Standard, x = field.Pick(x[0], "srgb", "bt601", "bt709", "adobe-rgb", "dci-p3", "ntsc", "ebu", "adobe-wide-gamut", "dicom"), x[1:]
	}
	if !p.Check(len(x) >= 3*(primaries+whites), ruleShort, b.header[2:]) {
		return
	}
	var points []cie.Point
	for n := range primaries + whites {
		points = append(points, point(x[3*n:], field.Bit(b.flags, 7)))
	}
	c.Primaries, c.WhitePoints = points[:primaries:primaries], points[primaries:]
	p.Info.Colors = append(p.Info.Colors, c)
}

// Device is the display device block of version 1.
type Device struct {
	Technology string `json:"technology"`
	vesa.Panel
	BacklightSwitch  bool `json:"backlight_switch,omitempty"`
	BacklightControl bool `json:"backlight_control,omitempty"`
	BitsPerColor     int  `json:"bits_per_color"`
}

func (p *Parser) parseDevice(b block) {
	if x := b.data; p.long(b, 13) {
		d := &Device{
			Technology: field.Pick(x[0]>>4, "crt", "lcd", "plasma", "electroluminescent", "led", "oled", "field-emission",
				"electrophoretic", "electrochromic", "electromechanical", "electrowetting"),
			Panel: field.Panel(x[2:], x[12]), BacklightSwitch: field.Bit(x[1], 3), BacklightControl: field.Bit(x[1], 2), BitsPerColor: 1 + int(x[11]&15),
		}
		if d.Width != 0 && d.Height != 0 {
			d.Width, d.Height = d.Width+1, d.Height+1
		}
		p.Info.Device = d
	}
}

// Brightness is the range of the backlight for SDR, in cd/m².
type Brightness struct {
	Min   float64 `json:"min_luminance"`
	Max   float64 `json:"max_luminance"`
	Boost float64 `json:"boost_luminance"`
}

func (p *Parser) parseBrightness(b block) {
	if x := b.data; p.long(b, 6) {
		p.Info.Brightness = &Brightness{Min: halfFloat(x), Max: halfFloat(x[2:]), Boost: halfFloat(x[4:])}
	}
}
