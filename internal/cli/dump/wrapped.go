package dump

import (
	"encoding/hex"
	"strings"
)

// maxWrapped is the most text that is put together again: room for the largest
// EDID as "0xff, ".
const maxWrapped = 8 * maxSize

// quoteMarks are what mail, comments and diffs put before each line.
const quoteMarks = ">|#+/* "

// digitReading reads lines of nothing but hex digits and punctuation, however
// the digits are grouped or wrapped. A label may come before the header.
func digitReading(text string, from, firstOnes int, b *budget) []reading {
	const headerDigits = "00ffffffffffff00"
	var digits []byte
	r := reading{regular: true, plain: true}
	start := -1    // of the header, in digits
	lineStart := 0 // of the current line, in digits
	onFirstLine := true
	hasPrompt := false
	for at := from; len(digits) < 2*maxSurplus && !hasPrompt; {
		wordStart, end := nextWord(text, at)
		b.spend(end - at)
		onFirstLine = onFirstLine && (at == from || !strings.Contains(text[at:wordStart], "\n"))
		at = end
		w := strings.TrimPrefix(text[wordStart:end], "0x")
		if blocks := beforePrompt(w); blocks != "" {
			end -= len(w) - len(blocks)
			w = blocks
			hasPrompt = true
		}
		if wordStart == end || !isHex(w) && (start >= 0 || !onFirstLine) {
			break
		}
		if start >= 0 && strings.Contains(text[r.end:wordStart], "\n") {
			if !continuesDigits(digits[start:], len(digits)-lineStart, text[wordStart:]) {
				break
			}
			lineStart = len(digits)
		}
		unsearched := max(len(digits)-len(headerDigits), 0)
		digits = append(digits, hexTail(w)...)
		r.end = end
		if start >= 0 {
			continue
		}
		if at := strings.Index(strings.ToLower(string(digits[unsearched:])), headerDigits); at >= 0 {
			start = unsearched + at
		} else if end > firstOnes+2*longWord {
			break
		}
	}
	if start < 0 {
		return nil
	}
	// With digits before the header, those on later lines may be addresses.
	r.regular = start == 0
	r.plain = start == 0
	r.data, _ = hex.AppendDecode(nil, digits[start:]) // an odd digit at the end is dropped
	return []reading{r}
}

// beforePrompt returns the digits of whole blocks that start a word with other
// letters at its end, or "". A shell puts its prompt there if the line has no end.
func beforePrompt(w string) string {
	const maxHexInPrompt = 8
	size := strings.IndexFunc(w, func(r rune) bool { return digitValue(byte(r)) >= 16 })
	surplus := size % (2 * blockSize)
	if size < 0 || surplus > maxHexInPrompt {
		return ""
	}
	return w[:size-surplus]
}

// continuesDigits reports whether the line that text starts with has more of
// the digits. After a block it takes a full row, since "Be" and "42" are hex too.
func continuesDigits(digits []byte, rowSize int, text string) bool {
	if len(digits)%(2*blockSize) != 0 {
		return true
	}
	l, _, _ := strings.Cut(text[:min(len(text), maxLeadIn)], "\n")
	size := 0
	for start, end := nextWord(l, 0); start < end; start, end = nextWord(l, end) {
		w := strings.TrimPrefix(l[start:end], "0x")
		if beforePrompt(w) != "" {
			return true
		}
		if !isHex(w) {
			return false
		}
		size += len(w)
	}
	return size >= min(longWord, rowSize)
}

// unwrappedReadings reads lines that were broken at a fixed width, even within
// a number, as the one line that they were.
func unwrappedReadings(text string, from, firstOnes int, b *budget) []reading {
	var joined strings.Builder
	end := from
	width := 0
	for l := range strings.Lines(text[from:min(from+maxWrapped, len(text))]) {
		first := end == from
		if !first && width > 0 && len(l) > width {
			break
		}
		end += len(l)
		joined.WriteString(unwrap(l, first))
		if !first && len(l) < width {
			break
		}
		if !first {
			width = len(l)
		}
	}
	b.spend(end - from)
	if width == 0 || firstOnes-from >= joined.Len() {
		return nil
	}
	readings := rowReadings(joined.String(), 0, firstOnes-from, b)
	for i := range readings {
		// Taking out line ends only moves text forward, so this is not past the dump's end.
		readings[i].end += from
		readings[i].regular = false
	}
	return readings
}

func unwrap(l string, first bool) string {
	l = strings.TrimRight(l, "\n\\=")
	if first {
		return l
	}
	for strings.HasPrefix(l, ">") {
		l = strings.TrimPrefix(l[1:], " ")
	}
	return l
}
