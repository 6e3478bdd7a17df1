package display

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/edidd/edidd/internal/config"
	"github.com/edidd/edidd/pkg/mccs"
)

var lgInputs = map[string]uint16{"hdmi-1": 0x90, "hdmi-2": 0x91, "displayport-1": 0xd0, "displayport-2": 0xd1, "usb-c": 0xd2}

// ownNames returns the names that take the place of the standard's.
func ownNames(s config.Settings) map[string]uint16 {
	if s.LGInput && len(s.Inputs) == 0 {
		return lgInputs
	}
	return s.Inputs
}

func inputName(s config.Settings, value uint16) string {
	for _, name := range slices.Sorted(maps.Keys(ownNames(s))) {
		if ownNames(s)[name] == value {
			return name
		}
	}
	name, _ := mccs.Input.ValueName(byte(value))
	if _, taken := ownNames(s)[name]; taken || s.LGInput || value > 0xff {
		return fmt.Sprintf("0x%02x", value)
	}
	return name
}

// inputValue takes any value, since monitors have inputs that they do not list.
func inputValue(s config.Settings, name string) (uint16, error) {
	for known, value := range ownNames(s) {
		if strings.EqualFold(known, name) {
			return value, nil
		}
	}
	// LG's command does more than switch inputs, so it gets only named values.
	if value, err := mccs.Input.ParseValue(name); err == nil && !s.LGInput {
		return value, nil
	}
	return 0, fmt.Errorf("%w: %.40q is not an input; use one of those that the monitor lists", ErrInvalid, name)
}

// inputNames lists the inputs from the capabilities, then the configured ones.
func inputNames(s config.Settings, features map[mccs.Code][]byte) (names []string) {
	var values []uint16
	if !s.LGInput {
		for _, v := range features[mccs.Input] {
			values = append(values, uint16(v))
		}
	}
	for _, v := range slices.Concat(values, slices.Sorted(maps.Values(ownNames(s)))) {
		if name := inputName(s, v); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
