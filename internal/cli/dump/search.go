package dump

import (
	"errors"
	"fmt"
	"strings"
)

const (
	// maxLeadIn is how much of the line before a header is looked at.
	maxLeadIn = 512
	// maxRefusals is how many dumps that cannot be read end a search.
	maxRefusals = 100
)

// budget is the work that a search has left, in characters, words and bytes
// handled. It keeps the time in proportion to the size of the text, however
// many readings overlap.
type budget int

func newBudget(textSize int) budget {
	const forAnyText, forEachCharacter = 32 << 20, 12
	return budget(forAnyText + forEachCharacter*textSize)
}

func (b *budget) spend(work int) {
	*b -= budget(work)
}

// search goes through a text once, and reads it wherever a header may be.
type search struct {
	// text and plain have the same offsets. The second is without markup.
	text, plain string
	budget      budget
	// done is the offset up to which the text belongs to earlier dumps.
	done int
	// counted is the offset up to which lineEnds has been counted.
	counted, lineEnds int
	// size is the bytes in found.
	size     int
	found    []EDID
	refusals []error
}

func newSearch(text string) *search {
	return &search{text: text, plain: blankMarkup(text), budget: newBudget(len(text))}
}

func (s *search) run() ([]EDID, error) {
	afterOnes := false
	for start, end := nextWord(s.plain, 0); start < end; start, end = nextWord(s.plain, max(end, s.done)) {
		if s.budget < 0 || s.size > maxInput || len(s.refusals) == maxRefusals {
			s.refuse("from line %d on it was left out, after too much that looks like an EDID; cut the dump out of the file", s.lineAt(start))
			break
		}
		isOnes := onesDigits(s.plain, start, end) > 0
		// Only the first ff can follow the header's 00, unless they share a word.
		mayBeFirst := isOnes && (!afterOnes || end-start > len("0xff"))
		afterOnes = isOnes
		var readings []reading
		if startsBase64(s.plain[start:]) {
			readings = base64Readings(s.plain, s.lineStart(start), start, &s.budget)
		} else if mayBeFirst && s.enoughOnes(start) {
			readings = s.numberReadings(start)
		}
		if len(readings) > 0 {
			s.accept(readings, start)
			s.done = max(s.done, end)
			afterOnes = false
		}
	}
	return s.found, errors.Join(s.refusals...)
}

// onesDigits returns how many of the header's twelve hex digits "f" a word may stand for.
func onesDigits(text string, start, end int) int {
	w := text[start:end]
	switch strings.TrimSuffix(strings.TrimLeft(w, "0obd"), "u8") {
	case "255", "255u", "255uy", "377", "11111111", "177400":
		return 2
	case "177777":
		return 4
	case "1":
		return 2 * count(start > 0 && text[start-1] == '-')
	}
	digits := 0
	for i := 1; i < len(w); i++ {
		if w[i-1]|0x20 == 'f' && w[i]|0x20 == 'f' {
			digits += 2
			i++
		}
	}
	return digits
}

// enoughOnes is a quick test for a header: most of its ff, with few words between them.
func (s *search) enoughOnes(from int) bool {
	const needed, maxBetween = 10, 12 // a line end can split one ff
	digits := 0
	between := 0
	for at := from; digits < needed && between <= maxBetween; between++ {
		start, end := nextWord(s.plain, at)
		s.budget.spend(1 + (end-at)/minRow)
		if more := onesDigits(s.plain, start, end); more > 0 {
			digits += more
			between = 0
		}
		at = end
	}
	return digits >= needed
}

// numberReadings returns the readings of a header whose first ff is in the word
// at an offset, the plainest first.
func (s *search) numberReadings(firstOnes int) []reading {
	from := s.lineStart(firstOnes)
	readings := s.readingsFrom(from, firstOnes)
	if len(readings) == 0 && from > s.done {
		// The header's 00 may be on the line before.
		before := strings.TrimRight(s.plain[max(s.done, from-maxLeadIn):from], " \n")
		readings = s.readingsFrom(s.lineStart(max(s.done, from-maxLeadIn)+len(before)), firstOnes)
	}
	return readings
}

