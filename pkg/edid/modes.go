package edid

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/timing"
)

// ListedModes returns every timing that the EDID lists, repeats and suspect
// ones too, in the standards' order of priority: detailed timings, CVT codes,
// standard timings, and the established timings from the largest down.
func (e *EDID) ListedModes() []timing.Mode {
	modes := slices.Clone(e.Detailed)
	if len(modes) > 0 && e.Features.PreferredTiming {
		modes[0].Preferred, modes[0].Native = true, e.Features.PreferredIsNative
	}
	for _, code := range e.CVTCodes {
		modes = append(modes, code.Modes()...)
	}
	for _, code := range e.Standard {
		modes = append(modes, code.Mode(e.formula()))
	}
	established := e.Established.Modes()
	slices.SortStableFunc(established, largestFirst)
	return append(modes, established...)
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
