package dump

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// accept keeps what the best reading of the dump at an offset vouches for.
func (s *search) accept(readings []reading, start int) {
	best, ambiguous := choose(readings)
	first := s.lineAt(start)
	if best.grade == worthless {
		s.refuseUnsound(readings, first)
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
	if !best.regular && len(s.found) > 0 && bytes.HasPrefix(s.found[len(s.found)-1].Data, best.trusted) {
		return // a decoder's list of the fields in the dump above it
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
		found[0].Partial = !best.regular || !s.endsText(best.end) || len(best.data) >= len(best.trusted)+blockSize
	}
	s.dropListedExtensions(found[0].Data)
	s.size += len(data)
	s.found = append(s.found, found...)
}

// dropListedExtensions forgets the latest finds if they are only extensions of an
// EDID. A report lists the blocks that it does not decode, and some hold a header.
func (s *search) dropListedExtensions(edid []byte) {
	extensions := slices.Collect(slices.Chunk(declaredBlocks(edid), blockSize))[1:]
	for range extensions {
		last := len(s.found) - 1
		if last < 0 || !slices.ContainsFunc(extensions, func(block []byte) bool { return bytes.Equal(block, s.found[last].Data) }) {
			return
		}
		s.found = s.found[:last]
	}
}

// endsText reports whether no more follows an offset than a column of characters
// or a closing bracket, and perhaps the address at which the dump ends.
func (s *search) endsText(offset int) bool {
	const maxRest = 100
	if len(s.plain)-offset > maxRest {
		return false
	}
	_, below, _ := strings.Cut(s.plain[offset:], "\n")
	start, end := nextWord(below, 0)
	next, _ := nextWord(below, end)
	return isHex(below[start:end]) && next == len(below)
}

const advice = "ask for the EDID as a binary file, or as plain hex"

func shortNote(v verdict, lines string) string {
	note := fmt.Sprintf("read only %d of the %d bytes that the EDID declares, from %s", len(v.trusted), declaredSize(v.data), lines)
	if more := len(v.data) - len(v.trusted); more > 0 {
		return fmt.Sprintf("%s; left out %d more that do not make a sound block, so the dump may be cut short or misread", note, more)
	}
	return note + "; found no more in the dump, though the monitor may have them"
}

// refuseUnsound is for a header of which no reading gives a block to trust.
func (s *search) refuseUnsound(readings []reading, line int) {
	likely := slices.IndexFunc(readings, func(r reading) bool { return len(r.data) > versionAt && r.data[versionAt] == 1 })
	size := len(readings[max(likely, 0)].data)
	cause := fmt.Sprintf("no reading of the %d bytes or so from line %d on gives a sound base block, so some may have been lost or added in pasting", size, line)
	if size < blockSize {
		cause = fmt.Sprintf("found only %d bytes from line %d on, where the base block has %d", size, line, blockSize)
	}
	if likely >= 0 {
		s.refuse("%s; %s", cause, advice)
	} else if s.mention == nil {
		s.mention = fmt.Errorf("%w: %s; %s", ErrUnreadable, cause, advice)
	}
}

func (s *search) refuse(format string, args ...any) {
	s.refusals = append(s.refusals, fmt.Errorf("%w: %s", ErrUnreadable, fmt.Sprintf(format, args...)))
}
