package sim

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
)

// Wiring is the way in which a driver shows the bus of a connector.
type Wiring int

// The wirings of real drivers.
const (
	// Linked has a ddc link to an adapter of the card (HDMI on i915 and amdgpu).
	Linked Wiring = iota
	// Aux has its adapter as a child, and a ddc link to a dead one (DisplayPort).
	Aux
	// MST has an unlinked adapter that comes and goes with the monitor.
	MST
	// Nvidia has an unlinked adapter.
	Nvidia
	// SoC has a ddc link to an adapter outside the card (vc4).
	SoC
	// DisplayLink has an unlinked adapter that drops everything but DDC/CI.
	DisplayLink
	// NoBus has no adapter.
	NoBus
)

// Card is a graphics card.
type Card struct {
	machine      *Machine
	name, device string
	ports        []*Port
	// probing counts the EDID transfers under way.
	probing int
}

// AddCard adds a card without connectors. It owns a bus that must never be touched.
func (m *Machine) AddCard() *Card {
	m.mu.Lock()
	defer m.mu.Unlock()
	c := &Card{machine: m}
	for n := 0; c.name == "" || slices.ContainsFunc(m.cards, func(o *Card) bool { return o.name == c.name }); n++ {
		c.name, c.device = fmt.Sprint("card", n), fmt.Sprint("devices/gpu", n)
	}
	m.cards = append(m.cards, c)
	m.addBus(c.device, "AMDGPU SMU", c).forbidden = true
	m.tree.link(c.dir(), "device", c.device)
	m.tree.link("class/drm", c.name, c.dir())
	m.emit("add", "drm", c.dir())
	return c
}

// Remove takes the card out, with its connectors and buses.
func (c *Card) Remove() {
	m := c.machine
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, p := range c.ports {
		m.tree.remove("class/drm", p.key())
	}
	m.tree.remove("class/drm", c.name)
	m.tree.remove(c.device)
	maps.DeleteFunc(m.buses, func(_ int, b *bus) bool { return b.card == c })
	m.cards = slices.DeleteFunc(m.cards, func(o *Card) bool { return o == c })
	m.emit("remove", "drm", c.dir())
}

// Hotplug sends the event that says only that something on the card changed.
func (c *Card) Hotplug() {
	c.machine.mu.Lock()
	defer c.machine.mu.Unlock()
	c.machine.emit("change", "drm", c.dir(), "HOTPLUG", "1")
}

func (c *Card) dir() string {
	return filepath.Join(c.device, "drm", c.name)
}

// AddPort adds an empty connector, such as "HDMI-A-1".
func (c *Card) AddPort(name string, wiring Wiring) *Port {
	m := c.machine
	m.mu.Lock()
	defer m.mu.Unlock()
	m.nextID++
	p := &Port{card: c, name: name, wiring: wiring, id: strconv.Itoa(m.nextID)}
	for attribute, value := range map[string]string{"status": "disconnected\n", "dpms": "On\n", "edid": "", "connector_id": p.id + "\n"} {
		m.tree.write(p.dir(), attribute, value)
	}
	switch wiring {
	case Linked:
		p.attach(c.device, "i915 gmbus "+name)
		m.tree.link(p.dir(), "ddc", p.bus.dir)
	case Aux:
		dead := m.addBus(c.device, "i915 gmbus "+name, c)
		dead.forbidden = true
		m.tree.link(p.dir(), "ddc", dead.dir)
		p.attach(p.dir(), "AUX "+name)
	case Nvidia:
		p.attach(c.device, fmt.Sprintf("NVIDIA i2c adapter %d at 1:00.0", len(c.ports)))
	case SoC:
		p.attach("devices/soc", "Broadcom STB : ")
		m.tree.link(p.dir(), "ddc", p.bus.dir)
	case DisplayLink:
		p.attach(c.device, "DisplayLink I2C Adapter")
	case MST, NoBus:
	}
	c.ports = append(c.ports, p)
	m.tree.link("class/drm", p.key(), p.dir())
	return p
}
