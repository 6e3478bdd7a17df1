package edid

import (
	"cmp"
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
	return diagonal(s.WidthMM, s.HeightMM) / 25.4
}

func diagonal(width, height int) float64 {
	return math.Sqrt(float64(width)*float64(width) + float64(height)*float64(height))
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
	if size := e.extensionSize(); size.plausible() {
		return size, true
	}
	perCM := 10
	if h := e.cta().HDMI; h != nil && h.ImageSize == "aspect-ratio" {
		return Size{}, false
	} else if h != nil && h.ImageSize == "fifths" {
		perCM = 50
	}
	screen := Size{WidthMM: perCM * e.Screen.WidthCM, HeightMM: perCM * e.Screen.HeightCM}
	var image Size
	var shape float64
	if len(e.Detailed) > 0 && !e.Detailed[0].Suspect {
		m := e.Detailed[0]
		image, shape = Size{WidthMM: m.WidthMM, HeightMM: m.HeightMM}, float64(m.Width)/float64(m.Height)
	}
	// distortion is how far from square a size would make the pixels, from 1 up.
	distortion := func(s Size) float64 {
		ratio := float64(s.WidthMM) / float64(s.HeightMM) / shape
		return max(ratio, 1/ratio)
	}
	const notably = 1.105
	switch {
	case !image.plausible() && !screen.plausible():
		return Size{}, false
	case !image.plausible():
		return screen, true
	case !screen.plausible():
		return image, true
	// The timing has millimetres, but is more often copied from another model.
	case math.Abs(image.DiagonalInches()/screen.DiagonalInches()-1) < 0.1 && distortion(image) < distortion(screen)*notably,
		distortion(image)*notably < distortion(screen):
		return image, true
	}
	return screen, true
}

// extensionSize is the size from the extensions, which have room for any.
func (e *EDID) extensionSize() Size {
	rounded := func(width, height float64) Size {
		return Size{WidthMM: int(math.Round(width)), HeightMM: int(math.Round(height))}
	}
	if n := e.cta().NativeResolution; n != nil && n.WidthMM > 0 {
		return rounded(n.WidthMM, n.HeightMM)
	}
	if p := e.displayID().Parameters; p != nil {
		return rounded(p.WidthMM, p.HeightMM)
	}
	return Size{}
}

// DPI returns the density of the panel's pixels, or 0 if its size is not known.
func (e *EDID) DPI() float64 {
	size, sized := e.Size()
	if !sized {
		return 0
	}
	list := e.contenders(new(room))
	var mode struct{ Width, Height int }
	if x := cmp.Or(e.nativeEntry(list), firstUsable(list)); x != nil {
		mode.Width, mode.Height = int(x.Width), int(x.Height)
	}
	if t := e.Tile(); t != nil && t.SingleEnclosure && t.Columns*t.Rows > 1 {
		// The size is that of the whole display, unless it has the shape of one tile.
		shape := float64(size.WidthMM) / float64(size.HeightMM) * float64(t.Height) / float64(t.Width)
		if mode.Width, mode.Height = t.Width, t.Height; math.Abs(shape-1) > 0.1 || t.Columns == t.Rows {
			mode.Width, mode.Height = t.Width*t.Columns, t.Height*t.Rows
		}
	}
	return diagonal(mode.Width, mode.Height) / size.DiagonalInches()
}
