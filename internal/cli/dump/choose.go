package dump

import (
	"bytes"
	"slices"
)

// reading is one way to take a text for bytes. Its data starts with a header.
type reading struct {
	data []byte
	// end is the offset in the text after its last byte.
	end int
	// rowEnds are the sizes of data at which both a row and a block end.
	rowEnds []int
	// regular says that its rows have one size, so that none has lost a byte to
	// the reading, or gained one.
	regular bool
	// plain says that no lines and no columns of numbers were left out.
	plain bool
}

// grade is how far a reading can be trusted. A checksum alone is not enough:
// a wrong reading passes it one time in 256, and always if it only moves zeros.
type grade int

const (
	// worthless has no block that can be trusted.
	worthless grade = iota
	// partial starts with sound blocks, but lacks others or cannot vouch for them.
	partial
	// embedded has every block sound, and other numbers right after the last.
	embedded
	// damaged has a wrong checksum, in a layout that leaves no doubt about the bytes.
	damaged
	// whole has every block sound, and ends where a block does.
	whole
)

// verdict is a graded reading.
type verdict struct {
	reading
	grade grade
	// trusted is the declared blocks that the grade vouches for.
	trusted   []byte
	plausible bool
}

func judge(r reading) verdict {
	v := verdict{reading: r, trusted: declaredBlocks(r.data)}
	if len(v.trusted) == 0 {
		return v
	}
	v.plausible = plausible(v.trusted)
	sound := soundSize(r.data)
	allSound := sound == declaredSize(r.data)
	endsWithBlock := len(r.data)%blockSize == 0
	// Some monitors have a structure that no standard knows, so a layout that is
	// beyond doubt makes up for it.
	beyondDoubt := r.regular && endsWithBlock && (len(r.data) == declaredSize(r.data) || r.plain && r.data[versionAt] == 1)
	switch {
	case allSound && endsWithBlock && (v.plausible || beyondDoubt):
		v.grade = whole
	case allSound && v.plausible && r.regular && slices.Contains(r.rowEnds, sound):
		v.grade = whole
	case allSound && (v.plausible || r.regular && r.plain && r.data[versionAt] == 1):
		v.grade = embedded
	case sound < len(v.trusted) && r.regular && endsWithBlock && v.plausible:
		v.grade = damaged
	case sound < len(v.trusted) && beyondDoubt && r.plain:
		v.grade = damaged
	default:
		if !r.regular {
			sound = min(sound, blockSize) // an extension has too little structure to show a misreading
		}
		v.trusted = v.trusted[:sound]
		for len(v.trusted) > 0 && !beyondDoubt && !plausible(v.trusted) {
			v.trusted = v.trusted[:len(v.trusted)-blockSize]
		}
		// Rows of many sizes prove nothing unless they end just where a block does.
		if len(v.trusted) > 0 && (r.regular || endsWithBlock || slices.Contains(r.rowEnds, len(v.trusted))) {
			v.grade = partial
			v.plausible = plausible(v.trusted)
		}
	}
	return v
}

// isConclusive reports whether a reading has all the evidence that one can have,
// so that no others need to be made.
func isConclusive(r reading) bool {
	v := judge(r)
	return v.grade == whole && v.plausible && r.regular && r.plain
}

// rank orders verdicts by their evidence, the weightiest first.
func (v verdict) rank() []int {
	if v.grade == worthless {
		return []int{0}
	}
	complete := len(v.trusted) == declaredSize(v.data)
	return []int{1, count(v.data[versionAt] == 1), int(v.grade), count(v.plausible), count(complete), soundSize(v.trusted), count(v.regular)}
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// choose returns the best of the readings, of equals the first, and whether
// another one with as much evidence has other bytes.
func choose(readings []reading) (best verdict, ambiguous bool) {
	best = judge(readings[0])
	for _, r := range readings[1:] {
		v := judge(r)
		switch order := slices.Compare(v.rank(), best.rank()); {
		case order > 0:
			best = v
			ambiguous = false
		case order == 0 && !bytes.Equal(v.trusted, best.trusted):
			ambiguous = true
		}
	}
	return best, ambiguous
}
