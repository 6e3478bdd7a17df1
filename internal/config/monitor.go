package config

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Monitor is one [[monitor]] table: whom it applies to, and what it changes.
type Monitor struct {
	ID           string  `toml:"id"`
	Connector    string  `toml:"connector"`
	Manufacturer string  `toml:"manufacturer"`
	Product      *uint16 `toml:"product"`
	Name         string  `toml:"name"`

	DDC               *bool             `toml:"ddc"`
	RestoreBrightness *bool             `toml:"restore_brightness"`
	SaveAfterSet      *bool             `toml:"save_after_set"`
	IgnoreDPMS        *bool             `toml:"ignore_dpms"`
	ReadBack          *bool             `toml:"read_back"`
	InputMethod       inputMethod       `toml:"input_method"`
	Inputs            map[string]uint16 `toml:"inputs"`

	// line is where the table starts in the file.
	line int
}

type inputMethod struct{ set, lg bool }

func (m *inputMethod) UnmarshalText(text []byte) error {
	if m.set, m.lg = true, string(text) == "lg"; !m.lg && string(text) != "standard" {
		return fmt.Errorf("the input method %q is neither \"standard\" nor \"lg\"", text)
	}
	return nil
}

// quirks are the models that are reported to need special treatment.
var quirks = []Monitor{
	// These restart on a command, or their buttons die until the mains is pulled.
	{Manufacturer: "SAM", Name: "Odyssey G5", DDC: new(false)},
	{Manufacturer: "SAM", Name: "LS24D60xU", DDC: new(false)},
	{Manufacturer: "BNQ", Name: "BenQ GW2490", DDC: new(false)},
	// Most of LG's names cover many models, of which only some ignore feature 60h.
	{Manufacturer: "GSM", Name: "LG SDQHD", InputMethod: inputMethod{set: true, lg: true}},
	// It applies a value only when told to save it.
	{Manufacturer: "IVM", Name: "PL2792Q", SaveAfterSet: new(true)},
	// The first always reads 255 of 100; the second undoes a value that is read back.
	{Manufacturer: "SAM", Name: "LF27T35", ReadBack: new(false)},
	{Manufacturer: "GSM", Name: "LG Ultra HD", ReadBack: new(false)},
}

func (m Monitor) check() error {
	if m.ID == "" && m.Connector == "" && m.Manufacturer == "" && m.Product == nil && m.Name == "" {
		return errors.New("this [[monitor]] needs one of id, connector, manufacturer, product and name")
	}
	if m.Manufacturer != "" && len(m.Manufacturer) != 3 {
		return fmt.Errorf("the manufacturer %q of this [[monitor]] is not a three-letter ID, such as DEL", m.Manufacturer)
	}
	for name := range m.Inputs {
		if name == "" || len(name) > 40 || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
			return fmt.Errorf("the input name %q of this [[monitor]] is not 1 to 40 bytes of printable text", name)
		}
	}
	return nil
}

// apply changes s. Ban is what "ddc = false" leads to.
func (m Monitor) apply(s *Settings, ban Ban) {
	if m.DDC != nil {
		if s.Ban = ban; *m.DDC {
			s.Ban = NoBan
		}
	}
	if m.RestoreBrightness != nil {
		s.RestoreBrightness = *m.RestoreBrightness
	}
	if m.SaveAfterSet != nil {
		s.SaveAfterSet = *m.SaveAfterSet
	}
	if m.IgnoreDPMS != nil {
		s.IgnoreDPMS = *m.IgnoreDPMS
	}
	if m.ReadBack != nil {
		s.NoReadBack = !*m.ReadBack
	}
	if m.InputMethod.set {
		s.LGInput = m.InputMethod.lg
	}
	if m.Inputs != nil {
		s.Inputs = m.Inputs
	}
}
