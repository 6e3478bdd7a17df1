package dump

import "strings"

// maxBetween is the most words, such as addresses and casts, between two bytes of a header.
const maxBetween = 12

// headerWatch follows the words of a text, to tell cheaply and in any notation
// where a header may start.
type headerWatch struct {
	// zeroReach is for how many more words the latest zero can be a header's.
	zeroReach int
}

// mayBeFirstOnes takes the next word, and reports whether it may have the first
// ff of a header.
func (h *headerWatch) mayBeFirstOnes(text string, start, end int) bool {
	w := text[start:end]
	if onesDigits(text, start, end) == 0 {
		h.zeroReach--
		if isZero(w) {
			h.zeroReach = maxBetween
		}
		return false
	}
	afterZero := h.zeroReach > 0
	h.zeroReach = 0
	w = strings.ToLower(w)
	holdsZero := strings.Contains(w, "0ff") && len(w) > len("0ffh") || w == "00ff" || strings.Contains(w, "ff00") || w == "177400"
	return afterZero || holdsZero || strings.HasSuffix(w, "xffffff") // a word of 32 bits without its leading zeros
}

// isZero also recognizes a zero that is glued to a label, or to half an ff.
func isZero(w string) bool {
	if !strings.Contains(w, "0") {
		return false
	}
	digits, _ := hexBytes.digits(w)
	digits = strings.TrimRight(strings.TrimLeft(digits, "0bdo"), "fF")
	return digits == "" || !isHex(w) && strings.HasSuffix(w, "00")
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
func enoughOnes(text string, from int, b *budget) bool {
	const needed = 10 // a line end can split one ff
	digits := 0
	between := 0
	for at := from; digits < needed && between <= maxBetween; between++ {
		start, end := nextWord(text, at)
		b.spend(1 + (end-at)/minRow)
		if more := onesDigits(text, start, end); more > 0 {
			digits += more
			between = 0
		}
		at = end
	}
	return digits >= needed
}
