// Package names gives a monitor the names that a person would know it by.
package names

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/language"

	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/lsext"
)

// Names are a monitor's names. Any but DisplayName may be empty.
type Names struct {
	Manufacturer string `json:"manufacturer,omitempty"`
	Model        string `json:"model,omitempty"`
	Serial       string `json:"serial,omitempty"`
	DisplayName  string `json:"display_name,omitempty"`
}

// Resolver names monitors for one locale.
type Resolver struct {
	Vendors *Vendors
	Locales []language.Tag
	Veto    lsext.Veto
}

const builtinName = "Built-in display"

// Resolve takes each name from LS-EXT, or else from the base block. The EDID
// is nil for a monitor that gave none.
func (r Resolver) Resolve(e *edid.EDID, builtin bool) Names {
	if e == nil {
		if builtin {
			return Names{DisplayName: builtinName}
		}
		return Names{DisplayName: "Unknown monitor"}
	}
	localized := e.LocalizedStrings.Select(r.Locales, r.Veto)
	company := cmp.Or(brands[e.ManufacturerID], r.Vendors.name(e.ManufacturerID), e.ManufacturerID)
	n := Names{
		Manufacturer: cmp.Or(localized.Manufacturer, company),
		Model:        cmp.Or(localized.Model, withoutVendor(model(e), brand(company), e.ManufacturerID)),
		Serial:       cmp.Or(localized.Serial, serial(e)),
	}
	maker := brand(n.Manufacturer)
	switch size, sized := e.Size(); {
	case builtin && localized.Model == "":
		n.DisplayName = builtinName
	case n.Model != "":
		n.DisplayName = Join(n.Manufacturer, n.Model)
	case sized:
		n.DisplayName = fmt.Sprintf(`%s %.0f"`, maker, size.DiagonalInches())
	default:
		n.DisplayName = strings.TrimSpace(maker + " monitor")
	}
	return n
}

// Join makes a display name, such as "Dell S2719DM", in which the maker comes once.
func Join(manufacturer, model string) string {
	maker := brand(manufacturer)
	// An ID that is not in the system's list says less than "AOPEN F2700" does of "AOP".
	if word, _, more := strings.Cut(model, " "); more && len(maker) == 3 && len(word) > 3 &&
		strings.HasPrefix(strings.ToUpper(word), maker[:2]) && !strings.ContainsAny(word, "0123456789") {
		return model
	}
	return strings.TrimSpace(maker + " " + withoutVendor(model, maker))
}

// model is the name descriptor, or the part number that panels put in free
// text, after or before the name of their maker.
func model(e *edid.EDID) string {
	if e.Name != "" {
		return e.Name
	}
	if id := e.DisplayID; id != nil && id.Product != nil && id.Product.Name != "" {
		return id.Product.Name
	}
	for _, text := range slices.Backward(e.Texts) {
		// Dell's panels have Dell's own part number first, then a byte of revision.
		if runes := []rune(text); len(runes) > 10 && (runes[5] == ' ' || runes[5] > unicode.MaxASCII) && isPartNumber(string(runes[6:])) {
			return string(runes[6:])
		}
		if isPartNumber(text) {
			return text
		}
	}
	return ""
}

func isPartNumber(text string) bool {
	return len(text) >= 5 && strings.ContainsAny(text, "0123456789") && strings.ContainsFunc(text, unicode.IsUpper) &&
		!strings.ContainsFunc(text, func(r rune) bool {
			return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(" .-_/", r)
		})
}

// withoutVendor turns "DELL S2719DM" into "S2719DM".
func withoutVendor(model string, vendors ...string) string {
	for _, vendor := range vendors {
		firstWord, _, _ := strings.Cut(vendor, " ")
		for _, prefix := range []string{vendor, firstWord} {
			if prefix == "" || len(model) < len(prefix) || !strings.EqualFold(model[:len(prefix)], prefix) {
				continue
			}
			if rest := model[len(prefix):]; rest == "" || strings.ContainsAny(rest[:1], " -_") {
				return strings.TrimLeft(rest, " -_")
			}
		}
	}
	return model
}

// placeholders are what firmware has in place of a serial number.
var placeholders = []string{"serialnumber", "serial number", "serial#", "n/a", "none", "h1ak500000", "123456789", "1234567890", "0123456789", "1234567890123"}

func serial(e *edid.EDID) string {
	if text := e.Serial; strings.Trim(text, "01 -") != "" && !slices.Contains(placeholders, strings.ToLower(text)) {
		return text
	}
	if n := e.SerialNumber; n > 1 && n != 0x01010101 && n != 0xffffffff && n != 0x20202020 && n != 0x88888800 && n != 0x01000e00 {
		return strconv.FormatUint(uint64(n), 10)
	}
	return ""
}
