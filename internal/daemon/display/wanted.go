package display

// wanted is the value that a level is to get. Any run of sets, steps and raw
// writes comes to one of these, so the result does not depend on which of them
// were collapsed.
type wanted struct {
	origin origin
	// raw is the value to start from for fromRaw, and percent for fromMemory.
	raw     uint16
	percent int
	// The change: add delta, then keep within low and high. All are percentages.
	delta, low, high int
}

// origin is what the change is applied to.
type origin int

const (
	fromMonitor origin = iota
	fromRaw
	// fromMemory is a brightness that is restored. It is a rounded percentage,
	// so a level that still rounds to it is left where it is.
	fromMemory
)

func setTo(percent int) wanted     { return wanted{low: percent, high: percent} }
func stepBy(delta int) wanted      { return wanted{delta: min(max(delta, -100), 100), high: 100} }
func rawValue(raw uint16) wanted   { return wanted{origin: fromRaw, raw: raw, high: 100} }
func restoreTo(percent int) wanted { return wanted{origin: fromMemory, percent: percent, high: 100} }

// isRaw reports whether w is a raw write and no more.
func (w wanted) isRaw() bool {
	return w == rawValue(w.raw)
}

// isRelative reports whether w depends on the value before it.
func (w wanted) isRelative() bool {
	return w.origin == fromMonitor && w.low != w.high
}

// then returns what has the effect of w followed by next.
func (w wanted) then(next wanted) wanted {
	if !next.isRelative() {
		return next
	}
	w.delta += next.delta
	w.low = min(max(w.low+next.delta, next.low), next.high)
	w.high = min(max(w.high+next.delta, next.low), next.high)
	return w
}

// position is a level in hundredths of a raw unit. A percentage of any maximum
// is a whole number of these, so steps add up without rounding.
type position int

func positionOf(raw uint16) position { return position(raw) * 100 }

func (p position) raw() uint16 { return uint16((p + 50) / 100) }

func (p position) percent(maximum int) int { return (int(p) + maximum/2) / maximum }

// from returns where w takes a level that is at present.
func (w wanted) from(present position, maximum int) position {
	switch {
	case w.origin == fromRaw:
		present = positionOf(min(w.raw, uint16(maximum)))
	case w.origin == fromMemory && present.percent(maximum) != w.percent:
		present = position(w.percent * maximum)
	}
	moved := int(present) + w.delta*maximum
	return position(min(max(moved, w.low*maximum), w.high*maximum))
}
