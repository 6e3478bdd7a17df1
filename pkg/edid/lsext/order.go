package lsext

import (
	"strings"
	"unicode"

	"golang.org/x/text/language"
)

// swapped reports whether a text that has been read in both byte orders is
// little-endian. When in doubt it is not: the swapped bytes of one Han
// character are often another.
func swapped(big, little, languageCode string) bool {
	scripts := scriptsOf(languageCode)
	big, little = strings.TrimRight(big, "\x00"), strings.TrimRight(little, "\x00")
	if strings.ContainsFunc(little, func(r rune) bool { return r != 0 && !fits(r, scripts) }) {
		return false
	}
	var count, strange int
	for _, r := range big {
		if count++; r != 0 && !fits(r, scripts) {
			strange++
		}
	}
	// No word is made of four characters that all happen to be swapped ASCII.
	ascii := count >= 4 && !strings.ContainsFunc(little, func(r rune) bool { return r > unicode.MaxASCII })
	return ascii || strange > 0 && 4*strange >= count
}

// fits reports whether r is at home in a text of the given scripts; in any
// text, if there are none.
func fits(r rune, scripts []*unicode.RangeTable) bool {
	const rareHan, commonHan = 0x3400, 0x4e00
	switch {
	case !unicode.IsGraphic(r), r == unicode.ReplacementChar:
		return false
	case r >= rareHan && r < commonHan && r&0xff == 0: // digits and capitals, swapped
		return false
	}
	return scripts == nil || unicode.In(r, unicode.Latin, unicode.Common, unicode.Inherited) || unicode.In(r, scripts...)
}

var (
	japaneseOrChinese = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Bopomofo, unicode.Greek}
	european          = []*unicode.RangeTable{unicode.Greek, unicode.Cyrillic}

	scriptTables = map[string][]*unicode.RangeTable{
		"Jpan": japaneseOrChinese, "Hans": japaneseOrChinese, "Hant": japaneseOrChinese,
		"Kore": append([]*unicode.RangeTable{unicode.Hangul}, japaneseOrChinese...),
		"Latn": european, "Cyrl": european, "Grek": european,
		"Arab": {unicode.Arabic}, "Hebr": {unicode.Hebrew}, "Thai": {unicode.Thai}, "Deva": {unicode.Devanagari},
	}
)

func scriptsOf(languageCode string) []*unicode.RangeTable {
	base, known := languageOf(languageCode)
	if !known {
		return nil
	}
	script, _ := language.Make(base.String()).Script()
	return scriptTables[script.String()]
}
