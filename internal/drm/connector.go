// Package drm finds a machine's display connectors in sysfs, and the I2C bus
// that leads to each. It causes no traffic on any bus.
package drm

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// maxEDID is 256 blocks.
const maxEDID = 256 * 128

// Connector is an output of a graphics card.
type Connector struct {
	Card string // "card0"
	Name string // "HDMI-A-1"
	// ID is the number by which uevents name the connector, or "" on old kernels.
	ID string
	// Bus is the adapter that the driver names as the connector's, if it is safe to use.
	Bus *Adapter
	// Candidates, where the driver names none, are the adapters of which one
	// may lead to the display. Only its EDID can tell which.
	Candidates []Adapter

	Output
}

// Output is a connector's directory in sysfs, from which its state is read anew each time.
type Output struct {
	dir string
}

// Key names the connector uniquely, as sysfs does: "card0-HDMI-A-1".
func (c Connector) Key() string {
	return c.Card + "-" + c.Name
}

// Builtin reports whether the display is a panel inside the machine.
func (c Connector) Builtin() bool {
	return slices.Contains([]string{"eDP", "LVDS", "DSI", "DPI", "SPI"}, c.kind())
}

// kind is the name without its number.
func (c Connector) kind() string {
	return c.Name[:max(0, strings.LastIndex(c.Name, "-"))]
}

// Adapters returns the connector's bus, or else its candidates.
func (c Connector) Adapters() []Adapter {
	if c.Bus != nil {
		return []Adapter{*c.Bus}
	}
	return c.Candidates
}

// Asleep reports whether the output is switched off at this moment.
func (o Output) Asleep() bool {
	state := attribute(o.dir, "dpms")
	return state != "" && state != "On"
}

// KernelEDID returns the kernel's copy of the EDID, which is empty until some
// client has probed the connector. It blocks while the kernel probes.
func (o Output) KernelEDID() []byte {
	file, err := os.Open(filepath.Join(o.dir, "edid"))
	if err != nil {
		return nil
	}
	defer file.Close()
	data, _ := io.ReadAll(io.LimitReader(file, maxEDID)) // an error means that the connector went
	return data
}

// All lists the connectors by name alone. Sysfs is the mount point, normally
// "/sys". A machine without DRM has none.
func All(sysfs string) (all []Connector, err error) {
	class := filepath.Join(sysfs, "class/drm")
	entries, err := os.ReadDir(class)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		card, name, ok := strings.Cut(entry.Name(), "-")
		if ok && strings.HasPrefix(card, "card") && !strings.HasPrefix(name, "Writeback") {
			all = append(all, Connector{Card: card, Name: name, Output: Output{dir: filepath.Join(class, entry.Name())}})
		}
	}
	return all, nil
}

// Connected lists the connectors that have a display, with their buses, card by
// card in the order of their creation.
func Connected(sysfs string) ([]Connector, error) {
	all, err := All(sysfs)
	if err != nil {
		return nil, err
	}
	var connected []Connector
	finder := busFinder{class: filepath.Join(sysfs, "class/drm"), all: all, spare: map[string][]Adapter{}}
	for _, c := range all {
		if attribute(c.dir, "status") == "connected" {
			c.ID = attribute(c.dir, "connector_id")
			c.Bus, c.Candidates = finder.find(c)
			connected = append(connected, c)
		}
	}
	slices.SortFunc(connected, func(a, b Connector) int {
		return cmp.Or(naturally(a.Card, b.Card), naturally(a.ID, b.ID), naturally(a.Name, b.Name))
	})
	return connected, nil
}

// naturally orders "DP-9" before "DP-10".
func naturally(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// attribute returns "" for a file that is missing, as on an older kernel or a
// device that is going away.
func attribute(dir, name string) string {
	data, _ := os.ReadFile(filepath.Join(dir, name))
	return strings.TrimSpace(string(data))
}

// busNumber returns the N of a path that ends in "i2c-N".
func busNumber(path string) (int, bool) {
	digits, ok := strings.CutPrefix(filepath.Base(path), "i2c-")
	n, err := strconv.Atoi(digits)
	return n, ok && err == nil && n >= 0
}
