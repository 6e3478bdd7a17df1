package edid

import (
	"cmp"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// RangeLimits are the signals that the display can follow.
type RangeLimits struct {
	MinVerticalHz    int `json:"min_vertical_hz"`
	MaxVerticalHz    int `json:"max_vertical_hz"`
	MinHorizontalKHz int `json:"min_horizontal_khz"`
	MaxHorizontalKHz int `json:"max_horizontal_khz"`
	MaxPixelClockKHz int `json:"max_pixel_clock_khz,omitempty"`
	// Formula is "default-gtf", "secondary-gtf", "cvt", or "none" for bare limits.
	Formula      string        `json:"formula"`
	SecondaryGTF *timing.Curve `json:"secondary_gtf,omitempty"`
	CVT          *CVTSupport   `json:"cvt,omitempty"`
}

// CVTSupport says which CVT timings the display takes.
type CVTSupport struct {
	Version            Version  `json:"version"`
	MaxWidth           int      `json:"max_width,omitempty"`
	AspectRatios       []string `json:"aspect_ratios,omitempty"`
	PreferredAspect    string   `json:"preferred_aspect"`
	PreferredRefreshHz int      `json:"preferred_refresh_hz,omitempty"`
	StandardBlanking   bool     `json:"standard_blanking,omitempty"`
	ReducedBlanking    bool     `json:"reduced_blanking,omitempty"`
	Scaling            []string `json:"scaling,omitempty"`
}

func (p *parser) parseRangeLimits(b []byte) {
	r := &p.storage.limits
	if p.RangeLimits != nil {
		r = new(RangeLimits) // a repeat is only checked
	}
	*r = RangeLimits{
		MinVerticalHz: int(b[5]), MaxVerticalHz: int(b[6]), MinHorizontalKHz: int(b[7]), MaxHorizontalKHz: int(b[8]),
		MaxPixelClockKHz: 10_000 * int(b[9]), Formula: field.Pick(b[10], "default-gtf", "none", "secondary-gtf", "reserved", "cvt"),
	}
	if p.since(4) {
		p.Check(b[4]>>4 == 0 && b[4]&3 != 1 && b[4]>>2 != 1, ruleDescriptorReserved, b[4:])
		addOffsets(&r.MinVerticalHz, &r.MaxVerticalHz, b[4]&3)
		addOffsets(&r.MinHorizontalKHz, &r.MaxHorizontalKHz, b[4]>>2&3)
	}
	p.Check(r.MinVerticalHz > 0 && r.MinVerticalHz <= r.MaxVerticalHz &&
		r.MinHorizontalKHz > 0 && r.MinHorizontalKHz <= r.MaxHorizontalKHz && (b[9] != 0 || !p.since(4)), ruleRangeValues, b[5:])
	p.Check(b[10] == 0 || b[10] == 2 || p.since(4) && (b[10] == 1 || b[10] == 4), ruleRangeFormula, b[10:])
	p.Check(!p.since(4) || b[10] == 1 || p.Features.ContinuousFrequency, ruleRangeContinuous, b[10:])
	switch b[10] {
	case 0, 1:
		p.checkPadding(b[11:])
	case 2:
		p.Check(b[11] == 0, ruleDescriptorReserved, b[11:])
		r.SecondaryGTF = &timing.Curve{
			StartKHz: 2 * int(b[12]), C: float64(b[13]) / 2, M: float64(field.LE16(b[14:])), K: float64(b[16]), J: float64(b[17]) / 2,
		}
	case 4:
		r.CVT = parseCVTSupport(b)
		r.MaxPixelClockKHz = max(r.MaxPixelClockKHz-250*int(b[12]>>2), 0)
	}
	if p.RangeLimits == nil {
		p.RangeLimits = r
		p.rangeLimits = b
	}
}

// addOffsets extends rates beyond 255.
func addOffsets(low, high *int, flags byte) {
	if flags >= 2 {
		*high += 255
	}
	if flags == 3 {
		*low += 255
	}
}

func parseCVTSupport(b []byte) *CVTSupport {
	return &CVTSupport{
		Version:            Version{Major: int(b[11] >> 4), Minor: int(b[11] & 15)},
		MaxWidth:           8 * (int(b[12]&3)<<8 | int(b[13])),
		AspectRatios:       field.Listed(int(b[14]>>3), "15:9", "5:4", "16:10", "16:9", "4:3"),
		PreferredAspect:    field.Pick(b[15]>>5, "4:3", "16:9", "16:10", "5:4", "15:9"),
		PreferredRefreshHz: int(b[17]),
		StandardBlanking:   field.Bit(b[15], 3),
		ReducedBlanking:    field.Bit(b[15], 4),
		Scaling:            field.Listed(int(b[16]>>4), "vertical-stretch", "vertical-shrink", "horizontal-stretch", "horizontal-shrink"),
	}
}

// bounds are the range limits in the units of a field.Entry. They allow one step
// of each limit, since makers round them either way.
type bounds struct {
	minRefresh, maxRefresh, minLineRate, maxLineRate, maxClock int32
}

func (r *RangeLimits) bounds() bounds {
	const stepAndRounding, clockStep = 1500, 10_000
	return bounds{
		minRefresh: int32(1000*r.MinVerticalHz - stepAndRounding), maxRefresh: int32(1000*r.MaxVerticalHz + stepAndRounding),
		minLineRate: int32(1000*r.MinHorizontalKHz - stepAndRounding), maxLineRate: int32(1000*r.MaxHorizontalKHz + stepAndRounding),
		maxClock: int32(cmp.Or(r.MaxPixelClockKHz, 1<<30) + clockStep),
	}
}

// excluding returns the offset in the descriptor of a limit that a timing is beyond, or 0.
func (b *bounds) excluding(x *field.Entry) int {
	lineRate, clock := x.LineRateHz, x.ClockKHz
	if x.Has(field.YCbCr420Only) {
		lineRate /= 2
		clock /= 2
	}
	switch {
	case x.RefreshMilliHz < b.minRefresh:
		return 5
	case x.RefreshMilliHz >= b.maxRefresh:
		return 6
	case lineRate < b.minLineRate:
		return 7
	case lineRate >= b.maxLineRate:
		return 8
	case clock >= b.maxClock:
		return 9
	}
	return 0
}
