// Package config reads edidd.toml, and combines it with the built-in descriptions of models.
package config

import (
	"fmt"

	"golang.org/x/text/language"

	"github.com/edidd/edidd/pkg/edid/lsext"
)

// DefaultPath is where the daemon looks.
const DefaultPath = "/etc/edidd/edidd.toml"

// Config is the file's content. The zero value is the default.
type Config struct {
	Strings struct {
		VetoLanguages []languageCode `toml:"veto_languages,omitempty"`
		VetoCountries []countryCode  `toml:"veto_countries,omitempty"`
	} `toml:"strings,omitempty"`
	Control struct {
		DDC               *bool `toml:"ddc,omitempty"`
		RestoreBrightness bool  `toml:"restore_brightness,omitempty"`
		IgnoreDPMS        bool  `toml:"ignore_dpms,omitempty"`
	} `toml:"control,omitempty"`
	Monitors    []Monitor   `toml:"monitor,omitempty"`
	Connectors  []Connector `toml:"connector,omitempty"`
	USBSwitches []USBSwitch `toml:"usb_switch,omitempty"`
}

type languageCode struct{ language.Base }

func (c *languageCode) UnmarshalText(text []byte) (err error) {
	if c.Base, err = language.ParseBase(string(text)); err != nil {
		return fmt.Errorf("%q is not an ISO 639 language code, such as de", text)
	}
	return nil
}

type countryCode struct{ language.Region }

func (c *countryCode) UnmarshalText(text []byte) (err error) {
	if c.Region, err = language.ParseRegion(string(text)); err != nil || !c.IsCountry() {
		return fmt.Errorf("%q is not an ISO 3166 country code, such as JP", text)
	}
	return nil
}

// Veto returns the LS-EXT tables that must not be used.
func (c *Config) Veto() (veto lsext.Veto) {
	for _, code := range c.Strings.VetoLanguages {
		veto.Languages = append(veto.Languages, code.Base)
	}
	for _, code := range c.Strings.VetoCountries {
		veto.Countries = append(veto.Countries, code.Region)
	}
	return veto
}

// Cautious stands in while no good file has been read. The bad one may be what
// keeps DDC/CI away from a monitor that it harms.
func Cautious() *Config {
	var c Config
	c.Control.DDC = new(false)
	return &c
}
