package config

import (
	"github.com/edidd/edidd/pkg/edid"
)

// Ban says why a monitor must not be addressed.
type Ban string

// The bans. Their names are published as the monitor's ControlState.
const (
	NoBan    Ban = ""
	Disabled Ban = "disabled" // by the file
	Blocked  Ban = "blocked"  // by a built-in quirk
)

// Settings say how one monitor is to be treated.
type Settings struct {
	Ban Ban
	// LGInput switches inputs with LG's own command.
	LGInput bool
	// SaveAfterSet follows each burst of writes with a Save.
	SaveAfterSet bool
	// NoReadBack never reads around a write, and accepts a monitor that
	// acknowledges requests without answering them.
	NoReadBack bool
	// RestoreBrightness sets the last brightness again after plug or wake.
	RestoreBrightness bool
	// Inputs names the monitor's inputs, in addition to the standard's names.
	Inputs map[string]uint16
}

// Subject is a connected monitor, as the selectors of a table see it.
type Subject struct {
	ID, Card, Connector string
	EDID                []byte
}

// Settings applies the quirks, then [control], then each matching [[monitor]] in turn.
func (c *Config) Settings(subject Subject) Settings {
	e, err := edid.Parse(subject.EDID)
	if err != nil {
		e = &edid.EDID{}
	}
	s := Settings{RestoreBrightness: c.Control.RestoreBrightness}
	applyAll := func(tables []Monitor, ban Ban) {
		for _, m := range tables {
			if m.matches(subject, e) {
				m.apply(&s, ban)
			}
		}
	}
	applyAll(quirks, Blocked)
	if c.Control.DDC != nil && !*c.Control.DDC {
		s.Ban = Disabled
	}
	applyAll(c.Monitors, Disabled)
	// On another maker's monitor, LG's command could do anything.
	s.LGInput = s.LGInput && e.ManufacturerID == "GSM"
	return s
}
