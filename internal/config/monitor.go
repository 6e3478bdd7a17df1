package config

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Monitor is one [[monitor]] table: whom it applies to, and what it changes.
type Monitor struct {
	ID           string  `toml:"id,omitempty"`
	Connector    string  `toml:"connector,omitempty"`
	Manufacturer string  `toml:"manufacturer,omitempty"`
	Product      *uint16 `toml:"product,omitempty"`
	Name         string  `toml:"name,omitempty"`

	DDC               *bool             `toml:"ddc,omitempty"`
	RestoreBrightness *bool             `toml:"restore_brightness,omitempty"`
	SaveAfterSet      *bool             `toml:"save_after_set,omitempty"`
	IgnoreDPMS        *bool             `toml:"ignore_dpms,omitempty"`
	ReadBack          *bool             `toml:"read_back,omitempty"`
	InputMethod       inputMethod       `toml:"input_method,omitempty"`
	Inputs            map[string]uint16 `toml:"inputs,omitempty"`

	// line is where the table starts in the file.
	line int
}

// inputMethod is empty where it is not set.
type inputMethod struct{ Name string }

const lgMethod = "lg"

func (m *inputMethod) UnmarshalText(text []byte) error {
	m.Name = string(text)
	if m.Name != lgMethod && m.Name != "standard" {
		return fmt.Errorf("the input method %q is neither \"standard\" nor \"lg\"", text)
	}
	return nil
}

func (m inputMethod) MarshalText() ([]byte, error) { return []byte(m.Name), nil }

// quirks are the models that are reported to need special treatment.
var quirks = []Monitor{
	// These restart on a command, or their buttons die until the mains is pulled.
	{Manufacturer: "SAM", Name: "Odyssey G5", DDC: new(false)},
	{Manufacturer: "SAM", Name: "LS24D60xU", DDC: new(false)},
	{Manufacturer: "BNQ", Name: "BenQ GW2490", DDC: new(false)},
	// Most of LG's names cover many models, of which only some ignore feature 60h.
	{Manufacturer: "GSM", Name: "LG SDQHD", InputMethod: inputMethod{Name: lgMethod}},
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
	if m.InputMethod.Name != "" {
		s.LGInput = m.InputMethod.Name == lgMethod
	}
	if m.Inputs != nil {
		s.Inputs = m.Inputs
	}
}
