package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/edidd/edidd/pkg/mccs"
)

// Anonymous returns the configuration as a file that is fit for a bug report.
// It has no comments. Ids, which are made from serial numbers, become their
// entries in ids. Inputs lose the names that people gave them, which are often
// those of their computers.
func (c *Config) Anonymous(ids map[string]string) (string, error) {
	anonymous := *c
	anonymous.Monitors = slices.Clone(c.Monitors)
	for i := range anonymous.Monitors {
		m := &anonymous.Monitors[i]
		if m.ID != "" {
			m.ID = cmp.Or(ids[strings.ToLower(m.ID)], "not-connected")
		}
		named := m.Inputs
		if named != nil {
			m.Inputs = map[string]uint16{}
		}
		for name, value := range named {
			if _, err := mccs.Input.ParseValue(name); err != nil {
				name = fmt.Sprintf("input-%02x", value)
			}
			m.Inputs[name] = value
		}
	}
	data, err := toml.Marshal(anonymous)
	return string(data), err
}

func (c languageCode) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
func (c countryCode) MarshalText() ([]byte, error)  { return []byte(c.String()), nil }
