package dump

import (
	"errors"
	"slices"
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
	// mention is the refusal of the first header with nothing like an EDID after
	// it. Beside a real dump, that is prose or a decoder's output.
	mention error
}

func newSearch(text string) *search {
	return &search{text: text, plain: blankMarkup(text), budget: newBudget(len(text))}
}

func (s *search) run() ([]EDID, error) {
	var watch headerWatch
	for start, end := nextWord(s.plain, 0); start < end; start, end = nextWord(s.plain, max(end, s.done)) {
		if s.budget < 0 || s.size > maxInput || len(s.refusals) == maxRefusals {
			s.refuse("from line %d on it was left out, after too much that looks like an EDID; cut the dump out of the file", s.lineAt(start))
			break
		}
		mayBeFirst := watch.mayBeFirstOnes(s.plain, start, end)
		var readings []reading
		if startsBase64(s.plain[start:]) {
			readings = base64Readings(s.plain, s.lineStart(start), start, &s.budget)
		} else if mayBeFirst && enoughOnes(s.plain, start, &s.budget) {
			readings = s.numberReadings(start)
		}
		if len(readings) > 0 {
			s.accept(readings, start)
			s.done = max(s.done, end)
			watch = headerWatch{}
		}
	}
	if len(s.found) == 0 && s.mention != nil {
		s.refusals = append(s.refusals, s.mention)
	}
	return s.found, errors.Join(s.refusals...)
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
	// Most runs of ff are no header, which a short stretch of the text shows.
	const stretch = 1024
	_, wordEnd := nextWord(s.plain, firstOnes)
	if len(s.readingsBetween(from, firstOnes, min(wordEnd+stretch, len(s.plain)))) == 0 {
		return nil
	}
	return s.readingsBetween(from, firstOnes, len(s.plain))
}

func (s *search) readingsBetween(from, firstOnes, end int) []reading {
	plain := s.plain[:end]
	readings := rowReadings(plain, from, firstOnes, &s.budget)
	if len(readings) > 0 && isConclusive(readings[0]) {
		return readings
	}
	readings = append(readings, digitReading(plain, from, firstOnes, &s.budget)...)
	if firstOnes > from && s.text[firstOnes-1] == '\\' {
		readings = append(readings, literalReading(s.text[:end], from, firstOnes-1, &s.budget)...)
	}
	if slices.ContainsFunc(readings, func(r reading) bool { return r.regular && judge(r).grade == whole }) {
		return readings
	}
	return append(readings, unwrappedReadings(plain, from, firstOnes, &s.budget)...)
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
