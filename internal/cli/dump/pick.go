package dump

// row is the bytes that are picked from one line.
type row struct {
	data []byte
	// firstEnd and end are the offsets after its first and its last word.
	firstEnd, end int
}

// add appends the bytes of a word, and returns how many those are.
func (r *row) add(s spelling, w word) int {
	before := len(r.data)
	r.data = s.appendWord(r.data, w)
	if len(r.data) == before {
		return 0
	}
	if before == 0 {
		r.firstEnd = w.end
	}
	r.end = w.end
	return len(r.data) - before
}

// endsBefore reports whether a word is the EDID of a further monitor on the line.
func (r *row) endsBefore(s spelling, w word) bool {
	return len(r.data) >= blockSize && len(w.text) >= 2*blockSize && hasHeader(s.appendWord(nil, w))
}

// picker decides which words of a line are data.
type picker func(s spelling, words []word) row

// run reads words from the first on, while they have one size and the same
// punctuation between them. It also returns how many it has read.
func run(s spelling, words []word) (r row, count int) {
	size := 0
	for i, w := range words {
		if i > 1 && w.mark() != words[1].mark() {
			break
		}
		longer := r
		added := longer.add(s, w)
		if added == 0 || i > 0 && added != size {
			break
		}
		size = added
		r = longer
		count++
	}
	return r, count
}

// longestRun leaves out time stamps, addresses and comments, which are shorter
// than the data. Of equal runs it takes the last, since labels come first.
func longestRun(s spelling, words []word) row {
	return longestRunAround(s, words, anywhere)
}

const anywhere = -1

// longestRunAround considers only the runs that include the word at an index.
func longestRunAround(s spelling, words []word, index int) (best row) {
	for start := 0; start < len(words) && (index == anywhere || start <= index); {
		r, count := run(s, words[start:])
		eligible := index == anywhere || index < start+count
		if eligible && len(r.data) >= len(best.data) {
			best = r
		}
		start += max(1, count-1) // the last word may start a longer run
	}
	return best
}

// afterWords leaves out the first words of each line, whatever they look like,
// and everything from the next word on that is not data.
func afterWords(skip int) picker {
	return func(s spelling, words []word) (r row) {
		for _, w := range words[min(skip, len(words)):] {
			if r.add(s, w) == 0 {
				break
			}
		}
		return r
	}
}

// everyNumber takes all that is spelled as data, between casts, labels and keys.
func everyNumber(s spelling, words []word) (r row) {
	for _, w := range words {
		if r.endsBefore(s, w) {
			break
		}
		r.add(s, w)
	}
	return r
}

// afterLabel leaves out a label that ends in ":" or "=", and may have numbers in it.
func afterLabel(s spelling, words []word) row {
	for i := len(words) - 1; i > 0; i-- {
		if words[i].followsLabel() {
			return everyNumber(s, words[i:])
		}
	}
	return everyNumber(s, words)
}

// keyedValues takes the words after a ":" or "=", where each byte has a key.
func keyedValues(s spelling, words []word) (r row) {
	for _, w := range words {
		if r.endsBefore(s, w) {
			break
		}
		if w.followsLabel() {
			r.add(s, w)
		}
	}
	return r
}
