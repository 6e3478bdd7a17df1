// Package discovery keeps track of the connected monitors: it follows the
// connectors, reads each EDID and tells a Publisher what it found.
package discovery

import "github.com/edidd/edidd/internal/drm"

// Source says where a monitor's EDID came from.
type Source string

// The sources of an EDID.
const (
	SourceDDC    Source = "ddc"    // read from the wire
	SourceKernel Source = "kernel" // the kernel's copy, because the wire cannot serve
	SourceNone   Source = "none"   // neither gave a byte
)

// Info is what is known of one monitor. It is never changed once published.
type Info struct {
	// ID is a valid element of a D-Bus object path.
	ID        string
	Card      string // "card0"
	Connector string // "HDMI-A-1"
	Builtin   bool
	// Bus is the N of /dev/i2c-N, or -1.
	Bus int
	// BusGuessed says that Bus was chosen among several that carry the same EDID.
	BusGuessed bool
	// EDID may be empty, cut short or garbage.
	EDID   []byte
	Source Source
	// Problems say, one sentence each, what could not be read and why.
	Problems []string

	// Link is the bus, if a valid base block has shown that a display is on it.
	// Without one, nothing may be sent to the DDC/CI address.
	Link   *drm.Adapter
	Output drm.Output
}

// Publisher is told of monitors as they come, change and go, one call at a time.
type Publisher interface {
	// Put adds a monitor, or replaces the one with the same ID.
	Put(Info)
	Remove(id string)
	// Stirred says that a published monitor is still there after an event,
	// which may mean that it has woken.
	Stirred(id string)
}
