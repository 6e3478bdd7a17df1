package timing

// row is a timing in a table.
type row struct {
	width, height, clockKHz int32
	hFront, hSync, hBack    int16
	vFront, vSync, vBack    int16
	flags                   uint8
}

const (
	hPositive = 1 << iota
	vPositive
	interlaced
	evenFields
	bordered // eight pixels and lines on each side
)

func (r row) timing() Timing {
	border := 0
	if r.flags&bordered != 0 {
		border = 8
	}
	return Timing{
		Width: int(r.width), Height: int(r.height), PixelClockKHz: int(r.clockKHz),
		Interlaced: r.flags&interlaced != 0, evenFields: r.flags&evenFields != 0,
		Horizontal: Axis{Front: int(r.hFront), Sync: int(r.hSync), Back: int(r.hBack), Border: border, SyncPositive: r.flags&hPositive != 0},
		Vertical:   Axis{Front: int(r.vFront), Sync: int(r.vSync), Back: int(r.vBack), Border: border, SyncPositive: r.flags&vPositive != 0},
	}
}

func has(table []row, id int) bool {
	return id >= 0 && id < len(table) && table[id].width != 0
}

// DMT returns the VESA Display Monitor Timing with the given ID, as listed by source.
func DMT(id int, source Source) (Mode, bool) {
	if !has(dmts[:], id) {
		return Mode{}, false
	}
	return Mode{Timing: dmts[id].timing(), Source: source, DMT: id}, true
}

// IsVIC reports whether CTA-861 defines the video identification code.
func IsVIC(id int) bool {
	return has(vics[:], id)
}

// VIC returns the CTA-861 format with the given code, as listed by source.
func VIC(id int, source Source) (Mode, bool) {
	if !IsVIC(id) {
		return Mode{}, false
	}
	return Mode{Timing: vics[id].timing(), Source: source, VIC: id}, true
}

// HDMIVIC returns the HDMI 1.4 format with the given code, as listed by source.
func HDMIVIC(id int, source Source) (Mode, bool) {
	if id < 0 || id >= len(hdmiVICs) {
		return Mode{}, false
	}
	return VIC(hdmiVICs[id], source)
}

// Established is a set of established timings. Bit 63 is the first of the base
// block's 17, and those of descriptor F7h follow them.
type Established uint64

// Modes returns the timings in the set.
func (e Established) Modes() (modes []Mode) {
	for i, id := range establishedDMTs {
		if e<<i>>63 == 0 {
			continue
		}
		mode, ok := DMT(id, SourceEstablished)
		if !ok {
			mode = Mode{Timing: legacy[i].timing(), Source: SourceEstablished}
		}
		modes = append(modes, mode)
	}
	return modes
}
