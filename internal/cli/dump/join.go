package dump

import (
	"bytes"
	"slices"
	"strconv"
)

const (
	// minRow bytes make a row of data, whatever else is on the line. Dates,
	// times and bus addresses are shorter.
	minRow = 8
	// maxGap is the most lines of other text between two rows of one EDID.
	maxGap = 300
	// maxSurplus is where a reading ends that goes on past its declared blocks.
	maxSurplus = 4 * maxSize
)

// rowRule says which rows belong to a dump.
type rowRule int

const (
	// evenRows have one size, so a few numbers on a line between them are noise.
	evenRows rowRule = iota
	// anyRows is for a dump with a line for each field.
	anyRows
)

// joiner makes one reading from the rows of a grid.
type joiner struct {
	grid *grid
	trim trim
	rule rowRule

	reading
	// rowSize is the size of a full row, and firstSize that of the first.
	rowSize, firstSize int
	// last is the latest row that was taken, and lastLine its line.
	last     []byte
	lastLine int
	// taken counts the rows that were taken, and skipped those left out as noise.
	taken, skipped int
	// passedOverData says that a line between two rows looks like a row.
	passedOverData bool
	margins        margins
}

// join reads from the header, which is at an offset in the first row.
func (j *joiner) join(headerStart int) reading {
	first := j.grid.rows[0]
	j.last = j.trim.apply(first.data, true)
	before := headerStart - j.trim.rowLead - j.trim.blockLead
	if before >= len(j.last) {
		return reading{}
	}
	j.data = bytes.Clone(j.last[before:])
	j.end = first.end
	j.rowSize = len(j.last)
	if j.atBlockStart() {
		j.rowEnds = []int{len(j.data)}
	}
	j.firstSize = len(j.last)
	j.margins = margins{column: anywhere}
	j.taken = 1
	j.regular = true
	j.plain = j.trim == trim{} && headerStart == 0 && (!j.grid.spelling.littleEndian || j.grid.spelling.width < longWord)

	for i := 1; i-j.lastLine <= maxGap && len(j.data) < maxSurplus; i++ {
		r, ok := j.grid.row(i)
		if !ok {
			break
		}
		j.grid.budget.spend(1 + len(r.data)/minRow)
		if j.grid.lines[i].squeeze {
			j.repeatLast(i, before)
			continue
		}
		data := j.trim.apply(r.data, j.atBlockStart())
		if j.endsBefore(i, data) {
			// Rows of many sizes can add up to a block anywhere, so they must be the last.
			if !j.regular && i == j.lastLine+1 && len(data) >= minRow && !bytes.Contains(r.data, []byte(header)) {
				return reading{}
			}
			break
		}
		switch {
		case len(data) == 0, j.atBlockStart() && isRuler(r.data):
		case j.rule == evenRows && !j.fits(data) && len(data) < minRow:
			j.skipped++
		default:
			j.margins.observe(j, j.grid.lines[i].words, r)
			j.regular = j.regular && j.margins.tidy()
			j.take(i, data)
			j.end = r.end
		}
	}
	if j.margins.holdData(j.trim) || j.passedOverData && !j.regular {
		return reading{}
	}
	j.regular = j.regular && !j.passedOverData
	return j.reading
}

func (j *joiner) atBlockStart() bool {
	return len(j.data)%blockSize == 0
}

// endsBefore reports whether the dump is over at a line.
func (j *joiner) endsBefore(line int, data []byte) bool {
	adjacent := line == j.lastLine+1
	// A monitor whose memory wraps around sends its header again, right after a block.
	mayWrapAround := adjacent && len(data) < blockSize && len(j.data) >= blockSize && len(j.data) < maxSize
	if hasHeader(data) && !mayWrapAround {
		return true // the next monitor
	}
	if len(j.data) >= declaredSize(j.data) {
		return !adjacent || len(data) == 0 || !j.fits(data)
	}
	return false
}

// fits reports whether a row is full, or is a shorter one at either end of a block.
func (j *joiner) fits(data []byte) bool {
	endsBlock := (len(j.data)+len(data))%blockSize == 0
	startsBlock := j.atBlockStart() && len(data) == j.firstSize
	return len(data) == j.rowSize || startsBlock || endsBlock && len(data) < j.rowSize
}

func (j *joiner) take(line int, data []byte) {
	adjacent := line == j.lastLine+1
	if j.taken == 1 && adjacent && len(data) >= minRow && j.rowSize >= minRow {
		j.rowSize = max(len(data), j.rowSize) // a label can take room from the first row
	}
	if !j.fits(data) {
		j.regular = false
	}
	if !adjacent {
		j.plain = false
	}
	if slices.ContainsFunc(j.grid.lines[j.lastLine+1:line], j.looksLikeData) {
		j.passedOverData = true
	}
	j.data = append(j.data, data...)
	if j.atBlockStart() {
		j.rowEnds = append(j.rowEnds, len(j.data))
	}
	j.last = data
	j.lastLine = line
	j.taken++
}

// repeatLast fills in the rows that a "*" stands for, up to the address on the
// next line. The first row had some bytes before the header.
func (j *joiner) repeatLast(line, before int) {
	next, _ := j.grid.line(line + 1)
	if line != j.lastLine+1 || len(next.words) == 0 || j.grid.lines[j.lastLine].squeeze {
		return
	}
	for _, base := range []int{16, 8, 10} {
		origin := address(j.grid.lines[0], base)
		from := address(j.grid.lines[j.lastLine], base)
		if origin < 0 || from-origin != before+len(j.data)-len(j.last) {
			continue
		}
		size := min(address(next, base)-origin-before, maxSurplus)
		for len(j.data)+len(j.last) <= size {
			j.data = append(j.data, j.last...)
			j.grid.budget.spend(len(j.last))
		}
		j.lastLine = line
		return
	}
}

// address is the number that starts a line, or -1.
func address(l line, base int) int {
	digits, _ := hexBytes.digits(l.words[0].text)
	value, err := strconv.ParseInt(digits, base, 32)
	if err != nil {
		return -1
	}
	return int(value)
}

// looksLikeData recognizes a row in a line that was passed over: one that was
// picked badly, or that a stray digit has made unreadable.
func (j *joiner) looksLikeData(l line) bool {
	numbers := everyNumber(j.grid.spelling, l.words).data
	if len(numbers) >= minRow {
		return !j.atBlockStart() || !isRuler(numbers) && len(numbers) >= j.rowSize
	}
	return slices.ContainsFunc(l.words, func(w word) bool { return len(hexTail(w.text)) > longWord })
}

// isRuler recognizes the numbers of the columns, which no block starts with.
func isRuler(data []byte) bool {
	return bytes.Contains(data[:min(len(data), minRow+1)], []byte{1, 2, 3, 4, 5, 6, 7}) && data[0] <= 1
}
