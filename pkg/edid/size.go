package edid

import (
	"math"
	"slices"
)

// Size is the size of the picture.
type Size struct {
	WidthMM  int `json:"width_mm"`
	HeightMM int `json:"height_mm"`
}

// DiagonalInches returns the figure by which displays are sold.
func (s Size) DiagonalInches() float64 {
	return math.Hypot(float64(s.WidthMM), float64(s.HeightMM)) / 25.4
}

// aspectRatios are what projectors and televisions state in place of a size.
var aspectRatios = []Size{
	{16, 9}, {160, 90}, {1600, 900}, {16, 10}, {160, 100}, {1600, 1000}, {4, 3}, {40, 30},
}

func (s Size) plausible() bool {
	short, long := min(s.WidthMM, s.HeightMM), max(s.WidthMM, s.HeightMM)
	return short >= 20 && long <= 6*short && !slices.Contains(aspectRatios, s)
}

// Size returns the true size of the picture. There is none for a projector, or
// where the EDID has only zeros or an aspect ratio.
func (e *EDID) Size() (Size, bool) {
	screen := Size{WidthMM: 10 * e.Screen.WidthCM, HeightMM: 10 * e.Screen.HeightCM}
	var image Size
	var shape float64
	if len(e.Detailed) > 0 && !e.Detailed[0].Suspect {
		m := e.Detailed[0]
		image, shape = Size{WidthMM: m.WidthMM, HeightMM: m.HeightMM}, float64(m.Width)/float64(m.Height)
	}
	// distortion is how far from square a size would make the pixels.
	distortion := func(s Size) float64 { return math.Abs(math.Log(float64(s.WidthMM) / float64(s.HeightMM) / shape)) }
	switch {
	case !image.plausible() && !screen.plausible():
		return Size{}, false
	case !image.plausible():
		return screen, true
	case !screen.plausible():
		return image, true
	// The timing has millimetres, but is more often copied from another model.
	case math.Abs(image.DiagonalInches()/screen.DiagonalInches()-1) < 0.1 && distortion(image) < distortion(screen)+0.1,
		distortion(image)+0.1 < distortion(screen):
		return image, true
	}
	return screen, true
}