func (s *search) readingsFrom(from, firstOnes int) []reading {
	readings := rowReadings(s.plain, from, firstOnes, &s.budget)
	readings = append(readings, digitReading(s.plain, from, &s.budget)...)
	if firstOnes > from && s.text[firstOnes-1] == '\\' {
		readings = append(readings, literalReading(s.text, from, firstOnes-1, &s.budget)...)
	}
	for _, r := range readings {
		if judge(r).grade == whole {
			return readings
		}
	}
	return append(readings, unwrappedReadings(s.plain, from, firstOnes, &s.budget)...)
}

// accept keeps what the best reading of the dump at an offset vouches for.
func (s *search) accept(readings []reading, start int) {
	best, ambiguous := choose(readings)
	first := s.lineAt(start)
	if best.grade == worthless {
		s.refuseUnsound(best, first)
		return
	}
	s.done = best.end
	lines := fmt.Sprintf("lines %d to %d", first, s.lineAt(best.end))
	if s.lineAt(best.end) == first {
		lines = fmt.Sprintf("line %d", first)
	}
	if ambiguous {
		s.refuse("the numbers on %s can be read in two ways that give different bytes; %s", lines, advice)
		return
	}
	data := best.data
	if best.grade == partial {
		data = best.trusted
	}
	found := splitMonitors(data)
	if best.grade == damaged && !best.plain {
		found[0].Notes = append(found[0].Notes, fmt.Sprintf("block %d has a wrong checksum as read from %s, without the labels and "+
			"other lines among them; if the dump was edited, the fault may not be the monitor's", soundSize(data)/blockSize, lines))
	}
	if declared := declaredSize(best.data); len(best.trusted) < declared {
		found[0].Notes = append(found[0].Notes, shortNote(best, lines))
		endsText := strings.TrimLeft(s.plain[best.end:], " \n") == ""
		found[0].Partial = !best.regular || !endsText || len(best.data) >= len(best.trusted)+blockSize
	}
	s.size += len(data)
	s.found = append(s.found, found...)
}

const advice = "ask for the EDID as a binary file, or as plain hex"

func shortNote(v verdict, lines string) string {
	note := fmt.Sprintf("read only %d of the %d bytes that the EDID declares, from %s", len(v.trusted), declaredSize(v.data), lines)
	if more := len(v.data) - len(v.trusted); more > 0 {
		return fmt.Sprintf("%s; left out %d more that do not make a sound block, so the dump may be cut short or misread", note, more)
	}
	return note + "; found no more in the dump, though the monitor may have them"
}

func (s *search) refuseUnsound(v verdict, line int) {
	if len(v.data) < blockSize {
		s.refuse("the EDID on line %d gives only %d bytes, where the base block has %d; %s", line, len(v.data), blockSize, advice)
		return
	}
	s.refuse("no reading of the %d bytes or so from line %d on gives a sound base block, so some may have been lost or added in pasting; %s",
		len(v.data), line, advice)
}

func (s *search) refuse(format string, args ...any) {
	s.refusals = append(s.refusals, fmt.Errorf("%w: %s", ErrUnreadable, fmt.Sprintf(format, args...)))
}

// lineStart returns where the line of an offset starts, but not within an
// earlier dump, nor far back.
func (s *search) lineStart(offset int) int {
	limit := max(s.done, offset-maxLeadIn)
	return limit + 1 + strings.LastIndexByte(s.plain[limit:offset], '\n')
}

// lineAt returns the line of an offset, counted from 1. Offsets must not go back.
func (s *search) lineAt(offset int) int {
	if offset > s.counted {
		s.lineEnds += strings.Count(s.text[s.counted:offset], "\n")
		s.counted = offset
	}
	return 1 + s.lineEnds
}
