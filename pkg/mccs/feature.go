// Package mccs names the features of VESA's Monitor Control Command Set, and
// reads the capabilities string in which a monitor lists the ones that it has.
package mccs

import (
	"fmt"
	"strconv"
	"strings"
)

// Code is a VCP feature code. Codes from E0h on belong to the manufacturer.
type Code byte

// The features that nearly every monitor has.
const (
	Brightness Code = 0x10
	Contrast   Code = 0x12
	Input      Code = 0x60
	Volume     Code = 0x62
	Power      Code = 0xd6
)

// Kind says what a feature's value is.
type Kind string

// The kinds of feature.
const (
	Continuous    Kind = "continuous"     // from 0 to the reported maximum
	NonContinuous Kind = "non-continuous" // one of several values, mostly in the low byte
	Table         Kind = "table"          // a string of bytes
)

// Access says whether a feature can be read and written.
type Access string

// The kinds of access.
const (
	ReadWrite Access = "read-write"
	ReadOnly  Access = "read-only"
	WriteOnly Access = "write-only"
)

// Feature is what the standard says of a code.
type Feature struct {
	Name   string // "red-gain"
	Kind   Kind
	Access Access
}

// Feature returns the standard's definition of the code, if it has one.
func (c Code) Feature() (Feature, bool) {
	f, ok := features[c]
	return f, ok
}

// String returns the feature's name, or its code in the form "0xe2".
func (c Code) String() string {
	if f, ok := features[c]; ok {
		return f.Name
	}
	return fmt.Sprintf("0x%02x", byte(c))
}

// ParseCode reads a feature's name, or its code. A code is always hexadecimal,
// as in capabilities strings: "10", "0x10" and "x10" are all brightness.
func ParseCode(s string) (Code, error) {
	name := strings.NewReplacer("_", "-", " ", "-", "colour", "color", "grey", "gray").Replace(strings.ToLower(s))
	for code, f := range features {
		if f.Name == name {
			return code, nil
		}
	}
	code, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimPrefix(name, "0x"), "x"), 16, 8)
	if err != nil {
		return 0, fmt.Errorf("%q is neither a feature's name, such as brightness, nor a code from 0x00 to 0xff", s)
	}
	return Code(code), nil
}

// ValueName returns the name of a value of a non-continuous feature, such as
// "hdmi-1", or the value in the form "0x1b" and false.
func (c Code) ValueName(value byte) (string, bool) {
	if name, ok := valueNames[c][value]; ok {
		return name, true
	}
	return fmt.Sprintf("0x%02x", value), false
}

// ParseValue reads the name of one of the feature's values, a decimal number,
// or a hexadecimal one that starts with "0x".
func (c Code) ParseValue(s string) (uint16, error) {
	for value, name := range valueNames[c] {
		if strings.EqualFold(name, s) {
			return uint16(value), nil
		}
	}
	digits, base := s, 10
	if hex, ok := strings.CutPrefix(strings.ToLower(s), "0x"); ok {
		digits, base = hex, 16
	}
	value, err := strconv.ParseUint(digits, base, 16)
	if err != nil {
		return 0, fmt.Errorf("%q is neither a named value of %s nor a number from 0 to 65535", s, c)
	}
	return uint16(value), nil
}

// listsValues is false where a list after the code in a capabilities string
// must be something else, such as a firmware version after a reset.
func (c Code) listsValues() bool {
	const resetAll, resetTV, applicationKey = 0x04, 0x0a, 0xc6
	return (c < resetAll || c > resetTV) && c != applicationKey
}
