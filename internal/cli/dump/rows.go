package dump

import (
	"bytes"
	"encoding/hex"
	"strconv"
	"strings"
)

const (
	// punctuation separates words, as blanks do.
	punctuation = ",;:|-=\\\"'`<>()[]{}"
	// minRow bytes make a row of data, whatever else is on the line. Dates,
	// times and bus addresses are shorter.
	minRow = 8
	// maxSqueezed bounds what one "*" can stand for.
	maxSqueezed = 256 * blockSize
)

// number reads a word. Width tells words of data from addresses.
type number func(word string) (value []byte, width int)

// hexNumber reads "00ff", "0xff", "$ff", "xff" and "ffh", and the lone digit of "0x0".
func hexNumber(word string) ([]byte, int) {
	digits := strings.TrimLeft(strings.TrimPrefix(strings.ToLower(word), "0x"), "x$")
	if digits = strings.TrimRight(digits, "hu"); len(digits) == 1 {
		digits = "0" + digits
	}
	value, err := hex.DecodeString(digits)
	if err != nil {
		return nil, 0
	}
	return value, len(value)
}

// littleEndianWord reads the 16-bit words that hexdump and od print by default.
func littleEndianWord(word string) ([]byte, int) {
	if value, _ := hexNumber(word); len(value) == 2 {
		return []byte{value[1], value[0]}, 2
	}
	return nil, 0
}

// decimalNumber reads a byte as busctl and most languages print it.
func decimalNumber(word string) ([]byte, int) {
	if len(word) > 3 {
		return nil, 0
	}
	value, err := strconv.ParseUint(word, 10, 8)
	if err != nil {
		return nil, 0
	}
	return []byte{byte(value)}, 1
}

// row is the data on one line: its longest run of words of one width with the
// same punctuation between them. That leaves out time stamps, addresses,
// offsets and comments.
type row struct {
	data []byte
	// width is that of its words in bytes, or 0 where the row is one word.
	width int
	// alone says that the line has no other word.
	alone bool
}

// word is a word and the blanks and punctuation before it.
type word struct {
	gap, text string
	// rest is the length of the line from the word on.
	rest int
}

func split(line string) (words []word) {
	line = strings.TrimRight(line, " ")
	for line != "" {
		text := strings.TrimLeft(line, punctuation+" ")
		end := strings.IndexAny(text, punctuation+" ")
		if end < 0 {
			end = len(text)
		}
		if end > 0 {
			words = append(words, word{gap: line[:len(line)-len(text)], text: text[:end], rest: len(text)})
		}
		line = text[end:]
	}
	return words
}

// mark is the punctuation in a word's gap. A dash often only halves a row.
func (w word) mark() string {
	return strings.Trim(w.gap, " -")
}

func readRow(words []word, read number) (best row) {
	for start := 0; start < len(words); {
		data, width := read(words[start].text)
		end := start + 1
		for ; width > 0 && end < len(words); end++ {
			w := words[end]
			value, nextWidth := read(w.text)
			// The column of characters beside a row can look like a number.
			gutter := len(data) >= minRow && strings.Contains(w.gap, "  ") && w.rest <= len(data)+1
			if nextWidth != width || w.mark() != words[start+1].mark() || gutter {
				break
			}
			data = append(data, value...)
		}
		if len(data) > len(best.data) {
			if end == start+1 && width >= minRow {
				width = 0
			}
			best = row{data: data, width: width, alone: end-start == len(words)}
		}
		start = max(start+1, end-1) // the last word may start a longer run
	}
	return best
}

// rows reads a text as rows of numbers. A line without any ends a passage,
// unless it is blank.
func rows(text string, read number) []passage {
	r := rowReader{budget: maxInput}
	for line := range strings.Lines(text) {
		r.line++
		r.take(strings.TrimSuffix(line, "\n"), read)
	}
	return r.passages
}

type rowReader struct {
	passages []passage
	line     int
	// open says that the next row may continue the last passage.
	open bool
	// last is the previous row, and lastAddress the first word of its line.
	last        []byte
	lastAddress string
	// squeezed says that a "*" stands for repetitions of the previous row.
	squeezed bool
	budget   int
}

func (r *rowReader) take(line string, read number) {
	words := split(line)
	switch {
	case len(words) == 0:
		return
	case len(words) == 1 && words[0].text == "*":
		r.squeezed = r.open
		return
	case r.squeezed:
		r.repeat(words[0].text)
	}
	next := readRow(words, read)
	if r.open && r.continues(next) {
		p := &r.passages[len(r.passages)-1]
		p.data = append(p.data, next.data...)
	} else if r.open = len(next.data) >= minRow || next.alone; r.open {
		r.passages = append(r.passages, passage{data: next.data, width: next.width, rowSize: len(next.data), line: r.line})
	}
	r.last, r.lastAddress = next.data, words[0].text
}

// continues reports whether a row belongs to the last passage. A short one
// does if it is all that is on its line, or completes a block.
func (r *rowReader) continues(next row) bool {
	p := r.passages[len(r.passages)-1]
	size := len(p.data) - max(bytes.Index(p.data[:min(len(p.data), blockSize)], []byte(header)), 0)
	completes := len(next.data) > 0 && (size+len(next.data))%blockSize == 0
	if next.width != p.width {
		return completes && p.width == 0 && next.alone
	}
	return len(next.data) >= minRow || next.alone || completes
}

// repeat fills in the rows that a "*" stands for, up to the given address.
func (r *rowReader) repeat(address string) {
	r.squeezed = false
	p := &r.passages[len(r.passages)-1]
	for _, base := range []int{16, 8, 10} {
		from, err := strconv.ParseInt(r.lastAddress, base, 32)
		to, _ := strconv.ParseInt(address, base, 32)
		if err != nil || int(from) != len(p.data)-len(r.last) || to-from > maxSqueezed {
			continue
		}
		for ; len(p.data)+len(r.last) <= int(to) && r.budget > 0; r.budget -= len(r.last) {
			p.data = append(p.data, r.last...)
		}
		return
	}
}
