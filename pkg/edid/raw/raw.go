// Package raw holds the parts of an EDID that are kept undecoded.
package raw

import "encoding/hex"

// Bytes appear in JSON as hex digits.
type Bytes []byte

// MarshalText gives the bytes as hex digits.
func (b Bytes) MarshalText() ([]byte, error) {
	return hex.AppendEncode(nil, b), nil
}

// Block is a data block of an extension that is named, and not decoded.
type Block struct {
	Name string `json:"name"`
	Tag  int    `json:"tag"`
	// OUI names the vendor of a vendor's block, in the form "00-0C-03".
	OUI  string `json:"oui,omitempty"`
	Data Bytes  `json:"data,omitempty"`
}
