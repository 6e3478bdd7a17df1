package lsext

import (
	"cmp"
	"slices"

	"golang.org/x/text/language"
)

// Veto names the languages and countries whose tables must not be used.
type Veto struct {
	Languages []language.Base
	Countries []language.Region
}

func (v Veto) forbids(t Table) bool {
	return slices.ContainsFunc(v.Languages, t.speaks) || slices.ContainsFunc(v.Countries, t.isFor)
}

// Select returns the strings for a user's locales, the most wanted first. It
// takes the first table that has
//
//  1. a locale's language and country, or else
//  2. its language, trying each locale in turn; then one with
//  3. a locale's country,
//  4. neither language nor country, or
//  5. the first of all.
//
// What that table lacks comes from the neutral one. What is still empty is for
// the base block to supply. Info may be nil.
func (i *Info) Select(locales []language.Tag, veto Veto) Strings {
	if i == nil {
		return Strings{}
	}
	var cases, byCountry []func(Table) bool
	for _, locale := range locales {
		base, script, region := locale.Raw()
		if stated := region; stated.IsCountry() {
			byCountry = append(byCountry, func(t Table) bool { return t.isFor(stated) })
		} else if script != (language.Script{}) {
			region, _ = locale.Region() // zh-Hant is to find the table for Taiwan
		}
		cases = append(cases, func(t Table) bool { return t.speaks(base) && t.isFor(region) }, func(t Table) bool { return t.speaks(base) })
	}
	tables := slices.DeleteFunc(slices.Clone(i.Tables), veto.forbids)
	chosen := first(tables, slices.Concat(cases, byCountry, []func(Table) bool{Table.neutral, func(Table) bool { return true }})...)
	neutral := first(tables, Table.neutral)
	return Strings{
		Manufacturer: cmp.Or(chosen.Manufacturer, neutral.Manufacturer),
		Model:        cmp.Or(chosen.Model, neutral.Model),
		Serial:       cmp.Or(chosen.Serial, neutral.Serial),
	}
}

// first returns the strings of the first table that meets the earliest case.
func first(tables []Table, cases ...func(Table) bool) Strings {
	for _, meets := range cases {
		if at := slices.IndexFunc(tables, meets); at >= 0 {
			return tables[at].Strings
		}
	}
	return Strings{}
}

func (t Table) isFor(region language.Region) bool {
	return t.Country != 0 && t.Country == region.M49()
}

func (t Table) speaks(base language.Base) bool {
	own, wanted := terminology(t.Language), terminology(base.ISO3())
	return own == wanted || own == "nor" && (wanted == "nob" || wanted == "nno") || own == "nob" && wanted == "nor"
}

// bibliographic holds the twenty languages that have two codes in ISO 639-2.
var bibliographic = map[string]string{
	"alb": "sqi", "arm": "hye", "baq": "eus", "bur": "mya", "chi": "zho", "cze": "ces", "dut": "nld", "fre": "fra", "geo": "kat", "ger": "deu",
	"gre": "ell", "ice": "isl", "mac": "mkd", "mao": "mri", "may": "msa", "per": "fas", "rum": "ron", "slo": "slk", "tib": "bod", "wel": "cym",
}

func terminology(code string) string {
	return cmp.Or(bibliographic[code], code)
}

func languageOf(code string) (language.Base, bool) {
	base, err := language.ParseBase(terminology(code))
	return base, err == nil
}

func assigned(country int) bool {
	region, err := language.EncodeM49(country)
	return err == nil && region.IsCountry()
}
