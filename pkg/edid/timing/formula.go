package timing

import (
	"cmp"
	"math"
)

// Both formulas give a CRT this long for vertical sync and back porch, and
// count pixels in cells of eight. Times are in microseconds.
const (
	minSyncAndBack = 550
	cell           = 8
	// minBack is the least vertical back porch of CVT.
	minBack = 6
)

// Curve is the blanking curve of GTF.
type Curve struct {
	// StartKHz is the line rate from which a secondary curve applies.
	StartKHz int     `json:"start_khz"`
	C        float64 `json:"c"`
	M        float64 `json:"m"`
	K        float64 `json:"k"`
	J        float64 `json:"j"`
}

// DefaultCurve returns the curve that applies unless a display gives another.
func DefaultCurve() Curve {
	return Curve{C: 40, M: 600, K: 128, J: 20}
}

// dutyCycle is the share of a line that is blanking, in percent.
func (c Curve) dutyCycle(linePeriod float64) float64 {
	return (c.C-c.J)*c.K/256 + c.J - c.K/256*c.M*linePeriod/1000
}

// linePeriod estimates how long a line takes if blanking takes the given time.
// It stays positive for a rate at which no time is left.
func linePeriod(refreshHz, blanking float64, lines int) float64 {
	return max(1e6/max(refreshHz, 1)-blanking, 1) / float64(max(lines, 1))
}

// GTF calculates a progressive timing by VESA's Generalized Timing Formula.
func GTF(width, height int, refreshHz float64, curve Curve) Timing {
	const vFront, vSync = 1, 3
	syncAndBack := int(math.Round(minSyncAndBack / linePeriod(refreshHz, minSyncAndBack, height+vFront)))
	period := linePeriod(refreshHz, 0, height+vFront+syncAndBack)
	duty := min(curve.dutyCycle(period), 99)
	blank := int(math.Round(float64(width)*duty/(100-duty)/(2*cell))) * 2 * cell
	total := float64(width + blank)
	hSync := int(math.Round(total*0.08/cell)) * cell
	secondary := curve != DefaultCurve() // the polarities tell the monitor which curve is in use
	return Timing{
		Width: width, Height: height, PixelClockKHz: kiloHertz(math.Round(total / period * 1000)),
		Horizontal: Axis{Front: blank/2 - hSync, Sync: hSync, Back: blank / 2, SyncPositive: secondary},
		Vertical:   Axis{Front: vFront, Sync: vSync, Back: syncAndBack - vSync, SyncPositive: !secondary},
	}
}

// CVT calculates a progressive timing by VESA's Coordinated Video Timings.
func CVT(width, height int, refreshHz float64, blanking Blanking) Timing {
	if blanking.Reduced != 0 {
		return reducedCVT(width, height, refreshHz, blanking)
	}
	const vFront = 3
	vSync := aspectSync(width, height)
	period := linePeriod(refreshHz, minSyncAndBack, height+vFront)
	syncAndBack := max(int(minSyncAndBack/period)+1, vSync+minBack)
	duty := max(DefaultCurve().dutyCycle(period), 20)
	blank := int(float64(width)*duty/(100-duty)/(2*cell)) * 2 * cell
	total := float64(width + blank)
	hSync := int(total*0.08/cell) * cell
	return Timing{
		Width: width, Height: height, PixelClockKHz: kiloHertz(math.Floor(total/period*4) * 250),
		Horizontal: Axis{Front: blank/2 - hSync, Sync: hSync, Back: blank / 2},
		Vertical:   Axis{Front: vFront, Sync: vSync, Back: syncAndBack - vSync, SyncPositive: true},
	}
}

func reducedCVT(width, height int, refreshHz float64, b Blanking) Timing {
	if b.Reduced == 3 {
		refreshHz *= 1.00035 // the tolerance of clocks must not take it below the nominal rate
	}
	lines := int(b.minVertical()/linePeriod(refreshHz, b.minVertical(), height)) + 1
	h := Axis{Front: 8, Sync: 32, Back: cmp.Or(b.Horizontal, 80) - 40, SyncPositive: true}
	v := Axis{Sync: 8, Back: minBack}
	if b.Reduced == 1 {
		h.Front, h.Back = 48, 80
		v.Front, v.Sync = 3, aspectSync(width, height)
		v.Back = max(lines-v.Front-v.Sync, minBack)
	} else {
		if lines = max(lines, 1+v.Sync+minBack); b.EarlyVSync {
			v.Back = min(lines/2, lines-v.Sync-1)
		}
		v.Front = lines - v.Sync - v.Back
	}
	clock := refreshHz * float64(width+h.Blanking()) * float64(height+v.Blanking()) / 1000
	switch b.Reduced {
	case 1:
		clock = math.Floor(clock/250) * 250
	case 3:
		clock = math.Ceil(clock/250) * 250
	}
	return Timing{Width: width, Height: height, PixelClockKHz: kiloHertz(clock), Horizontal: h, Vertical: v}
}

// aspectSync is the width of the vertical sync, by which CVT signals the aspect ratio.
func aspectSync(width, height int) int {
	for _, a := range [...]struct{ x, y, lines int }{{4, 3, 4}, {16, 9, 5}, {16, 10, 6}, {5, 4, 7}, {15, 9, 7}} {
		if height*a.x/a.y/cell == width/cell {
			return a.lines
		}
	}
	return 10
}

// kiloHertz keeps an absurd clock within an int of 32 bits.
func kiloHertz(clock float64) int {
	return int(min(clock, math.MaxInt32))
}
