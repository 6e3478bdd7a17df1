package drm

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Adapter is an I2C adapter that may be used to reach a display.
type Adapter struct {
	Number int    // the N of /dev/i2c-N
	Name   string // the driver's name for it
	Card   string // the card whose connector it serves
}

// CarriesEDID is false for DisplayLink, which passes on DDC/CI alone.
func (a Adapter) CarriesEDID() bool {
	return a.Name != displayLink
}

const (
	displayLink = "DisplayLink I2C Adapter"
	mst         = "DPMST"
)

// forbidden is the second fence behind the evidence of a connector: adapters
// whose names start like this are never used, whatever points at them. On an
// SMBus, a write to 30h or 37h can write-protect a memory module for ever; the
// others have hung machines.
var forbidden = []string{
	"SMBus", "AMDGPU SMU", "AMDGPU DM i2c OEM bus", "Synopsys DesignWare", "smu", "mac-io", "u4", "soc:i2cdsi",
}

// unlinked are the names of display adapters that no connector points at. No
// other adapter of a graphics card is ever searched for a display. MST comes
// first: a monitor behind a hub may also answer on the port's own bus, and
// there it has no DDC/CI.
var unlinked = []string{mst, "NVIDIA i2c adapter", "nvkm-"}

// rank is the adapter's place in unlinked, or -1.
func (a Adapter) rank() int {
	return prefixIndex(a.Name, unlinked)
}

func prefixIndex(name string, prefixes []string) int {
	return slices.IndexFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// busFinder finds the adapters of connectors during one scan.
type busFinder struct {
	class string
	all   []Connector
	// spare caches, by card, the adapters that no connector points at.
	spare map[string][]Adapter
}

func (f *busFinder) find(c Connector) (bus *Adapter, candidates []Adapter) {
	if dirs := linked(c); len(dirs) > 0 {
		if a, ok := adapter(dirs[0], c.Card); ok {
			return &a, nil
		}
		return nil, nil
	}
	if c.Builtin() {
		return nil, nil
	}
	for _, a := range f.spareOf(c.Card) {
		switch {
		case a.Name == displayLink: // each such card has one connector and one adapter
			return &a, nil
		case a.Name == mst && c.kind() != "DP":
		case a.rank() >= 0:
			candidates = append(candidates, a)
		}
	}
	return nil, candidates
}

// linked returns the directories of the adapters that c points at. The AUX
// channel, a child, comes first: the ddc link of a DisplayPort connector may
// lead to the pins that only a passive HDMI adapter uses.
func linked(c Connector) []string {
	dirs := children(c.dir)
	if target, err := filepath.EvalSymlinks(filepath.Join(c.dir, "ddc")); err == nil {
		dirs = append(dirs, target)
	}
	return dirs
}

// spareOf lists the card's own adapters that none of its connectors points at.
func (f *busFinder) spareOf(card string) []Adapter {
	if spare, ok := f.spare[card]; ok {
		return spare
	}
	taken := map[string]bool{}
	for _, c := range f.all {
		if c.Card == card {
			for _, dir := range linked(c) {
				taken[filepath.Base(dir)] = true
			}
		}
	}
	var spare []Adapter
	for _, dir := range children(filepath.Join(f.class, card, "device")) {
		if a, ok := adapter(dir, card); ok && !taken[filepath.Base(dir)] {
			spare = append(spare, a)
		}
	}
	slices.SortFunc(spare, func(a, b Adapter) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.Number, b.Number))
	})
	f.spare[card] = spare
	return spare
}

// children returns the directories of the adapters directly below dir.
func children(dir string) (dirs []string) {
	entries, _ := os.ReadDir(dir) // a device that went has no adapters
	for _, entry := range entries {
		if _, ok := busNumber(entry.Name()); ok {
			dirs = append(dirs, filepath.Join(dir, entry.Name()))
		}
	}
	return dirs
}

// adapter describes the adapter in dir, unless it is forbidden or nameless.
func adapter(dir, card string) (Adapter, bool) {
	number, ok := busNumber(dir)
	name := attribute(dir, "name")
	return Adapter{Number: number, Name: name, Card: card}, ok && name != "" && prefixIndex(name, forbidden) < 0
}
