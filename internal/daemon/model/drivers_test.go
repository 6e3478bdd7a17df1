package model

import (
	"slices"

	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/sim"
)

const portCount = 3

// personality is a driver, and the connectors that a desk has on it.
type personality struct {
	name   string
	driver sim.Driver
	// connectors are made as the driver would, but for one named hub.
	connectors [portCount]string
	// cardEach gives each connector a card of its own.
	cardEach bool
	// passive is the port with a passive cable, or -1.
	passive int
	// blind says that only the wire tells who is there, in the few reads of one event.
	blind bool
}

func (p personality) GoString() string { return p.name }

const hub = "DP-9"

var (
	withHub = [portCount]string{"DP-1", "HDMI-A-1", hub}
	mixed   = [portCount]string{"DP-1", "HDMI-A-1", "DP-2"}
)

var personalities = []personality{
	{name: "i915", driver: sim.I915, connectors: withHub, passive: -1},
	{name: "amdgpu", driver: sim.AMDGPU, connectors: [portCount]string{"DP-1", "DP-2", hub}, passive: 0},
	{name: "nouveau", driver: sim.Nouveau, connectors: withHub, passive: -1, blind: true},
	{name: "nouveau-gsp", driver: sim.NouveauGSP, connectors: [portCount]string{"DP-1", "DP-2", hub}, passive: -1},
	{name: "nvidia-wayland", driver: sim.NvidiaWayland, connectors: mixed, passive: -1, blind: true},
	{name: "nvidia-x11", driver: sim.NvidiaX11, connectors: mixed, passive: -1, blind: true},
	{name: "nvidia-old-x11", driver: sim.NvidiaOldX11, connectors: mixed, passive: -1, blind: true},
	{name: "nvidia-no-modeset", driver: sim.NvidiaNoModeset, connectors: mixed, passive: -1, blind: true},
	{name: "vc4", driver: sim.VC4, connectors: [portCount]string{"HDMI-A-1", "HDMI-A-2", "HDMI-A-3"}, passive: -1},
	{name: "evdi", driver: sim.EVDI, connectors: [portCount]string{"DVI-I-1", "DVI-I-2", "DVI-I-3"}, cardEach: true, passive: -1},
}

// build makes the cards, and plugs the first monitors in.
func (d *desk) build() {
	p := d.personality
	for i, name := range p.connectors {
		if i == 0 || p.cardEach {
			d.card = d.machine.AddCard(p.driver)
		}
		if name == hub {
			d.ports = append(d.ports, d.card.AddPort(name, sim.MST))
		} else {
			d.ports = append(d.ports, d.card.AddConnector(name))
		}
		d.attach(i, d.monitors[i])
	}
	if p.driver.Name == "nvidia" {
		d.chip = d.card.AddLightingChip()
		d.machine.AddCard(sim.SimpleDRM).AddConnector("Unknown-1").SetAttribute("status", "connected\n")
	}
	d.card.StartX11()
}

// attach plugs a monitor in, or with nil unplugs it. A driver without events
// cannot keep a command from a new monitor, so there the test sends one, as a Rescan would.
func (d *desk) attach(port int, m *sim.Monitor) {
	if port == d.personality.passive {
		d.ports[port].PlugPassive(m)
	} else {
		d.ports[port].Plug(m)
	}
	if d.personality.driver == sim.NvidiaNoModeset {
		d.card.Hotplug()
	}
}

// portOf goes by the number of the adapter where a monitor has no connector of the kernel's.
func (d *desk) portOf(info discovery.Info) int {
	if port := slices.Index(d.personality.connectors[:], info.Connector); port >= 0 {
		return port
	}
	return int(info.Connector[len("NVIDIA-")] - '1')
}
