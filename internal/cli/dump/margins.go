package dump

import (
	"bytes"
	"slices"
)

// margins watches what a reading leaves out on either side of its rows. If that
// does not behave as offsets and a column of characters do, it may be data. A
// checksum does not show this where zeros are lost and other zeros gained.
type margins struct {
	// column is how many words came before the latest row.
	column int
	// label is the number that was left out before the latest row.
	label []byte

	// misaligned says that the column has changed.
	misaligned bool
	// descents counts how often the label has gone down within a block.
	// Offsets, line numbers and times go up.
	descents int
	// cutRow says that numbers were dropped from a row with no gutter before them.
	cutRow bool
}

// observe looks at the line of a row that a joiner is about to take.
func (m *margins) observe(j *joiner, words []word, r row) {
	column := slices.IndexFunc(words, func(w word) bool { return w.end == r.firstEnd })
	unlimited := j.trim
	unlimited.limit = 0
	limited := j.trim.limit > 0 && len(unlimited.apply(r.data, j.atBlockStart())) > j.trim.limit
	isRecord := r.firstEnd == r.end
	if limited && !isRecord && !hasGutter(j.grid.spelling, words[column:], j.trim.rowLead+j.trim.limit) {
		m.cutRow = true
	}
	if j.atBlockStart() { // where a heading can share the line, and offsets start over
		m.label = nil
		return
	}
	if m.column != anywhere && column != m.column {
		m.misaligned = true
	}
	m.column = column

	var label []byte
	if j.trim.rowLead > 0 && !isRecord {
		label = r.data[:j.trim.rowLead]
	} else if column > 0 {
		label = j.grid.spelling.appendWord(nil, words[column-1])
	}
	if len(label) == 0 {
		return
	}
	if bytes.Compare(label, m.label) < 0 {
		m.descents++
	}
	m.label = label
}

// tidy reports whether nothing in the margins raises a doubt.
func (m *margins) tidy() bool {
	return !m.misaligned && m.descents == 0 && !m.cutRow
}

// holdData reports whether the margins are too doubtful for any checksum to outweigh.
func (m *margins) holdData(t trim) bool {
	const allowedDescents = 1 // a clock can start a new minute
	return m.descents > allowedDescents || m.misaligned && t.limit > 0
}

// hasGutter reports whether the words of a row's first bytes are set off from
// the next number, by another word or by a wider gap than any among them.
func hasGutter(s spelling, words []word, size int) bool {
	var kept row
	widest := 0
	for i, w := range words {
		if len(kept.data) >= size {
			return len(w.gap) > widest || kept.add(s, w) == 0
		}
		kept.add(s, w)
		if i > 0 {
			widest = max(widest, len(w.gap))
		}
	}
	return true
}
