package field

import "github.com/edidd/edidd/pkg/edid/timing"

// These are DisplayID's ten types of timing. CTA-861 carries three of them too.
// Nearly every figure is stored less one.

func displayIDStereo(flags byte) timing.Signal {
	return timing.Signal{Stereo: [4]timing.Stereo{1: timing.StereoAlways, 2: timing.StereoOptional}[flags>>5&3]}
}

// displayIDDetailed completes a timing whose back porches hold the whole blanking.
func displayIDDetailed(t timing.Timing, stereo byte, preferred bool) timing.Mode {
	h, v := &t.Horizontal, &t.Vertical
	h.Back, v.Back = h.Back-h.Front-h.Sync, v.Back-v.Front-v.Sync
	if t.Interlaced { // they are given for the frame
		v.Front, v.Sync, v.Back = v.Front/2, v.Sync/2, v.Back/2
	}
	mode := timing.NewMode(t, timing.SourceDisplayID)
	mode.Signal, mode.Preferred = displayIDStereo(stereo), preferred
	return mode
}

func displayIDFormula(width, height, refresh int, blanking timing.Blanking, flags byte) timing.Mode {
	mode := timing.NewMode(timing.CVT(width, height, float64(refresh), blanking), timing.SourceDisplayID)
	mode.Signal = displayIDStereo(flags)
	return mode
}

// TypeI decodes 20 bytes of type I, or of type VII, whose clock has finer steps.
func TypeI(b []byte, clockStepKHz int) timing.Mode {
	axis := func(b []byte) timing.Axis {
		return timing.Axis{Back: 1 + LE16(b), Front: 1 + LE16(b[2:])&0x7fff, SyncPositive: Bit(b[3], 7), Sync: 1 + LE16(b[4:])}
	}
	return displayIDDetailed(timing.Timing{
		PixelClockKHz: clockStepKHz * (1 + LE24(b)), Interlaced: Bit(b[3], 4),
		Width: 1 + LE16(b[4:]), Horizontal: axis(b[6:]), Height: 1 + LE16(b[12:]), Vertical: axis(b[14:]),
	}, b[3], Bit(b[3], 7))
}

// TypeVII decodes 20 bytes. From revision 2 on, the preferred bit means 4:2:0.
func TypeVII(b []byte, revision byte) timing.Mode {
	mode := TypeI(b, 1)
	if revision&7 >= 2 {
		mode.YCbCr420, mode.Preferred = mode.Preferred, false
	}
	return mode
}

// TypeII decodes 11 bytes, which count pixels in eights.
func TypeII(b []byte) timing.Mode {
	cells := func(n byte) int { return 8 * (1 + int(n)) }
	return displayIDDetailed(timing.Timing{
		PixelClockKHz: 10 * (1 + LE24(b)), Interlaced: Bit(b[3], 4),
		Width: 8 * (1 + LE16(b[4:])&0x1ff), Height: 1 + LE16(b[7:])&0xfff,
		Horizontal: timing.Axis{Back: cells(b[5] >> 1), Front: cells(b[6] >> 4), Sync: cells(b[6] & 15), SyncPositive: Bit(b[3], 3)},
		Vertical:   timing.Axis{Back: 1 + int(b[9]), Front: 1 + int(b[10]>>4), Sync: 1 + int(b[10]&15), SyncPositive: Bit(b[3], 2)},
	}, b[3], Bit(b[3], 7))
}

// TypeIII decodes 3 bytes of CVT.
func TypeIII(b []byte) timing.Mode {
	aspect := [2]int{1, 1}
	if code := b[0] & 15; code < 8 {
		aspect = [8][2]int{{1, 1}, {5, 4}, {4, 3}, {15, 9}, {16, 9}, {16, 10}, {64, 27}, {256, 135}}[code]
	}
	width := 8 * (1 + int(b[1]))
	mode := displayIDFormula(width, width*aspect[1]/aspect[0], 1+int(b[2]&0x7f), timing.Blanking{Reduced: int(b[0] >> 4 & 1)}, 0)
	mode.Preferred = Bit(b[0], 7)
	return mode
}

// AppendCodes appends the timings of type IV or VIII. The flags say which table
// the codes refer to, and how long they are.
func AppendCodes(modes []timing.Mode, flags byte, b []byte) []timing.Mode {
	lookup := [4]func(int, timing.Source) (timing.Mode, bool){timing.DMT, timing.VIC, timing.HDMIVIC}[flags>>6]
	for size := 1 + int(flags>>3&1); lookup != nil && len(b) >= size; b = b[size:] {
		code := int(b[0])
		if size == 2 {
			code = LE16(b)
		}
		if mode, ok := lookup(code, timing.SourceDisplayID); ok {
			mode.YCbCr420 = Bit(flags, 5)
			modes = append(modes, mode)
		}
	}
	return modes
}

// TypeV decodes 7 bytes of CVT with reduced blanking 2.
func TypeV(b []byte) timing.Mode {
	mode := displayIDFormula(1+LE16(b[2:]), 1+LE16(b[4:]), 1+int(b[6]), timing.Blanking{Reduced: 2}, b[0])
	mode.Preferred = Bit(b[0], 7)
	return mode
}

// TypeVI decodes 14 bytes, or 17 with the image's size.
func TypeVI(b []byte) timing.Mode {
	mode := displayIDDetailed(timing.Timing{
		PixelClockKHz: 1 + LE24(b)&0x3fffff, Interlaced: Bit(b[13], 7), Width: 1 + LE16(b[3:])&0x3fff, Height: 1 + LE16(b[5:])&0x3fff,
		Horizontal: timing.Axis{Back: 1 + int(b[7]) + int(b[9]&15)<<8, Front: 1 + int(b[8]) + int(b[9]>>4)<<8, Sync: 1 + int(b[10]), SyncPositive: Bit(b[4], 7)},
		Vertical:   timing.Axis{Back: 1 + int(b[11]), Front: 1 + int(b[12]), Sync: 1 + int(b[13]&15), SyncPositive: Bit(b[6], 7)},
	}, b[13], Bit(b[2], 7))
	if len(b) == 17 {
		mode.HeightMM = (1 + int(b[16]>>4)) * (1 + LE16(b[15:])&0xfff)
		mode.WidthMM = mode.HeightMM * int(b[14]) * 3 / 256
	}
	return mode
}

// TypeX decodes 6 to 8 bytes of CVT. Type IX is its shortest form.
func TypeX(b []byte) timing.Mode {
	var x [8]byte
	copy(x[:], b)
	blanking := timing.Blanking{}
	if formula := int(x[0] & 7); formula <= 3 {
		blanking.Reduced = formula
	}
	if steps := int(x[6] >> 2 & 7); blanking.Reduced == 3 {
		blanking.Horizontal, blanking.EarlyVSync = 80+8*steps, Bit(x[0], 3)
		if Bit(x[0], 4) {
			blanking.Horizontal = 160 + 8*[8]int{0, 1, 2, 3, 4, 5, -1, -2}[steps]
		}
		if blanking.MinVerticalUS = 460 + 35*int(x[6]>>5); Bit(x[7], 0) {
			blanking.MinVerticalUS = 300 + 20*int(x[6]>>5)
		}
	}
	mode := displayIDFormula(1+LE16(x[1:]), 1+LE16(x[3:]), 1+LE16(x[5:])&0x3ff, blanking, x[0])
	mode.YCbCr420 = Bit(x[0], 7)
	return mode
}
