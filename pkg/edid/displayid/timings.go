package displayid

import (
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

func (p *Parser) parseTimings(b block) {
	// Later revisions say how many bytes each descriptor has gained.
	switch extra := int(b.flags >> 4 & 7); b.tag {
	case 0x03:
		p.descriptors(b, 20, func(x []byte) timing.Mode { return field.TypeI(x, 10) })
	case 0x04:
		p.descriptors(b, 11, field.TypeII)
	case 0x05:
		p.descriptors(b, 3, field.TypeIII)
	case 0x06:
		p.Info.Timings = field.AppendCodes(p.Info.Timings, b.flags&0xc0, b.data)
	case 0x07:
		p.bitmap(b.data, 10, timing.DMT)
	case 0x08:
		p.bitmap(b.data, 8, timing.VIC)
	case 0x11:
		p.descriptors(b, 7, field.TypeV)
	case 0x13:
		p.parseTypeVI(b)
	case 0x22:
		p.descriptors(b, 20+extra, func(x []byte) timing.Mode { return field.TypeVII(x, b.flags) })
	case 0x23:
		p.Info.Timings = field.AppendCodes(p.Info.Timings, b.flags, b.data)
	case 0x24:
		p.descriptors(b, 6, field.TypeX)
	case 0x2a:
		p.descriptors(b, 6+extra, field.TypeX)
	}
}

func (p *Parser) descriptors(b block, size int, decode func([]byte) timing.Mode) {
	p.Check(len(b.data)%size == 0, ruleShort, b.header[2:])
	for x := b.data; len(x) >= size; x = x[size:] {
		p.Info.Timings = append(p.Info.Timings, decode(x[:size]))
	}
}

// bitmap lists the timings whose bits are set; bit 0 is the code 1.
func (p *Parser) bitmap(x []byte, size int, lookup func(int, timing.Source) (timing.Mode, bool)) {
	for n := range 8 * min(len(x), size) {
		if field.Bit(x[n/8], n%8) {
			if mode, ok := lookup(n+1, timing.SourceDisplayID); ok {
				p.Info.Timings = append(p.Info.Timings, mode)
			}
		}
	}
}

func (p *Parser) parseTypeVI(b block) {
	for x := b.data; len(x) > 0; {
		size := 14
		if len(x) > 2 && field.Bit(x[2], 6) {
			size = 17
		}
		if !p.Check(len(x) >= size, ruleShort, b.header[2:]) {
			return
		}
		p.Info.Timings, x = append(p.Info.Timings, field.TypeVI(x[:size])), x[size:]
	}
}

// Range is a span of timings that the display can follow.
type Range struct {
	MinClockKHz   int `json:"min_pixel_clock_khz"`
	MaxClockKHz   int `json:"max_pixel_clock_khz"`
	MinVerticalHz int `json:"min_vertical_hz"`
	MaxVerticalHz int `json:"max_vertical_hz"`
	// Seamless says that the rate can change from frame to frame.
	Seamless bool `json:"seamless,omitempty"`

	// The rest is stated in version 1.
	MinHorizontalKHz int      `json:"min_horizontal_khz,omitempty"`
	MaxHorizontalKHz int      `json:"max_horizontal_khz,omitempty"`
	MinHBlank        int      `json:"min_horizontal_blanking,omitempty"`
	MinVBlank        int      `json:"min_vertical_blanking,omitempty"`
	Features         []string `json:"features,omitempty"`
}

func (p *Parser) parseRange(b block) {
	switch x := b.data; {
	case b.tag == 0x09 && p.long(b, 15):
		p.Info.Ranges = append(p.Info.Ranges, Range{
			MinClockKHz: 10 * (1 + field.LE24(x)), MaxClockKHz: 10 * (1 + field.LE24(x[3:])),
			MinHorizontalKHz: int(x[6]), MaxHorizontalKHz: int(x[7]), MinHBlank: field.LE16(x[8:]),
			MinVerticalHz: int(x[10]), MaxVerticalHz: int(x[11]), MinVBlank: field.LE16(x[12:]),
			Features: field.Listed(int(x[14]>>4), "discrete-frequency", "cvt-reduced-blanking", "cvt", "interlaced"),
		})
	case b.tag == 0x25 && p.long(b, 9):
		r := Range{
			MinClockKHz: 1 + field.LE24(x), MaxClockKHz: 1 + field.LE24(x[3:]),
			MinVerticalHz: int(x[6]), MaxVerticalHz: int(x[7]), Seamless: field.Bit(x[8], 7),
		}
		if b.flags&7 > 0 {
			r.MaxVerticalHz += int(x[8]&3) << 8
		}
		p.Info.Ranges = append(p.Info.Ranges, r)
	}
}

// AdaptiveSync is a range of variable refresh.
type AdaptiveSync struct {
	MinHz int `json:"min_hz"`
	MaxHz int `json:"max_hz"`
	// Native says that the panel does this without repeating frames.
	Native bool `json:"native,omitempty"`
	// Adaptive says that each frame may last differently, and not only the average.
	Adaptive bool `json:"adaptive,omitempty"`
	Seamless bool `json:"seamless,omitempty"`
	// A frame may last this much more or less than the one before; 0 is no limit.
	MaxIncreaseMS float64 `json:"max_increase_ms,omitempty"`
	MaxDecreaseMS float64 `json:"max_decrease_ms,omitempty"`
}

func (p *Parser) parseAdaptiveSync(b block) {
	size := 6 + int(b.flags>>4&7)
	p.Check(len(b.data)%size == 0, ruleShort, b.header[2:])
	for x := b.data; len(x) >= size; x = x[size:] {
		p.Info.AdaptiveSync = append(p.Info.AdaptiveSync, AdaptiveSync{
			MinHz: int(x[2]), MaxHz: 1 + field.LE16(x[3:])&0x3ff, Native: field.Bit(x[0], 0), Adaptive: x[0]>>2&3 == 1,
			Seamless: !field.Bit(x[0], 4), MaxIncreaseMS: float64(x[1]) / 4, MaxDecreaseMS: float64(x[5]) / 4,
		})
	}
}
