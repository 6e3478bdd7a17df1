package edid

import (
	"cmp"
	"slices"

	"github.com/edidd/edidd/pkg/edid/timing"
)

// ListedModes returns every timing that the EDID lists, repeats and suspect
// ones too, in the standards' order of priority: the preferred ones, the other
// detailed timings, CVT codes, CTA-861's formats, standard timings, and the
// established timings from the largest down.
func (e *EDID) ListedModes() []timing.Mode {
	vtb := cmp.Or(e.VTB, &VTB{})
	modes := slices.Concat(e.Detailed, e.cta().Detailed, vtb.Detailed)
	for n := range modes[:min(e.cta().NativeDetailed, len(modes))] {
		modes[n].Native = true
	}
	if len(e.Detailed) > 0 && e.Features.PreferredTiming {
		modes[0].Preferred, modes[0].Native = true, modes[0].Native || e.Features.PreferredIsNative
	}
	modes = append(modes, e.displayID().Timings...)
	for _, code := range slices.Concat(e.CVTCodes, vtb.CVTCodes) {
		modes = append(modes, code.Modes()...)
	}
	modes = append(modes, e.cta().Modes()...)
	for _, code := range slices.Concat(e.Standard, vtb.Standard) {
		modes = append(modes, code.Mode(e.formula()))
	}
	established := e.Established.Modes()
	slices.SortStableFunc(established, largestFirst)
	return e.preferredFirst(append(modes, established...))
}

// preferredFirst lets CTA-861's preference block, where there is one, go before
// the timings that are marked as preferred.
func (e *EDID) preferredFirst(modes []timing.Mode) []timing.Mode {
	var front []timing.Mode
	for _, r := range e.cta().Preference {
		wanted, _ := e.cta().Resolve(r, e.Detailed)
		if at := slices.IndexFunc(modes, func(m timing.Mode) bool { return m.Timing == wanted.Timing }); at >= 0 {
			modes[at].Preferred = true
			front, modes = append(front, modes[at]), slices.Delete(modes, at, at+1)
		}
	}
	for _, preferred := range []bool{true, false} {
		for _, m := range modes {
			if m.Preferred == preferred {
				front = append(front, m)
			}
		}
	}
	return front
}

func largestFirst(a, b timing.Mode) int {
	if larger := b.Width*b.Height - a.Width*a.Height; larger != 0 {
		return larger
	}
	return b.RefreshMilliHz() - a.RefreshMilliHz()
}

func (e *EDID) formula() timing.Formula {
	f := timing.Formula{Square: !e.since(3)}
	if r := e.RangeLimits; r != nil {
		f.CVT, f.Secondary = r.CVT != nil && e.since(4), r.SecondaryGTF
	}
	return f
}

// Modes returns the modes that a person can choose from, in order of priority:
// ListedModes without the suspect ones, and with each size and rate once.
func (e *EDID) Modes() []timing.Mode {
	type key struct {
		width, height, refresh int
		interlaced             bool
	}
	var modes []timing.Mode
	places := map[key]int{}
	for _, m := range e.ListedModes() {
		k := key{width: m.Width, height: m.Height, refresh: (m.RefreshMilliHz() + 5) / 10, interlaced: m.Interlaced}
		if at, seen := places[k]; seen {
			first := &modes[at]
			first.Native, first.YCbCr420 = first.Native || m.Native, first.YCbCr420 || m.YCbCr420
			first.YCbCr420Only = first.YCbCr420Only && m.YCbCr420Only
		} else if !m.Suspect {
			places[k], modes = len(modes), append(modes, m)
		}
	}
	return modes
}

// PreferredMode returns the mode that gives the best picture, which is the
// first of Modes. There is none if the EDID lists no usable mode.
func (e *EDID) PreferredMode() (timing.Mode, bool) {
	modes := e.Modes()
	if len(modes) == 0 {
		return timing.Mode{}, false
	}
	return modes[0], true
}

// NativeMode returns a mode that has the resolution of the panel itself. There
// is none for a display that does not say, such as a CRT.
func (e *EDID) NativeMode() (timing.Mode, bool) {
	modes := e.Modes()
	width, height := e.statedResolution()
	if at := slices.IndexFunc(modes, func(m timing.Mode) bool { return m.Width == width && m.Height == height }); at >= 0 {
		return modes[at], true
	}
	// Many 4K televisions call 1080p native, so the largest claim wins. On a
	// digital input the preferred mode is one.
	var best timing.Mode
	for _, m := range modes {
		larger := m.Width*m.Height - best.Width*best.Height
		if (m.Native || m.Preferred && e.Input.Digital) && (larger > 0 || larger == 0 && best.Interlaced && !m.Interlaced) {
			best = m
		}
	}
	return best, best.Width > 0
}

// statedResolution is the native resolution from the blocks that exist to give it.
func (e *EDID) statedResolution() (width, height int) {
	if n := e.cta().NativeResolution; n != nil {
		if m, ok := e.cta().Resolve(n.Format, e.Detailed); ok {
			return m.Width, m.Height
		}
	}
	if p := e.displayID().Parameters; p != nil {
		return p.Width, p.Height
	}
	return 0, 0
}
