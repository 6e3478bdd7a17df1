package cta

import (
	"math"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// ToneMapping is HDMI's block for source-based tone mapping. Luminances are in cd/m².
type ToneMapping struct {
	Version int `json:"version"`
	// General is the range of the general reference display model, "sdr" or "hdr", if there is one.
	General string `json:"general_model,omitempty"`

	// The rest is the display's own model, if it has one. Gamut is "bt709",
	// "st2113", "bt2020", or "explicit" for Primaries.
	Gamut     string        `json:"gamut,omitempty"`
	Primaries cie.Primaries `json:"primaries,omitzero"`
	MaxRGB    bool          `json:"max_rgb,omitempty"`
	// HGIGPeak names one of HGIG's models, in place of the figures that follow.
	HGIGPeak     int     `json:"hgig_peak_luminance,omitempty"`
	MinLuminance float64 `json:"min_luminance,omitempty"`
	Peaks        []Peak  `json:"peaks,omitempty"`
}

// Peak is the luminance that a share of the screen can reach.
type Peak struct {
	Percent   float64 `json:"percent"`
	Luminance float64 `json:"luminance"`
}

func (p *Parser) parseToneMapping(b []byte) {
	if !p.once(p.Info.ToneMapping == nil, b, 1) {
		return
	}
	t := &ToneMapping{Version: int(b[0] & 15), General: field.Pick(b[0]>>5&3, "", "sdr", "hdr")}
	p.Info.ToneMapping = t
	if !field.Bit(b[0], 7) || !p.long(b, 2) {
		return
	}
	t.Gamut = field.Pick(b[1]>>6, "explicit", "bt709", "st2113", "bt2020")
	t.MaxRGB = field.Bit(b[1], 5)
	t.HGIGPeak = [8]int{0, 600, 1000, 4000, 10_000}[b[1]&7]
	rest := b[2:]
	if t.Gamut == "explicit" {
		const size = 16
		if !p.long(b, 2+size) {
			return
		}
		t.Primaries = cie.Primaries{Red: finePoint(rest), Green: finePoint(rest[4:]), Blue: finePoint(rest[8:]), White: finePoint(rest[12:])}
		rest = rest[size:]
	}
	if b[1]&7 == 0 && len(rest) >= 2 {
		t.takeLuminances(rest)
	}
}

func finePoint(b []byte) cie.Point {
	const steps = 50_000
	return cie.Point{X: float64(field.LE16(b)) / steps, Y: float64(field.LE16(b[2:])) / steps}
}

// takeLuminances reads the high bits of PQ codes. A share is a mantissa and a power of ten.
func (t *ToneMapping) takeLuminances(b []byte) {
	t.MinLuminance = fromPQ(int(b[0]) << 1)
	t.Peaks = []Peak{{Percent: 100, Luminance: fromPQ(int(b[1]) << 4)}}
	for b = b[2:]; len(b) >= 2; b = b[2:] {
		share := float64(b[0]>>2) / 64 * math.Pow10(-int(b[0]&3))
		t.Peaks = append(t.Peaks, Peak{Percent: 100 * share, Luminance: fromPQ(int(b[1]) << 4)})
	}
}
