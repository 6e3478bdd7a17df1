package field

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/edidd/edidd/pkg/edid/internal/standard"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Entry is a listed mode in a fifth of its size, with what comparing it needs.
// Answers and checks work on entries, and copy only the modes that they return.
type Entry struct {
	// Mode is nil for a code that is not defined. It is shared, and never written.
	Mode *timing.Mode

	Width, Height  int32
	RefreshMilliHz int32
	LineRateHz     int32
	ClockKHz       int32
	Marks
}

// Marks are the flags of a mode, as this place in the list has them.
type Marks uint8

// The marks.
const (
	Interlaced Marks = 1 << iota
	Preferred
	Native
	YCbCr420
	YCbCr420Only
	Suspect
)

// Has reports whether any of the marks is set.
func (m Marks) Has(marks Marks) bool {
	return m&marks != 0
}

// If returns the marks, or none.
func (m Marks) If(condition bool) Marks {
	if condition {
		return m
	}
	return 0
}

// NewEntry refers to m, which must not change afterwards.
func NewEntry(m *timing.Mode) Entry {
	const limit = 1 << 30
	h, v := &m.Horizontal, &m.Vertical
	// These are Timing's own formulas, which would copy it three times.
	pixels := float64(m.Width + h.Front + h.Sync + h.Back + 2*h.Border)
	lines := float64(m.Height + v.Front + v.Sync + v.Back + 2*v.Border)
	e := Entry{
		Mode: m, Width: int32(m.Width), Height: int32(m.Height), ClockKHz: int32(m.PixelClockKHz),
		Marks: Interlaced.If(m.Interlaced) | Preferred.If(m.Preferred) | Native.If(m.Native) |
			YCbCr420.If(m.YCbCr420) | YCbCr420Only.If(m.YCbCr420Only) | Suspect.If(m.Suspect),
	}
	if pixels > 0 && lines > 0 {
		lineRate := 1000 * float64(m.PixelClockKHz) / pixels
		e.LineRateHz = int32(min(lineRate, limit))
		e.RefreshMilliHz = int32(min(1000*lineRate/lines+0.5, limit))
	}
	if m.Interlaced {
		e.RefreshMilliHz = int32(m.RefreshMilliHz())
	}
	return e
}

// AppendEntries adds an entry for each of the modes.
func AppendEntries(list []Entry, modes []timing.Mode) []Entry {
	for i := range modes {
		list = append(list, NewEntry(&modes[i]))
	}
	return list
}

// CopyTo writes the mode, with the entry's marks.
func (e *Entry) CopyTo(m *timing.Mode) {
	*m = *e.Mode
	m.Preferred = e.Has(Preferred)
	m.Native = e.Has(Native)
	m.YCbCr420 = e.Has(YCbCr420)
	m.YCbCr420Only = e.Has(YCbCr420Only)
}

// ModesOf returns the modes of a list, or nil.
func ModesOf(list []Entry) []timing.Mode {
	if len(list) == 0 {
		return nil
	}
	modes := make([]timing.Mode, len(list))
	for i := range list {
		list[i].CopyTo(&modes[i])
	}
	return modes
}

// These return the entries of the standards' tables, by code. Each is built at
// its first use, so that a program that decodes nothing does not pay for it.
var (
	VICs         = tableOf(timing.VIC, timing.SourceVIC)
	HDMIVICs     = tableOf(timing.HDMIVIC, timing.SourceHDMIVIC)
	standardDMTs = tableOf(timing.DMT, timing.SourceStandard)
)

func tableOf(lookup func(int, timing.Source) (timing.Mode, bool), source timing.Source) func() *[256]Entry {
	return sync.OnceValue(func() *[256]Entry {
		var table [256]Entry
		for code := range table {
			if mode, defined := lookup(code, source); defined {
				table[code] = NewEntry(new(mode))
			}
		}
		return &table
	})
}

// StandardEntry returns the entry of a standard timing code.
func StandardEntry(code timing.Standard, formula timing.Formula) Entry {
	if dmt := standard.DMT(uint16(code)); dmt != 0 {
		return standardDMTs()[dmt]
	}
	return NewEntry(new(code.Mode(formula)))
}

// establishedTable returns the established timings from the largest and fastest
// down, and the place there of each bit of timing.Established, as a bit.
var establishedTable = sync.OnceValues(func() (sorted []Entry, places []uint64) {
	places = make([]uint64, 64)
	bitOf := map[*timing.Mode]int{}
	for bit := 63; bit >= 0; bit-- {
		for _, mode := range (timing.Established(1) << bit).Modes() {
			sorted = append(sorted, NewEntry(&mode))
			bitOf[&mode] = bit
		}
	}
	slices.SortStableFunc(sorted, func(a, b Entry) int {
		return int(cmp.Or(b.Width*b.Height-a.Width*a.Height, b.RefreshMilliHz-a.RefreshMilliHz))
	})
	for place, entry := range sorted {
		places[bitOf[entry.Mode]] = 1 << place
	}
	return sorted, places
})

// AppendEstablished adds the timings of a set, from the largest down.
func AppendEstablished(list []Entry, set timing.Established) []Entry {
	established, establishedPlaces := establishedTable()
	var places uint64
	for rest := uint64(set); rest != 0; rest &= rest - 1 {
		places |= establishedPlaces[bits.TrailingZeros64(rest)]
	}
	for ; places != 0; places &= places - 1 {
		list = append(list, established[bits.TrailingZeros64(places)])
	}
	return list
}
