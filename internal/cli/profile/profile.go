// Package profile reads and writes the files of edidctl save.
package profile

import (
	"maps"
	"strings"

	"github.com/edidd/edidd/internal/identity"
	"github.com/edidd/edidd/pkg/client"
)

// Preset is the feature that chooses a colour preset.
const Preset = "color-preset"

// Features are the settings that are saved, in the order in which they are
// restored: a mode or preset changes the others. Input and power are left out,
// since restoring them could take the picture away.
var Features = []string{"picture-mode", Preset, "red-gain", "green-gain", "blue-gain", "sharpness", "contrast", "brightness", "backlight", "white-backlight", "volume"}

// Profile holds monitors' settings, by Id.
type Profile struct {
	Version  int                `json:"version"`
	Monitors map[string]Monitor `json:"monitors"`
}

// Monitor is one monitor's entry.
type Monitor struct {
	// Name is for people who read the file.
	Name     string   `json:"name"`
	Settings Settings `json:"settings"`
}

// Settings holds the raw values of features, by name.
type Settings map[string]uint16

// SettingsOf returns nil for a monitor that has none. It also finds those that
// were saved before a twin changed the monitor's Id, or while one did.
func (p *Profile) SettingsOf(m client.Monitor) Settings {
	for _, id := range append([]string{m.ID}, identity.Forms(m.EDID, m.Card, m.Connector)...) {
		if settings := p.Monitors[id].Settings; settings != nil {
			return settings
		}
	}
	return nil
}

// Merge stores values for a monitor, and keeps those of its other features.
func (p *Profile) Merge(m client.Monitor, values Settings) {
	merged := Settings{}
	maps.Copy(merged, p.SettingsOf(m))
	maps.Copy(merged, values)
	p.Monitors[m.ID] = Monitor{Name: m.DisplayName, Settings: merged}
}

// IsGain reports whether a feature is the gain of a colour.
func IsGain(name string) bool {
	return strings.HasSuffix(name, "-gain")
}

// firstUserPreset is User 1. Those below it are sRGB, native and fixed temperatures.
const firstUserPreset = 0x0b

// ToRestore leaves out the gains of a fixed preset, which brings its own. Writing
// them would overwrite those of the user's preset, and may switch to that.
func (s Settings) ToRestore() Settings {
	settings := maps.Clone(s)
	if preset := s[Preset]; preset > 0 && preset < firstUserPreset {
		maps.DeleteFunc(settings, func(name string, _ uint16) bool { return IsGain(name) })
	}
	return settings
}
