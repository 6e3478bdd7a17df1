// Package timing holds video timings: the tables of VESA and CTA, the GTF and
// CVT formulas, and the codes by which an EDID refers to them.
package timing

import (
	"fmt"
	"math"
)

// Timing is a video signal. Horizontal figures are in pixels and vertical ones
// in lines. An interlaced timing has the height of a frame, and the vertical
// porches of one field.
type Timing struct {
	Width         int  `json:"width"`
	Height        int  `json:"height"`
	Interlaced    bool `json:"interlaced"`
	PixelClockKHz int  `json:"pixel_clock_khz"`
	Horizontal    Axis `json:"horizontal"`
	Vertical      Axis `json:"vertical"`

	// evenFields says that the fields of an interlaced frame share no line.
	evenFields bool
}

// Axis is what surrounds the picture in one direction. A monitor that states
// a sync beyond its blanking has a negative back porch.
type Axis struct {
	Front int `json:"front_porch"`
	Sync  int `json:"sync"`
	Back  int `json:"back_porch"`
	// Border is on each side of the picture.
	Border       int  `json:"border,omitempty"`
	SyncPositive bool `json:"sync_positive"`
}

// Blanking is the whole of the axis but the picture.
func (a Axis) Blanking() int {
	return a.Front + a.Sync + a.Back + 2*a.Border
}

// LineRateKHz is the horizontal frequency.
func (t Timing) LineRateKHz() float64 {
	return ratio(float64(t.PixelClockKHz), float64(t.Width+t.Horizontal.Blanking()))
}

// RefreshHz is the rate of frames, or of fields if the timing is interlaced.
func (t Timing) RefreshHz() float64 {
	return t.refreshHz()
}

// refreshHz adds up the blanking itself, since Axis.Blanking would copy each axis.
func (t *Timing) refreshHz() float64 {
	h, v := &t.Horizontal, &t.Vertical
	blankLines := v.Front + v.Sync + v.Back + 2*v.Border
	lines := float64(t.Height + blankLines)
	if t.Interlaced {
		lines = float64(t.Height/2 + blankLines)
		if !t.evenFields {
			lines += 0.5
		}
	}
	return ratio(1000*float64(t.PixelClockKHz), lines*float64(t.Width+h.Front+h.Sync+h.Back+2*h.Border))
}

// Possible reports whether some display could show the timing.
func (t *Timing) Possible() bool {
	refresh := t.refreshHz()
	return t.Width >= 64 && t.Height >= 64 && refresh >= 10 && refresh <= 1500
}

// RefreshMilliHz is RefreshHz as a whole number, for comparing.
func (t Timing) RefreshMilliHz() int {
	return int(math.Round(min(1000*t.RefreshHz(), math.MaxInt32)))
}

// String gives the form "1920x1080i 60.00 Hz".
func (t Timing) String() string {
	scan := ""
	if t.Interlaced {
		scan = "i"
	}
	return fmt.Sprintf("%dx%d%s %.2f Hz", t.Width, t.Height, scan, t.RefreshHz())
}

func ratio(a, b float64) float64 {
	if b <= 0 {
		return 0
	}
	return a / b
}
