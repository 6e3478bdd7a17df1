package lsext

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// form is an encoding with a byte order.
type form struct {
	// kind is the value in a table's header.
	kind     byte
	mark     string
	encoding encoding.Encoding
}

var (
	utf8    = form{0, "\xef\xbb\xbf", utf.UTF8}
	utf16BE = form{1, "\xfe\xff", utf.UTF16(utf.BigEndian, utf.IgnoreBOM)}
	utf16LE = form{1, "\xff\xfe", utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)}
	utf32BE = form{2, "\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	utf32LE = form{2, "\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	// marked has the longer of the two marks that start alike first.
	marked = []form{utf32LE, utf32BE, utf16LE, utf16BE, utf8}
)

// decode gives U+FFFD for what is not valid.
func (f form) decode(b []byte) string {
	text, _ := f.encoding.NewDecoder().Bytes(b)
	return string(text)
}

func markOf(b []byte) (form, bool) {
	at := slices.IndexFunc(marked, func(f form) bool { return bytes.HasPrefix(b, []byte(f.mark)) })
	return marked[max(at, 0)], at >= 0
}

func (p *Parser) decodeStrings(t *Table, header byte, texts [][]byte) {
	unmarked := p.unmarkedForm(t, header&7, texts)
	for i, b := range texts {
		f, hasMark := markOf(b)
		if hasMark {
			p.Check(f.kind == header&7, ruleMark, b)
			b = b[len(f.mark):]
		} else {
			f = unmarked
		}
		*[]*string{&t.Manufacturer, &t.Model, &t.Serial}[i] = p.clean(f.decode(b), b)
		if zero, _ := f.encoding.NewEncoder().Bytes([]byte("0")); i == 2 && p.Redact {
			copy(b, bytes.Repeat(zero, len(b)))
		}
	}
}

// unmarkedForm is the form of a table's strings that have no byte order mark.
// The standard says big-endian. Its own example is little-endian, and so is a
// table that was encoded as one text, with a mark on its first string only.
func (p *Parser) unmarkedForm(t *Table, kind byte, texts [][]byte) form {
	big, little := utf16BE, utf16LE
	if kind == utf32BE.kind {
		big, little = utf32BE, utf32LE
	} else if kind != utf16BE.kind {
		return utf8
	}
	var asBig, asLittle string
	markedLittle := false
	for _, b := range texts {
		f, hasMark := markOf(b)
		if !hasMark {
			asBig += big.decode(b)
			asLittle += little.decode(b)
		} else if f.mark == little.mark {
			markedLittle = true
		}
	}
	clearlyLittle := swapped(asBig, asLittle, t.Language)
	followsMark := markedLittle && asLittle != "" && !swapped(asLittle, asBig, t.Language)
	if clearlyLittle || followsMark {
		p.Flag(ruleByteOrder, texts[0])
		return little
	}
	return big
}

// clean makes a string safe to show. Of the invisible characters it keeps only
// the joiners, which some scripts need.
func (p *Parser) clean(text string, at []byte) string {
	p.Check(!strings.ContainsRune(text, unicode.ReplacementChar), ruleEncoding, at)
	p.Check(!strings.ContainsFunc(text, unicode.IsControl), ruleControl, at)
	p.Check(!strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Cn, r) }), ruleUnassigned, at)
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsGraphic(r), r == '\u200c', r == '\u200d':
			return r
		case unicode.IsSpace(r):
			return ' '
		}
		return -1
	}, text))
}
