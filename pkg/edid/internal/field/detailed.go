package field

import "github.com/edidd/edidd/pkg/edid/timing"

// DescriptorSize is the length of a detailed timing or a display descriptor.
const DescriptorSize = 18

var (
	ruleTimingImpossible = Error("timing-impossible", "E-EDID 1.3, 3.10.2", "a detailed timing describes a picture that no display could show")
	ruleTimingSync       = Error("timing-sync", "E-EDID 1.3, 3.12", "a detailed timing's sync is missing, or does not fit in its blanking")
	ruleTimingStereo     = Warning("timing-stereo-reserved", "E-EDID 1.3, appendix B, E4", "a detailed timing without stereo has the reserved bit 0 set")
	ruleStandardUnused   = Error("standard-timing-unused", "E-EDID 1.3, 3.9", "an unused standard timing is not 01h 01h")
	ruleCVTCode          = Error("cvt-code", "E-EDID 1.4, 3.10.3.8", "a CVT code has reserved bits set, or lacks its preferred rate")
)

// IsDetailed tells a detailed timing from a display descriptor.
func IsDetailed(b []byte) bool {
	return b[0] != 0 || b[1] != 0
}

// AppendDetailed appends an 18-byte detailed timing, unless it is only filler.
func (c *Context) AppendDetailed(modes []timing.Mode, b []byte) []timing.Mode {
	_ = b[DescriptorSize-1]
	wide := func(low, high byte) int { return int(high)<<8 | int(low) }
	t := timing.Timing{
		PixelClockKHz: 10 * LE16(b), Width: wide(b[2], b[4]>>4), Height: wide(b[5], b[7]>>4), Interlaced: Bit(b[17], 7),
		Horizontal: timing.Axis{Front: wide(b[8], b[11]>>6), Sync: wide(b[9], b[11]>>4&3), Border: int(b[15])},
		Vertical:   timing.Axis{Front: int(b[10]>>4 | b[11]>>2&3<<4), Sync: int(b[10]&15 | b[11]&3<<4), Border: int(b[16])},
	}
	h, v := &t.Horizontal, &t.Vertical
	h.Back, v.Back = wide(b[3], b[4]&15)-h.Blanking(), wide(b[6], b[7]&15)-v.Blanking() // borders are part of the blanking
	if t.Interlaced {
		t.Height *= 2
	}
	signal := timing.Signal{Sync: timing.SyncAnalogComposite + timing.Sync(b[17]>>3&3), Stereo: timing.Stereo(max(b[17]>>4&6|b[17]&1, 1) - 1)}
	switch digital, separate := Bit(b[17], 4), Bit(b[17], 3); {
	case digital && separate:
		v.SyncPositive, h.SyncPositive = Bit(b[17], 2), Bit(b[17], 1)
	case digital:
		signal.Serrated, h.SyncPositive = Bit(b[17], 2), Bit(b[17], 1)
	default:
		signal.Serrated, signal.SyncOnAllColors = Bit(b[17], 2), Bit(b[17], 1)
	}
	mode := timing.NewMode(t, timing.SourceDetailed)
	mode.WidthMM, mode.HeightMM, mode.Signal = wide(b[12], b[14]>>4), wide(b[13], b[14]&15), signal
	if c.Check(!mode.Suspect, ruleTimingImpossible, b) {
		c.Check(h.Sync > 0 && v.Sync > 0 && h.Back >= 0 && v.Back >= 0, ruleTimingSync, b[8:])
		c.Check(b[17]&0x61 != 0x01, ruleTimingStereo, b[17:])
	} else if t.PixelClockKHz < 10_000 || t.Width == 0 || t.Height == 0 { // old monitors fill with 01h
		return modes
	}
	return append(modes, mode)
}

// AppendStandard appends the standard timing codes in b that are in use.
func (c *Context) AppendStandard(codes []timing.Standard, b []byte) []timing.Standard {
	for ; len(b) >= 2; b = b[2:] {
		if b[0] <= 1 {
			c.Check(b[0] == 1 && b[1] == 1, ruleStandardUnused, b)
			continue
		}
		if codes == nil {
			codes = make([]timing.Standard, 0, len(b)/2)
		}
		codes = append(codes, timing.Standard(b[0])<<8|timing.Standard(b[1]))
	}
	return codes
}

// AppendCVT appends the 3-byte CVT codes in b that are in use.
func (c *Context) AppendCVT(codes []timing.CVTCode, b []byte) []timing.CVTCode {
	for ; len(b) >= 3; b = b[3:] {
		if !Zero(b[:3]) {
			preferredRates := [4]byte{0x10, 0x09, 0x04, 0x02}[b[2]>>5&3]
			c.Check(b[1]&3 == 0 && !Bit(b[2], 7) && b[2]&preferredRates != 0, ruleCVTCode, b)
			codes = append(codes, timing.CVTCode(b))
		}
	}
	return codes
}
