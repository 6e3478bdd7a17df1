package timing

import (
	"cmp"

	"github.com/edidd/edidd/pkg/edid/internal/standard"
)

// Standard is a 2-byte standard timing code, the first byte in the high half.
type Standard uint16

// Formula says how a display understands standard timings that are not DMTs.
// The zero value is that of EDID 1.3: GTF with its default curve.
type Formula struct {
	// Square says that aspect code 0 is 1:1, as before EDID 1.3, and not 16:10.
	Square bool
	// CVT takes the place of GTF.
	CVT bool
	// Secondary is the curve for high line rates, if there is one.
	Secondary *Curve
}

// Mode returns the DMT with that code, or else what the formula gives.
func (s Standard) Mode(f Formula) Mode {
	aspect := [4][2]int{{16, 10}, {4, 3}, {5, 4}, {16, 9}}[s>>6&3]
	if s>>6&3 == 0 && f.Square {
		aspect = [2]int{1, 1}
	}
	if mode, ok := DMT(standard.DMT(uint16(s)), SourceStandard); ok {
		return mode
	}
	width, refresh := (int(s>>8)+31)*8, float64(s&0x3f+60)
	height := width * aspect[1] / aspect[0]
	t := GTF(width, height, refresh, DefaultCurve())
	if f.CVT {
		t = CVT(width, height, refresh, Blanking{})
	} else if f.Secondary != nil && t.LineRateKHz() >= float64(f.Secondary.StartKHz) {
		t = GTF(width, height, refresh, *f.Secondary)
	}
	mode := NewMode(t, SourceStandard)
	// Two blanks are padding, and nothing is as narrow as the lowest codes.
	mode.Suspect = mode.Suspect || s == 0x2020 || width < 320
	return mode
}

// CVTCode is a 3-byte CVT code: a picture size and the rates at which it is shown.
type CVTCode [3]byte

// Modes returns the code's modes, the one at its preferred rate first.
func (c CVTCode) Modes() (modes []Mode) {
	height := (int(c[1]&0xf0)<<4 | int(c[0]) + 1) * 2
	aspect := [4][2]int{{4, 3}, {16, 9}, {16, 10}, {15, 9}}[c[1]>>2&3]
	width := height * aspect[0] / aspect[1] / 8 * 8
	preferred := [4]float64{50, 60, 75, 85}[c[2]>>5&3]
	for _, first := range []bool{true, false} {
		for i, refresh := range []float64{50, 60, 75, 85, 60} {
			if c[2]&(0x10>>i) != 0 && (refresh == preferred) == first {
				modes = append(modes, NewMode(CVT(width, height, refresh, Blanking{Reduced: i / 4}), SourceCVT))
			}
		}
	}
	return modes
}

// Blanking selects a variant of CVT. The zero value has a CRT's blanking.
type Blanking struct {
	// Reduced is the version of reduced blanking, 1 to 3, or 0.
	Reduced int
	// The rest apply to version 3. Horizontal is 80 pixels if zero, and
	// MinVerticalUS 460 microseconds.
	Horizontal    int
	MinVerticalUS int
	EarlyVSync    bool
}

func (b Blanking) minVertical() float64 {
	return float64(cmp.Or(b.MinVerticalUS, 460))
}
