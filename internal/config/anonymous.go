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
// entries in ids. Inputs and commands lose the names that people gave them,
// which are often those of their computers.
func (c *Config) Anonymous(ids map[string]string) (string, error) {
	anonymous := *c
	anonymous.Monitors = nil
	for _, m := range c.Monitors {
		if m.ID != "" {
			m.ID = cmp.Or(ids[strings.ToLower(m.ID)], "not-connected")
		}
		anonymous.Monitors = append(anonymous.Monitors, m.withoutNames())
	}
	data, err := toml.Marshal(anonymous)
	return string(data), err
}

func (m Monitor) withoutNames() Monitor {
	m.Report = ""
	m.Inputs = renamed(m.Inputs, anonymousInput)
	m.InputNames = renamed(m.InputNames, anonymousInput)
	m.Commands = renamed(m.Commands, func(_ string, c commandTable) string { return fmt.Sprintf("command-%02x-%04x", *c.Code, *c.Value) })
	m.RealInputs = slices.Clone(m.RealInputs)
	for i, table := range m.RealInputs {
		m.RealInputs[i].Name = anonymousInput(table.Name, *table.Write)
		m.RealInputs[i].Read = table.input().Read
	}
	return m
}

func anonymousInput(name string, value uint16) string {
	if _, err := mccs.Input.ParseValue(name); err == nil {
		return name
	}
	return fmt.Sprintf("input-%02x", value)
}

func renamed[V any](named map[string]V, rename func(string, V) string) (result map[string]V) {
	for name, value := range named {
		result = with(result, rename(name, value), value)
	}
	return result
}

func (c languageCode) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
func (c countryCode) MarshalText() ([]byte, error)  { return []byte(c.String()), nil }
