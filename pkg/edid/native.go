package edid

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// NativeMode returns a mode that has the resolution of the panel itself. There
// is none for a display that does not say, such as a CRT.
func (e *EDID) NativeMode() (timing.Mode, bool) {
	list := e.contenders(new(room))
	if native := e.nativeEntry(list); native != nil {
		return asInModes(list, native), true
	}
	return timing.Mode{}, false
}

// nativeEntry returns nil if no mode is native.
func (e *EDID) nativeEntry(list []field.Entry) *field.Entry {
	preferred := firstUsable(list)
	if preferred == nil {
		return nil
	}
	if stated := e.statedEntry(list); stated != nil {
		return stated
	}
	// A panel's preferred mode is a claim to be native too. Many 4K televisions
	// call 1080p native, so the largest claim wins.
	claims := field.Native | field.Preferred.If(e.hasFixedPixels(preferred, list))
	var best *field.Entry
	for i := range list {
		x := &list[i]
		if x.Has(claims) && !x.Has(field.Suspect) && isBetterClaim(x, best) && (x.Has(field.Preferred) || e.fitsPanel(x, preferred)) {
			best = x
		}
	}
	return best
}

func pixels(x *field.Entry) int64 {
	return int64(x.Width) * int64(x.Height)
}

func isBetterClaim(x, best *field.Entry) bool {
	if best == nil {
		return true
	}
	lessInterlaced := best.Has(field.Interlaced) && !x.Has(field.Interlaced)
	return pixels(x) > pixels(best) || pixels(x) == pixels(best) && lessInterlaced
}

// statedEntry has the resolution from the blocks that exist to give it, or is nil.
func (e *EDID) statedEntry(list []field.Entry) *field.Entry {
	var width, height int
	if p := e.displayID().Parameters; p != nil {
		width, height = p.Width, p.Height
	}
	if n := e.cta().NativeResolution; n != nil {
		if m, ok := e.cta().Resolve(n.Format, e.Detailed); ok {
			width, height = m.Width, m.Height
		}
	}
	for i := 0; width > 0 && i < len(list); i++ {
		if x := &list[i]; int(x.Width) == width && int(x.Height) == height && !x.Has(field.Suspect) {
			return x
		}
	}
	return nil
}

// fitsPanel reports whether a mode has the shape of the screen, or of the
// preferred mode. The HDMI chip of a 5:4 panel calls 1080p native too.
func (e *EDID) fitsPanel(x, preferred *field.Entry) bool {
	if sameShape(x, int(preferred.Width), int(preferred.Height)) {
		return true
	}
	size, sized := e.Size()
	if !sized { // an aspect ratio in place of a size
		size = Size{WidthMM: e.Screen.WidthCM, HeightMM: e.Screen.HeightCM}
	}
	// A preferred mode of 16:10 or 21:9 is the panel's own, whatever size is stated.
	mayBeFallback := sameShape(preferred, 4, 3) || sameShape(preferred, 5, 4) || sameShape(preferred, 16, 9) || preferred.Height <= 768
	return mayBeFallback && size.HeightMM > 0 && sameShape(x, size.WidthMM, size.HeightMM)
}

// sameShape allows for a size that is rounded to centimetres. It tells 16:9 from 16:10.
func sameShape(x *field.Entry, width, height int) bool {
	const tolerance = 1.04
	a, b := float64(x.Width)*float64(height), float64(x.Height)*float64(width)
	return a < tolerance*b && b < tolerance*a
}

// lastCRTYear is about when the last desktop tubes were made.
const lastCRTYear = 2007

// hasFixedPixels tells an LCD on VGA from a CRT, which EDID does not. A tube is
// 4:3, and prefers 85 Hz, or else a smaller mode than the largest that it lists.
func (e *EDID) hasFixedPixels(preferred *field.Entry, list []field.Entry) bool {
	const beyondLCDsMilliHz = 80_000
	isWide := 10*preferred.Width >= 15*preferred.Height
	switch {
	case e.Input.Digital:
		return true
	case preferred.RefreshMilliHz >= beyondLCDsMilliHz:
		return e.Year > lastCRTYear && isWide
	case isWide, e.Year > lastCRTYear:
		return true
	}
	return !slices.ContainsFunc(list, func(x field.Entry) bool { return !x.Has(field.Suspect) && pixels(&x) > pixels(preferred) })
}
