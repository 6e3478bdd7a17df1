package discovery

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"strings"
)

// identity is the Id of a monitor that has no twin: maker, product code, and a
// digest of the serial numbers and the date of manufacture. The rest of the
// EDID differs from one input of a monitor to the next.
//
// Users store Ids, so the result must never change. That is why it comes from
// the raw bytes and not from the decoder.
func identity(edid []byte) string {
	if !isEDID(edid) {
		return unidentified
	}
	digest := sha256.New()
	digest.Write(edid[12:18])
	for at := 54; at < 126; at += 18 {
		if bytes.HasPrefix(edid[at:], []byte{0, 0, 0, 0xff}) {
			digest.Write(edid[at+5 : at+18])
		}
	}
	maker := uint16(edid[8])<<8 | uint16(edid[9])
	letters := []byte{'@' + byte(maker>>10&31), '@' + byte(maker>>5&31), '@' + byte(maker&31)}
	return fmt.Sprintf("%s_%02X%02X_%x", pathElement(string(letters)), edid[11], edid[10], digest.Sum(nil)[:4])
}

const unidentified = "unknown"

// pathElement replaces what a D-Bus object path cannot hold.
func pathElement(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, s)
}
