package dump

import (
	"slices"
	"strings"
)

const (
	maxTag    = 200
	maxEntity = 10
)

// lineTags are the HTML elements that start or end a line.
var lineTags = []string{"br", "p", "div", "tr", "li", "pre"}

// blankMarkup replaces tags, entities and escaped line ends by blanks and line
// ends. Every other character keeps its offset.
func blankMarkup(text string) string {
	const starts = `<&\`
	if !strings.ContainsAny(text, starts) {
		return text
	}
	var plain strings.Builder
	plain.Grow(len(text))
	for {
		at := strings.IndexAny(text, starts)
		if at < 0 {
			plain.WriteString(text)
			return plain.String()
		}
		plain.WriteString(text[:at])
		size, replacement := markup(text[at:])
		plain.WriteByte(replacement)
		for range size - 1 {
			plain.WriteByte(' ')
		}
		text = text[at+size:]
	}
}

// markup returns the size of the markup that text starts with, and the
// character that it stands for. Anything else stands for itself.
func markup(text string) (size int, replacement byte) {
	switch {
	case strings.HasPrefix(text, `\r\n`):
		return 4, '\n'
	case strings.HasPrefix(text, `\n`), strings.HasPrefix(text, `\r`):
		return 2, '\n'
	case strings.HasPrefix(text, `\t`):
		return 2, ' '
	case text[0] == '&':
		return entity(text)
	case text[0] == '<':
		return tag(text)
	}
	return 1, text[0]
}

func entity(text string) (size int, replacement byte) {
	name, _, closed := strings.Cut(text[1:min(len(text), maxEntity)], ";")
	if !closed || name == "" || !isWord(strings.TrimPrefix(name, "#")) {
		return 1, '&'
	}
	if name == "#10" || strings.EqualFold(name, "#xa") {
		return len(name) + 2, '\n'
	}
	return len(name) + 2, ' '
}

// tag leaves alone angle brackets that hold bytes, bare or in an attribute.
func tag(text string) (size int, replacement byte) {
	text = text[:min(len(text), maxTag)]
	end := 1 + strings.IndexAny(text[1:], "<>\n")
	if text[end] != '>' {
		return 1, '<'
	}
	content := strings.ToLower(strings.TrimPrefix(text[1:end], "/"))
	name := content[:wordEnd(content, 0)]
	if name == "" || name[0] < 'a' || len(name) > 1 && isHex(name) {
		return 1, '<'
	}
	if strings.Contains(content, "ff ff") || hasLongNumber(content) {
		return 1, '<'
	}
	if slices.Contains(lineTags, name) {
		return end + 1, '\n'
	}
	return end + 1, ' '
}

func hasLongNumber(text string) bool {
	for start, end := nextWord(text, 0); start < end; start, end = nextWord(text, end) {
		if end-start >= longWord && isHex(text[start:end]) {
			return true
		}
	}
	return false
}
