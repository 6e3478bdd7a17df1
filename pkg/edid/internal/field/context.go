// Package field has what the decoders of the several standards share: the
// place where findings go, and the encodings that more than one of them uses.
package field

import (
	"bytes"

	"github.com/edidd/edidd/pkg/edid/finding"
)

// BlockSize is the length of an EDID block.
const BlockSize = 128

// Context is the state of one parse.
//
// The decoders name a place by the slice that starts there. Each is cut from
// the one array of Data, so its capacity tells how far in it is.
type Context struct {
	Data     []byte
	Findings finding.List
	Strings  Strings
	// Redact makes the decoders overwrite the serial numbers in Data.
	Redact bool
	// While redacting, Hidden gets a copy of each, and Checksummed the parts of
	// Data, other than its blocks, that have a checksum.
	Hidden      [][]byte
	Checksummed [][]byte
}

// NoteChecksummed notes that the last byte of b is its checksum.
func (c *Context) NoteChecksummed(b []byte) {
	if c.Redact {
		c.Checksummed = append(c.Checksummed, b)
	}
}

// Position returns the offset of at in Data.
func (c *Context) Position(at []byte) int {
	return cap(c.Data) - cap(at)
}

// Flag records that rule is broken at the first byte of at.
func (c *Context) Flag(rule *finding.Rule, at []byte) {
	position := c.Position(at)
	c.Findings.Add(rule, position/BlockSize, position%BlockSize)
}

// Flagf is Flag with a message of its own.
func (c *Context) Flagf(rule *finding.Rule, at []byte, format string, args ...any) {
	position := c.Position(at)
	c.Findings.Addf(rule, position/BlockSize, position%BlockSize, format, args...)
}

// Check is Flag if ok is false. It returns ok.
func (c *Context) Check(ok bool, rule *finding.Rule, at []byte) bool {
	if !ok {
		c.Flag(rule, at)
	}
	return ok
}

// CheckZero flags the first byte of b that is not zero.
func (c *Context) CheckZero(b []byte, rule *finding.Rule) {
	if !Zero(b) {
		c.Flag(rule, bytes.TrimLeft(b, "\x00"))
	}
}

// HideNumber notes that b holds a binary serial number, or an identifier as
// telling. A redacted one is 01h throughout, which E-EDID defines as unused.
func (c *Context) HideNumber(b []byte) {
	if c.Redact && !Zero(b) {
		c.Hidden = append(c.Hidden, bytes.Clone(b))
		for i := range b {
			b[i] = 1
		}
	}
}

// HideText notes that b holds a serial number as text. A redacted one is all "0".
func (c *Context) HideText(b []byte) {
	if !c.Redact {
		return
	}
	text, _, _ := bytes.Cut(b, []byte("\n"))
	c.Hidden = append(c.Hidden, bytes.Clone(bytes.Trim(text, " \x00")))
	for i := range b {
		if b[i] != '\n' && b[i] != ' ' && b[i] != 0 {
			b[i] = '0'
		}
	}
}

// Rules holds every rule that Error and Warning have defined.
var Rules []*finding.Rule

// Error defines a rule that a standard states with "shall".
func Error(code, clause, summary string) *finding.Rule {
	return define(&finding.Rule{Code: code, Severity: finding.Error, Clause: clause, Summary: summary})
}

// Warning defines a rule of lesser weight.
func Warning(code, clause, summary string) *finding.Rule {
	return define(&finding.Rule{Code: code, Severity: finding.Warning, Clause: clause, Summary: summary})
}

func define(rule *finding.Rule) *finding.Rule {
	Rules = append(Rules, rule)
	return rule
}
