// Package lsext holds the names that VESA's Localized String Extension (LS-EXT)
// gives a display, and chooses among them for a locale.
//
// Package edid fills it in; Parser is exported only for that.
package lsext

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Info merges all LS-EXT blocks of an EDID.
type Info struct {
	Version        string `json:"version"`
	UnicodeVersion string `json:"unicode_version"`
	// Tables are in their order of priority.
	Tables []Table `json:"tables,omitempty"`
}

// Strings are a display's names. One that is empty is not provided.
type Strings struct {
	Manufacturer string `json:"manufacturer,omitempty"`
	Model        string `json:"model,omitempty"`
	Serial       string `json:"serial,omitempty"`
}

// Table holds the strings for a language, a country, both or neither.
type Table struct {
	// Language is an ISO 639-2 code in lower case, and Country an ISO 3166-1 number.
	Language string `json:"language,omitempty"`
	Country  int    `json:"country,omitempty"`
	// Encoding is what the table declares; a byte order mark overrides it.
	Encoding string `json:"encoding"`
	Strings
}

func (t Table) neutral() bool {
	return t.Language == "" && t.Country == 0
}

const (
	firstTable = 5
	// tableOverhead is size, header, language ID and three lengths.
	tableOverhead = 9
)

// Parser builds an Info for package edid. It is of no use to other programs.
type Parser struct {
	*field.Context
	// Info is nil until a block has been seen.
	Info *Info

	first []byte
}

// Block decodes one extension block.
func (p *Parser) Block(b []byte) {
	if p.Info == nil {
		p.first = b
		p.Info = &Info{Version: fmt.Sprintf("%d.%d", b[1], b[2]), UnicodeVersion: fmt.Sprintf("%d.%d.%d", b[3]>>4, b[3]&15, b[4])}
	}
	p.Check(b[1] == 1 && b[2] == 0, ruleVersion, b[1:])
	for rest := b[firstTable : field.BlockSize-1]; len(rest) > 0; {
		if rest[0] == 0 {
			next := bytes.TrimLeft(rest, "\x00")
			if len(next) == 0 || !p.Check(wellFormed(next), rulePadding, next) {
				return
			}
			p.Flag(ruleGap, rest)
			rest = next
		}
		rest = p.table(rest)
	}
}

// Finish applies the rule that involves all blocks.
func (p *Parser) Finish() *Info {
	if p.Info != nil {
		p.Check(slices.ContainsFunc(p.Info.Tables, func(t Table) bool { return t.Strings != Strings{} }), ruleNoString, p.first[firstTable:])
	}
	return p.Info
}

// split returns as many of a table's three strings as fit in b, and the table's length.
func split(b []byte) (texts [][]byte, length int) {
	for length = 6; len(texts) < 3 && length < len(b) && length+int(b[length]) < len(b); length += 1 + int(b[length]) {
		texts = append(texts, b[length+1:length+1+int(b[length])])
	}
	return texts, length
}

// wellFormed allows for the sizes in the standard's own example, which are up to two short.
func wellFormed(b []byte) bool {
	texts, length := split(b)
	return len(texts) == 3 && b[0] >= tableOverhead-2 && length-int(b[0]) >= 0 && length-int(b[0]) <= 2
}

// table decodes the table at the start of b, and returns what follows it.
func (p *Parser) table(b []byte) []byte {
	texts, length := split(b)
	if len(texts) > 0 {
		t := p.identify(b)
		p.decodeStrings(&t, b[1], texts)
		p.add(t, b)
	}
	if !p.Check(len(texts) == 3, ruleIncomplete, b) {
		return nil
	}
	// The strings' lengths are right more often than the table's size is.
	if size := int(b[0]); size != length {
		p.Flagf(ruleSize, b, "the table's size is given as %d, and its strings make it %d", size, length)
		if size > length && size <= len(b) && !wellFormed(b[length:]) {
			length = size
		}
	}
	return b[length:]
}

// identify decodes a table's header and language ID.
func (p *Parser) identify(b []byte) Table {
	id := binary.BigEndian.Uint32(b[2:])
	p.Check(b[1]>>3 == 0 && id>>30 == 0, ruleReserved, b[1:])
	t := Table{Encoding: field.Pick(b[1]&7, "utf-8", "utf-16", "utf-32"), Country: int(id >> 15 & 0x7fff)}
	p.Check(b[1]&7 <= 2, ruleEncoding, b[1:])
	if t.Country != 0 && !assigned(t.Country) {
		if shifted := int(id >> 16 & 0x3fff); assigned(shifted) {
			t.Country = shifted
			p.Flag(ruleCountryShifted, b[2:])
		} else {
			p.Flag(ruleCountry, b[2:])
		}
	}
	if id&0x7fff != 0 {
		letters := []byte{'`' + byte(id>>10&31), '`' + byte(id>>5&31), '`' + byte(id&31)}
		t.Language = string(bytes.ReplaceAll(bytes.TrimRight(letters, "`"), []byte("`"), []byte(" ")))
		if p.Check(slices.Min(letters) >= 'a' && slices.Max(letters) <= 'z', ruleLanguageLetters, b[4:]) {
			_, known := languageOf(t.Language)
			p.Check(known, ruleLanguage, b[4:])
		}
	}
	return t
}

func (p *Parser) add(t Table, at []byte) {
	tables := p.Info.Tables
	p.Check(!t.neutral() || len(tables) == 0, ruleNeutralPlace, at)
	p.Check(!slices.ContainsFunc(tables, func(o Table) bool {
		return o.Country == t.Country && terminology(o.Language) == terminology(t.Language)
	}), ruleDuplicate, at[2:])
	p.Info.Tables = append(p.Info.Tables, t)
}
