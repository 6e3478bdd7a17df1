package dump

import "strings"

const (
	// Longer words and lines are taken in pieces, which bounds their memory.
	// Both have room for the largest EDID.
	maxWord      = 8 * maxSize
	maxLineWords = 4 * maxSize
	// longWord is the digits of a header. Addresses and times are shorter.
	longWord = 2 * len(header)
)

// commentMarks start a comment in one language or another, after a blank.
var commentMarks = []string{"//", "# ", ";", "-- ", "@ ", "' ", "% "}

// word is a run of letters and digits.
type word struct {
	text string
	// gap is the blanks and punctuation before it.
	gap string
	// end is the offset after it.
	end       int
	negative  bool
	inComment bool
}

// mark is the punctuation in a word's gap. A dash is a sign, or only halves a row.
func (w word) mark() string {
	return strings.Trim(w.gap, " -")
}

func (w word) followsLabel() bool {
	return strings.ContainsAny(w.gap, ":=")
}

// line is a line that has words, or is a lone "*".
type line struct {
	words []word
	// squeeze is the "*" by which hexdump and od stand for repeated rows.
	squeeze bool
}

// lineScanner cuts a text into lines of words.
type lineScanner struct {
	text           string
	at             int
	inBlockComment bool
}

// next returns the next line, with its words appended to buffer.
func (s *lineScanner) next(buffer []word) (l line, ok bool) {
	l.words = buffer
	inLineComment := false
	for s.at < len(s.text) && len(l.words) < maxLineWords {
		start := s.at
		for start < len(s.text) && s.text[start] != '\n' && !isWordByte(s.text[start]) {
			start++
		}
		gap := s.text[s.at:start]
		first := len(l.words) == 0
		s.followBlockComment(gap)
		if start == len(s.text) || s.text[start] == '\n' {
			s.at = min(start+1, len(s.text))
			s.inBlockComment = s.inBlockComment && s.commentClosesSoon()
			l.squeeze = first && strings.Trim(gap, " >") == "*"
			if l.squeeze || !first {
				return l, true
			}
			continue
		}
		inLineComment = inLineComment || !s.inBlockComment && startsLineComment(gap, first)
		s.at = wordEnd(s.text, start)
		l.words = append(l.words, word{
			text:      s.text[start:s.at],
			gap:       gap,
			end:       s.at,
			negative:  strings.HasSuffix(gap, "-") && (first || len(gap) > 1),
			inComment: inLineComment || s.inBlockComment,
		})
		if s.at-start == maxWord {
			break
		}
	}
	return l, len(l.words) > 0
}

func (s *lineScanner) followBlockComment(gap string) {
	if strings.IndexByte(gap, '*') < 0 {
		return
	}
	opens := strings.LastIndex(gap, "/*")
	closes := strings.LastIndex(gap, "*/")
	if opens != closes {
		s.inBlockComment = opens > closes
	}
}

// commentClosesSoon tells a comment of several lines from a "/*" in the column
// of characters beside a row.
func (s *lineScanner) commentClosesSoon() bool {
	const maxComment = 400
	return strings.Contains(s.text[s.at:min(s.at+maxComment, len(s.text))], "*/")
}

func startsLineComment(gap string, first bool) bool {
	if len(gap) < 2 && !first {
		return false
	}
	for _, mark := range commentMarks {
		at := strings.Index(gap, mark)
		if at == 0 && first || at > 0 && (gap[at-1] == ' ' || gap[at-1] == ',' && mark != "' ") {
			return true
		}
	}
	return false
}

// nextWord returns the bounds of the first word from an offset on. They are
// equal if there is none.
func nextWord(text string, from int) (start, end int) {
	start = from
	for start < len(text) && !isWordByte(text[start]) {
		start++
	}
	return start, wordEnd(text, start)
}

func wordEnd(text string, start int) int {
	end := start
	for end < len(text) && end-start < maxWord && isWordByte(text[end]) {
		end++
	}
	return end
}

func isWord(text string) bool {
	return wordEnd(text, 0) == len(text)
}

func isWordByte(c byte) bool {
	return digitValue(c) < notADigit
}

const notADigit = 36

// digitValue counts letters as the digits from 10 on.
func digitValue(c byte) int {
	switch lower := c | 0x20; {
	case c >= '0' && c <= '9':
		return int(c - '0')
	case lower >= 'a' && lower <= 'z':
		return int(lower-'a') + 10
	}
	return notADigit
}

// hexTail is the hex digits with which text ends.
func hexTail(text string) string {
	start := len(text)
	for start > 0 && digitValue(text[start-1]) < 16 {
		start--
	}
	return text[start:]
}

func isHex(text string) bool {
	return len(hexTail(text)) == len(text)
}
