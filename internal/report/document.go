// Package report presents a decoded EDID: as the JSON document that edidctl
// prints and the service describes, and as text for people.
package report

import (
	"math"

	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/finding"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Strings are a monitor's names, resolved for a locale.
type Strings struct {
	Manufacturer string `json:"manufacturer,omitempty"`
	Model        string `json:"model,omitempty"`
	Serial       string `json:"serial,omitempty"`
	DisplayName  string `json:"display_name,omitempty"`
}

// Document is all that is known of one EDID. Marshal it with encoding/json, or
// call WriteText. Its keys are a published contract.
type Document struct {
	File    string  `json:"file,omitempty"`
	Strings Strings `json:"strings,omitzero"`
	*edid.EDID

	Size          edid.Size `json:"size,omitzero"`
	PreferredMode *Mode     `json:"preferred_mode,omitempty"`
	Modes         []Mode    `json:"modes,omitempty"`
	Findings      []Finding `json:"findings,omitempty"`
}

// Mode adds the refresh rate to a mode.
type Mode struct {
	RefreshHz float64 `json:"refresh_hz"`
	timing.Mode
}

// Finding is a finding with its message.
type Finding struct {
	Code     string           `json:"code"`
	Severity finding.Severity `json:"severity"`
	Block    int              `json:"block"`
	Offset   int              `json:"offset"`
	Clause   string           `json:"clause"`
	Message  string           `json:"message"`
}

// New describes e, which is nil for a monitor that gave no EDID.
func New(e *edid.EDID, strings Strings) *Document {
	d := &Document{EDID: e, Strings: strings}
	if e == nil {
		return d
	}
	d.Size, _ = e.Size()
	d.PreferredMode = optional(e.PreferredMode())
	for _, m := range e.ListedModes() {
		d.Modes = append(d.Modes, *optional(m, true))
	}
	for _, f := range e.Findings {
		d.Findings = append(d.Findings, Finding{
			Code: f.Code, Severity: f.Severity, Block: f.Block, Offset: f.Offset, Clause: f.Clause, Message: f.Message(),
		})
	}
	return d
}

func optional(m timing.Mode, ok bool) *Mode {
	if !ok {
		return nil
	}
	return &Mode{Mode: m, RefreshHz: math.Round(1000*m.RefreshHz()) / 1000}
}
