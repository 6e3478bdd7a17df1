package sim

import "golang.org/x/sys/unix"

// Driver is the personality of a graphics driver: what it shows in sysfs, and
// how its buses and events behave. Each follows the source of Linux 6.12, of
// NVIDIA's open kernel modules 595, or of evdi.
type Driver struct {
	// Name is the target of the card's link device/driver.
	Name string
	// Version is the content of /sys/module/nvidia/version, for that driver.
	Version string

	// hdmi is the wiring of every connector that is not DisplayPort.
	hdmi, displayPort Wiring
	// pinName and auxName are the formats of adapters' names, given the port's number.
	pinName, auxName string
	// pinErrno is what an address that is not acknowledged gives on DDC pins.
	pinErrno unix.Errno
	// forbidden names a bus of the card that must never be touched, if it has one.
	forbidden string
	// cardEvents says that an event does not name the connector.
	cardEvents bool
	// separateMessages ends each message with a STOP, which resets the segment pointer.
	separateMessages bool
	attributes       attributes
}

// attributes says how true status, edid, enabled and dpms are kept.
type attributes int

const (
	truthful attributes = iota
	// frozenOff and frozenOn stay as they were when X11 took over: with all
	// outputs disabled, or as the console left them.
	frozenOff
	frozenOn
	// noConnectors has a card, and nothing below it.
	noConnectors
)

// The drivers. xe shares i915's display code.
var (
	I915 = Driver{Name: "i915", hdmi: Linked, displayPort: Aux, pinName: "i915 gmbus dp%d", auxName: "AUX %d/DDI", pinErrno: unix.ENXIO}

	AMDGPU = Driver{
		Name: "amdgpu", hdmi: Linked, displayPort: DualMode, pinName: "AMDGPU DM i2c hw bus %d", auxName: "AMDGPU DM aux hw bus %d",
		pinErrno: unix.EIO, forbidden: "AMDGPU SMU",
	}

	Nouveau    = Driver{Name: "nouveau", hdmi: Unlinked, displayPort: NamedAux, pinName: nouveauPins, auxName: "nvkm-0000:01:00.0-aux-%04x", pinErrno: unix.ENXIO}
	NouveauGSP = Driver{Name: "nouveau", hdmi: NoBus, displayPort: NamedAux}

	NvidiaWayland   = nvidia("595.45.04", truthful)
	NvidiaX11       = nvidia("595.45.04", frozenOff)
	NvidiaOldX11    = nvidia("550.163.01", frozenOn)
	NvidiaNoModeset = nvidia("550.163.01", noConnectors)

	VC4       = Driver{Name: "vc4-drm", hdmi: SoC, displayPort: SoC, pinErrno: unix.EREMOTEIO}
	EVDI      = Driver{Name: "evdi", hdmi: DisplayLink, displayPort: DisplayLink, cardEvents: true, pinErrno: unix.EIO}
	UDL       = Driver{Name: "udl", hdmi: NoBus, displayPort: NoBus, cardEvents: true}
	SimpleDRM = Driver{Name: "simple-framebuffer", hdmi: NoBus, displayPort: NoBus}
)

const nouveauPins = "nvkm-0000:01:00.0-bus-%04x"

func nvidia(version string, a attributes) Driver {
	return Driver{
		Name: "nvidia", Version: version, hdmi: Unlinked, displayPort: Unlinked, pinName: "NVIDIA i2c adapter %d at 1:00.0",
		pinErrno: unix.EIO, cardEvents: true, separateMessages: true, attributes: a,
	}
}

// Wiring is the way in which a driver shows the bus of a connector.
type Wiring int

// The wirings of real drivers.
const (
	// Linked has a ddc link to an adapter of the card (HDMI on i915 and amdgpu).
	Linked Wiring = iota
	// Aux has its adapter as a child, and a ddc link to the same (DisplayPort on i915).
	Aux
	// DualMode has its AUX adapter as a child, and a ddc link to the pins that a
	// passive cable uses (DisplayPort on amdgpu).
	DualMode
	// NamedAux has an adapter with the connector's name and no parent (DisplayPort on nouveau).
	NamedAux
	// Unlinked has an adapter of the card that nothing points at (NVIDIA; HDMI on nouveau).
	Unlinked
	// MST has an unlinked adapter that comes and goes with the monitor.
	MST
	// SoC has a ddc link to an adapter outside the card (vc4).
	SoC
	// DisplayLink has an unlinked adapter that comes and goes with the monitor,
	// and drops everything but DDC/CI.
	DisplayLink
	// NoBus has no adapter.
	NoBus
)
