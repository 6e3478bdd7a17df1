package field

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/timing"
)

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

// RoomForDetailed grows modes, once, by the detailed timings among the descriptors.
func RoomForDetailed(modes []timing.Mode, descriptors []byte) []timing.Mode {
	count := 0
	for at := 0; at < len(descriptors); at += DescriptorSize {
		if IsDetailed(descriptors[at:]) {
			count++
		}
	}
	if modes == nil && count > 0 {
		return make([]timing.Mode, 0, count)
	}
	return slices.Grow(modes, count)
}

// AppendDetailed appends an 18-byte detailed timing, unless it is only filler.
func (c *Context) AppendDetailed(modes []timing.Mode, b []byte) []timing.Mode {
	more := slices.Grow(modes, 1)[:len(modes)+1]
	m := &more[len(modes)]
	readDetailed(m, (*[DescriptorSize]byte)(b))
	if c.Check(!m.Suspect, ruleTimingImpossible, b) {
		c.Check(m.Horizontal.Sync > 0 && m.Vertical.Sync > 0 && m.Horizontal.Back >= 0 && m.Vertical.Back >= 0, ruleTimingSync, b[8:])
		c.Check(b[17]&0x61 != 0x01, ruleTimingStereo, b[17:])
	} else if m.PixelClockKHz < 10_000 || m.Width == 0 || m.Height == 0 { // old monitors fill with 01h
		*m = timing.Mode{}
		return modes
	}
	return more
}

func readDetailed(m *timing.Mode, b *[DescriptorSize]byte) {
	wide := func(low, high byte) int { return int(high)<<8 | int(low) }
	h, v := &m.Horizontal, &m.Vertical
	m.Source = timing.SourceDetailed
	m.PixelClockKHz, m.Width, m.Height = 10*wide(b[0], b[1]), wide(b[2], b[4]>>4), wide(b[5], b[7]>>4)
	h.Front, h.Sync, h.Border = wide(b[8], b[11]>>6), wide(b[9], b[11]>>4&3), int(b[15])
	v.Front, v.Sync, v.Border = int(b[10]>>4|b[11]>>2&3<<4), int(b[10]&15|b[11]&3<<4), int(b[16])
	hBlank, vBlank := wide(b[3], b[4]&15), wide(b[6], b[7]&15)
	h.Back = hBlank - h.Front - h.Sync - 2*h.Border // borders are part of the blanking
	v.Back = vBlank - v.Front - v.Sync - 2*v.Border
	m.WidthMM, m.HeightMM = wide(b[12], b[14]>>4), wide(b[13], b[14]&15)
	flags := b[17]
	if m.Interlaced = Bit(flags, 7); m.Interlaced {
		m.Height *= 2
	}
	m.Signal.Sync, m.Signal.Stereo = timing.SyncAnalogComposite+timing.Sync(flags>>3&3), timing.Stereo(max(flags>>4&6|flags&1, 1)-1)
	switch m.Signal.Sync {
	case timing.SyncSeparate:
		v.SyncPositive, h.SyncPositive = Bit(flags, 2), Bit(flags, 1)
	case timing.SyncDigitalComposite:
		m.Signal.Serrated, h.SyncPositive = Bit(flags, 2), Bit(flags, 1)
	default:
		m.Signal.Serrated, m.Signal.SyncOnAllColors = Bit(flags, 2), Bit(flags, 1)
	}
	m.Suspect = !m.Possible()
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
