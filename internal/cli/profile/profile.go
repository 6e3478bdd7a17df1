// Package profile reads and writes the files of edidctl save.
package profile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/edidd/edidd/internal/atomicfile"
)

const (
	version = 1
	maxSize = 1 << 20
)

// Features are the settings that are saved, in the order in which they are
// restored: a mode or preset changes the others, and setting a gain makes many
// monitors leave their preset. Input and power are left out, since restoring
// them could take the picture away.
var Features = []string{"picture-mode", "red-gain", "green-gain", "blue-gain", "color-preset", "sharpness", "contrast", "brightness", "volume"}

// Profile holds monitors' settings, by Id.
type Profile struct {
	Version  int                `json:"version"`
	Monitors map[string]Monitor `json:"monitors"`
}

// Monitor holds the raw values of features, by name.
type Monitor struct {
	// Name is for people who read the file.
	Name     string            `json:"name"`
	Settings map[string]uint16 `json:"settings"`
}

// New returns an empty profile.
func New() *Profile {
	return &Profile{Version: version, Monitors: map[string]Monitor{}}
}

// DefaultPath is in the user's configuration directory.
func DefaultPath() (string, error) {
	dir, err := os.UserConfigDir()
	return filepath.Join(dir, "edidd", "settings.json"), err
}

// Load reads a profile. Errors name the file.
func Load(path string) (*Profile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	p := &Profile{}
	err = json.NewDecoder(transform.NewReader(io.LimitReader(file, maxSize), unicode.BOMOverride(unicode.UTF8.NewDecoder()))).Decode(p)
	if p.Version > version {
		return nil, fmt.Errorf("%s was saved by a later release, in format %d", path, p.Version)
	}
	if err == nil {
		err = p.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a file of saved settings: %w", path, err)
	}
	return p, nil
}

func (p *Profile) check() error {
	if p.Version != version || p.Monitors == nil {
		return errors.New(`it lacks "version" or "monitors"`)
	}
	for id, m := range p.Monitors {
		for name := range m.Settings {
			if !slices.Contains(Features, name) {
				return fmt.Errorf("%q of %q is not one of %v", name, id, Features)
			}
		}
	}
	return nil
}

// Save replaces the file in one step.
func (p *Profile) Save(path string) error {
	data, err := json.MarshalIndent(p, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return atomicfile.Write(path, append(data, '\n'))
}
