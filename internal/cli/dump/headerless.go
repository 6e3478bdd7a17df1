package dump

import (
	"bytes"
	"fmt"
	"iter"

	"github.com/edidd/edidd/pkg/edid"
)

// passage is the bytes of consecutive rows.
type passage struct {
	data []byte
	// end is the offset in the text after its first row.
	end int
}

// withoutHeader is for input in which no header is spelled. Only then is an EDID
// with a damaged header, or a DisplayID structure, better than nothing.
func withoutHeader(data []byte, text string) ([]EDID, error) {
	if _, err := edid.Parse(data); err == nil {
		return []EDID{{Data: data}}, nil
	}
	var longest passage
	for _, n := range []notation{hexBytes, swappedHex, decimalBytes} {
		size := 0
		for p := range passages(text, n) {
			// Amid many other numbers, a few can pass for DisplayID by chance.
			isFirst := size < 2*minRow
			size += len(p.data)
			if hasDamagedHeader(p.data) || isFirst && isDisplayID(p.data) {
				return []EDID{{Data: p.data}}, nil
			}
			if len(p.data) > len(longest.data) {
				longest = p
			}
		}
	}
	return nil, fmt.Errorf("%w: %s", ErrNoEDID, diagnose(data, text, longest))
}

// hasDamagedHeader asks for whole blocks, since a column that was taken for data
// can make a header look damaged.
func hasDamagedHeader(data []byte) bool {
	if len(data)%blockSize != 0 || !resemblesHeader(data) {
		return false
	}
	_, err := edid.Parse(data)
	return err == nil
}

func isDisplayID(data []byte) bool {
	_, err := edid.Parse(data)
	return err == nil && !resemblesHeader(data)
}

func resemblesHeader(data []byte) bool {
	return len(data) >= blockSize && bytes.Count(data[:len(header)], []byte{0xff}) >= 4
}

// passages reads the longest run of numbers on each line. A line without one
// ends a passage.
func passages(text string, n notation) iter.Seq[passage] {
	return func(yield func(passage) bool) {
		scanner := lineScanner{text: text}
		var p passage
		var words []word
		for {
			l, more := scanner.next(words[:0])
			words = l.words
			r, alone := longestRunOfAnySpelling(n, words)
			endsBlock := len(r.data) > 0 && (len(p.data)+len(r.data))%blockSize == 0
			if len(r.data) >= minRow || alone || endsBlock {
				if len(p.data) == 0 {
					p.end = r.end
				}
				p.data = append(p.data, r.data...)
				continue
			}
			if len(p.data) > 0 && !yield(p) || !more {
				return
			}
			p = passage{}
		}
	}
}

// longestRunOfAnySpelling also reports whether the run is all of the line.
func longestRunOfAnySpelling(n notation, words []word) (best row, alone bool) {
	for start := 0; start < len(words); {
		s := spellingOf(words[start], n)
		s.inComment = true
		r, count := run(s, words[start:])
		if len(r.data) > len(best.data) {
			best = r
			alone = count == len(words)
		}
		start += max(1, count-1)
	}
	return best, alone
}
