package dump

import (
	"bytes"
	"math/bits"
	"slices"
)

// maxExcerptWords bounds the memory for one EDID. It has room for the largest,
// with an address and a comment for each byte.
const maxExcerptWords = 12 * maxSize

// excerpt is the lines from a header on. They are scanned when first asked for.
type excerpt struct {
	scanner lineScanner
	lines   []line
	words   int
	budget  *budget
}

func (e *excerpt) line(i int) (line, bool) {
	for i >= len(e.lines) && e.words < maxExcerptWords {
		from := e.scanner.at
		l, ok := e.scanner.next(nil)
		e.budget.spend(e.scanner.at - from)
		if !ok {
			break
		}
		e.lines = append(e.lines, l)
		e.words += 1 + len(l.words)
	}
	if i >= len(e.lines) {
		return line{}, false
	}
	return e.lines[i], true
}

// find returns the line and the index of the word that holds an offset.
func (e *excerpt) find(offset int) (w word, lineIndex, wordIndex int) {
	for i := 0; ; i++ {
		l, ok := e.line(i)
		if !ok {
			return word{}, 0, -1
		}
		if at := slices.IndexFunc(l.words, func(w word) bool { return w.end > offset }); at >= 0 {
			return l.words[at], i, at
		}
	}
}

// grid is the rows that one picker finds in an excerpt, in one spelling.
type grid struct {
	*excerpt
	spelling spelling
	pick     picker
	rows     []row
}

func (g *grid) row(i int) (row, bool) {
	for i >= len(g.rows) {
		l, ok := g.line(len(g.rows))
		if !ok {
			return row{}, false
		}
		r := g.pick(g.spelling, l.words)
		g.budget.spend(len(l.words) + len(r.data))
		g.rows = append(g.rows, r)
	}
	return g.rows[i], true
}

// rowReadings reads text from an offset on as rows of numbers. The word at
// firstOnes has the first ff of a header that starts on the first line.
func rowReadings(text string, from, firstOnes int, b *budget) (readings []reading) {
	e := &excerpt{scanner: lineScanner{text: text, at: from}, budget: b}
	sample, lineIndex, wordIndex := e.find(firstOnes)
	if wordIndex < 0 {
		return nil
	}
	for _, n := range notations {
		s := spellingOf(sample, n)
		if len(s.appendWord(nil, sample)) == 0 {
			continue
		}
		// A line can hold several lists, of which the one with the header counts.
		first := longestRun(s, e.lines[0].words)
		if lineIndex == 0 {
			first = longestRunAround(s, e.lines[0].words, wordIndex)
		}
		runs := &grid{excerpt: e, spelling: s, pick: longestRun, rows: []row{first}}
		readings = append(readings, runs.readings(sample)...)
		if len(readings) > 0 && isConclusive(readings[0]) {
			break
		}
		for _, pick := range []picker{afterWords(wordIndex), afterWords(max(wordIndex-1, 0)), everyNumber, afterLabel, keyedValues} {
			g := &grid{excerpt: e, spelling: s, pick: pick}
			readings = append(readings, g.readings(sample)...)
		}
		// The header settles the notation, but for the order of bytes in a word
		// of 64 bits: it reads the same from both ends.
		if len(readings) > 0 && (s.width < longWord || n == swappedHex) {
			break
		}
	}
	return readings
}

// readings tries each way to trim and to join the rows, from the header that
// has its first ff in a given word.
func (g *grid) readings(firstOnes word) (readings []reading) {
	start := g.headerStart()
	if start < 0 || !g.reaches(firstOnes, start) {
		return nil
	}
	for _, t := range trims(len(g.rows[0].data), start) {
		for _, rule := range []rowRule{evenRows, anyRows} {
			j := joiner{grid: g, trim: t, rule: rule}
			r := j.join(start)
			if hasHeader(r.data) {
				readings = append(readings, r)
			}
			if j.skipped == 0 && r.regular {
				break // the other rule would take the same rows
			}
		}
	}
	return readings
}

// headerStart returns where in the first row a header starts, or -1.
func (g *grid) headerStart() int {
	first, _ := g.row(0)
	data := slices.Clone(first.data)
	for i := 1; i < 2*len(header) && len(data) < len(first.data)+len(header); i++ {
		next, _ := g.row(i)
		data = append(data, next.data[:min(len(next.data), len(header))]...)
	}
	start := bytes.Index(data, []byte(header))
	if start >= len(first.data) {
		return -1
	}
	return start
}

// reaches reports whether the header at an offset in the first row starts no
// later than a word does. If not, it is that of another EDID on the same line.
func (g *grid) reaches(w word, headerStart int) bool {
	first := g.rows[0]
	size := 0
	for _, earlier := range g.lines[0].words {
		if earlier.end >= first.firstEnd && earlier.end <= w.end {
			size += len(g.spelling.appendWord(nil, earlier))
		}
	}
	return headerStart < size
}

// trim is the columns to drop from rows, where they are spelled as data are.
type trim struct {
	// rowLead is dropped from the start of each row, as an offset is, and
	// blockLead from the row that starts a block, as a registry type is.
	rowLead, blockLead int
	// tail is dropped from the end of each row, as a record's checksum is.
	tail int
	// limit, unless it is 0, is the most that is kept of a row. The column of
	// characters beside a row can look like numbers.
	limit int
}

// trims returns the trims that the first row suggests, by its size and by where
// the header starts in it. The first drops nothing.
func trims(rowSize, headerStart int) (all []trim) {
	const maxLead, maxTail = 6, 2
	leads := []trim{{}}
	if headerStart > 0 && headerStart <= maxLead {
		leads = append(leads, trim{rowLead: headerStart}, trim{blockLead: headerStart})
	}
	for _, t := range leads {
		all = append(all, t)
		size := rowSize - t.rowLead - t.blockLead
		if size%2 == 1 && size > 1 {
			withTail := t
			withTail.tail = 1
			all = append(all, withTail)
		}
		t.limit = size
		if powerOfTwo := 1 << (bits.Len(uint(size)) - 1); size-powerOfTwo <= maxTail {
			t.limit = powerOfTwo
		}
		all = append(all, t)
	}
	return all
}

func (t trim) apply(data []byte, startsBlock bool) []byte {
	lead := t.rowLead
	if startsBlock {
		lead += t.blockLead
	}
	if lead+t.tail >= len(data) {
		return nil
	}
	data = data[lead : len(data)-t.tail]
	if t.limit > 0 {
		data = data[:min(len(data), t.limit)]
	}
	return data
}
