package config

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
	// IgnoreDPMS treats the output as one of which the driver cannot tell whether it sleeps.
	IgnoreDPMS bool
	// Inputs names the monitor's inputs, in addition to the standard's names.
	Inputs map[string]uint16
}

// Settings applies the quirks, then [control], then each matching [[monitor]] in
// turn. A "ddc = false" that misses the monitor only by a mistake holds too.
func (c *Config) Settings(subject Subject) Settings {
	e := subject.decode()
	s := Settings{RestoreBrightness: c.Control.RestoreBrightness, IgnoreDPMS: c.Control.IgnoreDPMS}
	for _, m := range quirks {
		if result, _ := m.fit(subject, e); result == matches {
			m.apply(&s, Blocked)
		}
	}
	if e.NonDesktop() {
		s.Ban = Blocked // after a probe, a Valve Index gives no EDID until its power is cut
	}
	if c.Control.DDC != nil && !*c.Control.DDC {
		s.Ban = Disabled
	}
	for _, m := range c.Monitors {
		switch result, _ := m.fit(subject, e); {
		case result == matches:
			m.apply(&s, Disabled)
		case result == nearlyMatches && m.protects():
			s.Ban = Disabled
		}
	}
	// On another maker's monitor, LG's command could do anything.
	s.LGInput = s.LGInput && e.ManufacturerID == "GSM"
	return s
}
