// Package config reads edidd.toml, and combines it with the built-in quirks.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/language"
	"golang.org/x/text/transform"

	"github.com/edidd/edidd/pkg/edid/lsext"
)

// DefaultPath is where the daemon looks.
const DefaultPath = "/etc/edidd/edidd.toml"

const maxSize = 1 << 20

// Config is the file's content. The zero value is the default.
type Config struct {
	Strings struct {
		VetoLanguages []languageCode `toml:"veto_languages"`
		VetoCountries []countryCode  `toml:"veto_countries"`
	} `toml:"strings"`
	Control struct {
		DDC               *bool `toml:"ddc"`
		RestoreBrightness bool  `toml:"restore_brightness"`
	} `toml:"control"`
	Monitors []Monitor `toml:"monitor"`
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

// Load reads a file; one that is missing gives the defaults. An error names the line.
func Load(path string) (*Config, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return &Config{}, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(unicode.UTF8.NewDecoder())), maxSize+1))
	if err != nil {
		return nil, err
	} else if len(data) > maxSize {
		return nil, fmt.Errorf("%s: larger than 1 MiB", path)
	}
	c, line, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", path, line, err)
	}
	return c, nil
}

func parse(data []byte) (c *Config, line int, err error) {
	c = &Config{}
	err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(c)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ = unknown.Errors[0].Position()
		return nil, line, fmt.Errorf("unknown key %q", strings.Join(unknown.Errors[0].Key(), "."))
	}
	if invalid, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ = invalid.Position()
	}
	if err != nil {
		return nil, max(line, 1), errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	for i, m := range c.Monitors {
		if err := m.check(); err != nil {
			return nil, monitorLine(data, i), err
		}
	}
	return c, 0, nil
}

// monitorLine returns the line of the nth [[monitor]], counted from 0.
func monitorLine(data []byte, n int) int {
	for i, line := range strings.Split(string(data), "\n") {
		if strings.HasPrefix(strings.TrimSpace(line), "[[") {
			if n--; n < 0 {
				return i + 1
			}
		}
	}
	return 1
}
