package edid

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/cta"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// room holds the list of nearly every display, on the stack.
type room [72]field.Entry

// appendListed lists every timing by its kind: detailed timings, CVT codes,
// CTA-861's formats, standard timings, and established timings.
func (e *EDID) appendListed(list []field.Entry) []field.Entry {
	return e.appendUnmarked(e.appendMarked(list))
}

// appendMarked adds the kinds of timing that can be preferred or native.
func (e *EDID) appendMarked(list []field.Entry) []field.Entry {
	vtb, ce := e.vtb(), e.cta()
	list = field.AppendEntries(list, e.Detailed)
	list = field.AppendEntries(list, ce.Detailed)
	list = field.AppendEntries(list, vtb.Detailed)
	for n := range min(ce.NativeDetailed, len(list)) {
		list[n].Marks |= field.Native
	}
	if len(e.Detailed) > 0 && e.Features.PreferredTiming {
		list[0].Marks |= field.Preferred | field.Native.If(e.Features.PreferredIsNative)
	}
	list = field.AppendEntries(list, e.displayID().Timings)
	for _, codes := range [...][]timing.CVTCode{e.CVTCodes, vtb.CVTCodes} {
		for _, code := range codes {
			list = field.AppendEntries(list, code.Modes())
		}
	}
	return cta.AppendEntries(list, ce)
}

func (e *EDID) appendUnmarked(list []field.Entry) []field.Entry {
	formula := e.formula()
	for _, codes := range [...][]timing.Standard{e.Standard, e.vtb().Standard} {
		for _, code := range codes {
			list = append(list, field.StandardEntry(code, formula))
		}
	}
	return field.AppendEstablished(list, e.Established)
}

func (e *EDID) formula() timing.Formula {
	f := timing.Formula{Square: !e.since(3)}
	if r := e.RangeLimits; r != nil {
		f.CVT = r.CVT != nil && e.since(4)
		f.Secondary = r.SecondaryGTF
	}
	return f
}

// byPriority lists every timing with the preferred ones first. CTA-861's
// preference block goes before the timings that are only marked as preferred.
func (e *EDID) byPriority(space *room) []field.Entry {
	list := e.appendListed(space[:0])
	front := 0
	for _, reference := range e.cta().Preference {
		wanted, _ := e.cta().Resolve(reference, e.Detailed)
		if at := slices.IndexFunc(list[front:], func(x field.Entry) bool { return x.Mode.Timing == wanted.Timing }); at >= 0 {
			moveToFront(list[front:], at)
			list[front].Marks |= field.Preferred
			front++
		}
	}
	for at := front; at < len(list); at++ {
		if list[at].Has(field.Preferred) {
			moveToFront(list[front:], at-front)
			front++
		}
	}
	return list
}

// contenders is byPriority for the choice of one mode. On most displays the
// standard and established timings have no say in that, and are left out.
func (e *EDID) contenders(space *room) []field.Entry {
	ce := e.cta()
	mayReferToAny := len(ce.Preference) > 0 || len(ce.Video420) > 0 || ce.NativeResolution != nil || e.DisplayID != nil
	if e.Input.Digital && !mayReferToAny {
		if list := e.appendMarked(space[:0]); len(list) > 0 && list[0].Marks&(field.Preferred|field.Suspect) == field.Preferred {
			return list
		}
	}
	return e.byPriority(space)
}

func moveToFront(list []field.Entry, at int) {
	moved := list[at]
	copy(list[1:], list[:at])
	list[0] = moved
}

// ListedModes returns every timing that the EDID lists, repeats and suspect
// ones too, in the standards' order of priority: the preferred ones, the other
// detailed timings, CVT codes, CTA-861's formats, standard timings, and the
// established timings from the largest down.
func (e *EDID) ListedModes() []timing.Mode {
	return field.ModesOf(e.byPriority(new(room)))
}

// choice is the same for the modes that a person could not tell apart: by size,
// scan, and rate to a hundredth of a hertz.
type choice uint64

func choiceOf(x *field.Entry) choice {
	rate := (uint64(x.RefreshMilliHz) + 5) / 10
	return choice(uint64(x.Width)<<44 | uint64(x.Height)<<24 | rate<<1 | uint64(x.Marks&field.Interlaced))
}

// merge adds to a mode what a repeat of it says.
func merge(first, repeat *field.Entry) {
	first.Marks |= repeat.Marks & (field.Native | field.YCbCr420)
	if !repeat.Has(field.YCbCr420Only) {
		first.Marks &^= field.YCbCr420Only
	}
}

// Modes returns the modes that a person can choose from, in order of priority:
// ListedModes without the suspect ones, and with each size and rate once.
func (e *EDID) Modes() []timing.Mode {
	list := e.byPriority(new(room))
	kept := list[:0]
	// places is a hash table of the kept entries, which counts from 1. A map would take longer than all the rest.
	places := make([]int32, 2*len(room{}))
	if len(list) > len(room{}) {
		places = make([]int32, 2*len(list))
	}
	for _, x := range list {
		const oddMultiplier = 0x9e3779b97f4a7c15
		key := choiceOf(&x)
		at := int(uint64(key) * oddMultiplier >> 32 * uint64(len(places)) >> 32)
		for places[at] != 0 && choiceOf(&kept[places[at]-1]) != key {
			at = (at + 1) % len(places)
		}
		if places[at] != 0 {
			merge(&kept[places[at]-1], &x)
		} else if !x.Has(field.Suspect) {
			kept = append(kept, x)
			places[at] = int32(len(kept))
		}
	}
	return field.ModesOf(kept)
}

// asInModes returns the mode that stands for an entry in Modes.
func asInModes(list []field.Entry, entry *field.Entry) (mode timing.Mode) {
	var first field.Entry
	key := choiceOf(entry)
	for i := range list {
		switch x := &list[i]; {
		case x.Width != entry.Width || choiceOf(x) != key:
		case first.Mode != nil:
			merge(&first, x)
		case !x.Has(field.Suspect):
			first = *x
		}
	}
	first.CopyTo(&mode)
	return mode
}

// firstUsable returns nil if all are suspect.
func firstUsable(list []field.Entry) *field.Entry {
	for i := range list {
		if !list[i].Has(field.Suspect) {
			return &list[i]
		}
	}
	return nil
}

// PreferredMode returns the mode that gives the best picture, which is the
// first of Modes. There is none if the EDID lists no usable mode.
func (e *EDID) PreferredMode() (timing.Mode, bool) {
	list := e.contenders(new(room))
	if preferred := firstUsable(list); preferred != nil {
		return asInModes(list, preferred), true
	}
	return timing.Mode{}, false
}
