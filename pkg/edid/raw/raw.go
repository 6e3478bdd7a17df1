// Package raw holds the parts of an EDID that are kept undecoded.
package raw

import "encoding/hex"

// Bytes appear in JSON as hex digits.
type Bytes []byte

// MarshalText gives the bytes as hex digits.
func (b Bytes) MarshalText() ([]byte, error) {
	return hex.AppendEncode(nil, b), nil
}
