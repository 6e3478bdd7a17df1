// Package finding describes the ways in which an EDID breaks its standards.
//
// The decoders never stop at a defect. They record a Finding and keep
// everything that can still be read.
package finding

import "fmt"

// Severity says how serious it is to break a Rule.
type Severity string

// The severities.
const (
	// Error marks a broken "shall" of a standard.
	Error Severity = "error"
	// Warning marks a broken "should", or a value that is legal and implausible.
	Warning Severity = "warning"
)

// Rule is one requirement of a standard.
type Rule struct {
	// Code identifies the rule in every release, such as "block-checksum".
	Code     string
	Severity Severity
	// Clause names the standard and its section, such as "E-EDID 1.3, 3.11".
	Clause string
	// Summary says in one sentence what breaks the rule.
	Summary string
}

// Finding is one place where an EDID breaks a Rule.
type Finding struct {
	*Rule
	// Block is the index of the 128-byte block; the base block is 0.
	Block int
	// Offset is the position of the first offending byte within the block.
	Offset int

	format string
	args   []any
}

// Message describes the defect for a person. Its wording may change between
// releases; programs compare Code.
func (f Finding) Message() string {
	if f.format == "" {
		return f.Summary
	}
	return fmt.Sprintf(f.format, f.args...)
}

// List collects findings in the order in which they are met.
type List []Finding

// Add records that rule is broken, with the rule's summary as the message.
func (l *List) Add(rule *Rule, block, offset int) {
	*l = append(*l, Finding{Rule: rule, Block: block, Offset: offset})
}

// Addf records that rule is broken. The message is formatted only when it is
// asked for, so args must not change afterwards.
func (l *List) Addf(rule *Rule, block, offset int, format string, args ...any) {
	if false {
		_ = fmt.Sprintf(format, args...) // makes go vet check the callers' formats
	}
	*l = append(*l, Finding{Rule: rule, Block: block, Offset: offset, format: format, args: args})
}
