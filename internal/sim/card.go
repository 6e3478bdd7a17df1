package sim

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Card is a graphics card.
type Card struct {
	machine      *Machine
	driver       Driver
	name, device string
	ports        []*Port
	underX11     bool
	// probing counts the EDID transfers under way.
	probing int
}

// AddCard adds a card without connectors.
func (m *Machine) AddCard(driver Driver) *Card {
	m.mu.Lock()
	defer m.mu.Unlock()
	name := "card0"
	for n := 1; slices.ContainsFunc(m.cards, func(c *Card) bool { return c.name == name }); n++ {
		name = fmt.Sprint("card", n)
	}
	c := m.addCard(name, driver)
	if driver.forbidden != "" {
		m.addBus(c.device, driver.forbidden, c).forbidden = true
	}
	m.emit("add", "drm", c.dir())
	return c
}

func (m *Machine) addCard(name string, driver Driver) *Card {
	c := &Card{machine: m, driver: driver, name: name, device: "devices/" + name + "-device"}
	m.cards = append(m.cards, c)
	bound := filepath.Join("bus/pci/drivers", driver.Name)
	m.tree.link(bound, filepath.Base(c.device), c.device)
	m.tree.link(c.device, "driver", bound)
	if driver.Version != "" {
		m.tree.write("module/nvidia", "version", driver.Version+"\n")
	}
	if strings.HasPrefix(name, "card") { // NVIDIA's driver also runs without its DRM module
		m.tree.link(c.dir(), "device", c.device)
		m.tree.link("class/drm", c.name, c.dir())
	}
	return c
}

// Remove takes the card out, with its connectors and buses.
func (c *Card) Remove() {
	m := c.machine
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, b := range m.buses {
		if b.card == c {
			m.removeBus(b)
		}
	}
	for _, p := range c.ports {
		m.tree.remove("class/drm", p.key())
	}
	m.tree.remove("class/drm", c.name)
	m.tree.remove("bus/pci/drivers", c.driver.Name, filepath.Base(c.device))
	m.tree.remove(c.device)
	m.cards = slices.DeleteFunc(m.cards, func(o *Card) bool { return o == c })
	m.emit("remove", "drm", c.dir())
}

// Hotplug sends the event that says only that something on the card changed.
func (c *Card) Hotplug() {
	c.machine.mu.Lock()
	defer c.machine.mu.Unlock()
	c.machine.emit("change", "drm", c.dir(), "HOTPLUG", "1")
}

// StartX11 hands the outputs to NVIDIA's X driver, after which the kernel no
// longer follows them. The other drivers are not affected.
func (c *Card) StartX11() {
	c.machine.mu.Lock()
	defer c.machine.mu.Unlock()
	c.underX11 = c.driver.attributes == frozenOff || c.driver.attributes == frozenOn
	for _, p := range c.ports {
		if c.driver.attributes == frozenOff {
			p.write("enabled", "disabled\n")
			p.write("dpms", "Off\n")
		}
	}
}

// followsOutputs reports whether sysfs is kept true.
func (c *Card) followsOutputs() bool {
	return !c.underX11 && c.driver.attributes != noConnectors
}

func (c *Card) dir() string {
	return filepath.Join(c.device, "drm", c.name)
}

// AddConnector adds an empty connector, such as "HDMI-A-1", as the driver would.
func (c *Card) AddConnector(name string) *Port {
	if strings.Contains(name, "DP-") {
		return c.AddPort(name, c.driver.displayPort)
	}
	return c.AddPort(name, c.driver.hdmi)
}

// AddPort adds an empty connector that is wired in a given way.
func (c *Card) AddPort(name string, wiring Wiring) *Port {
	m := c.machine
	m.mu.Lock()
	defer m.mu.Unlock()
	m.nextID++
	p := c.addPort(name, wiring, strconv.Itoa(m.nextID))
	pins := fmt.Sprintf(cmp.Or(c.driver.pinName, nouveauPins), len(c.ports))
	aux := fmt.Sprintf(cmp.Or(c.driver.auxName, "AUX %d"), len(c.ports))
	switch wiring {
	case Linked:
		p.bus = p.addBus(c.device, pins, onPins)
		m.tree.link(p.dir(), "ddc", p.bus.dir)
	case Aux:
		p.bus = p.addBus(p.dir(), aux, onAux)
		m.tree.link(p.dir(), "ddc", p.bus.dir)
	case DualMode:
		p.passiveBus = p.addBus(c.device, pins, onPins)
		m.tree.link(p.dir(), "ddc", p.passiveBus.dir)
		p.bus = p.addBus(p.dir(), aux, onAux)
	case NamedAux:
		p.bus = p.addBus("devices", name, onAux)
		if c.driver.pinName != "" { // without GSP, the driver's own adapters exist too
			p.passiveBus = p.addBus(c.device, pins, onPins)
			p.addBus(c.device, aux, onAux).twinOf = p.bus
		}
	case Unlinked:
		if !strings.HasPrefix(pins, "NVIDIA") {
			pins = fmt.Sprintf(nouveauPins, len(c.ports))
		}
		p.bus = p.addBus(c.device, pins, onPins)
	case SoC:
		p.bus = p.addBus("devices/soc", "Broadcom STB : ", onPins)
		m.tree.link(p.dir(), "ddc", p.bus.dir)
	case MST, DisplayLink, NoBus:
	}
	return p
}

func (c *Card) addPort(name string, wiring Wiring, id string) *Port {
	p := &Port{card: c, name: name, wiring: wiring, id: id, inSysfs: c.driver.attributes != noConnectors && id != ""}
	for attribute, value := range map[string]string{"status": "disconnected\n", "enabled": "disabled\n", "dpms": "Off\n", "edid": "", "connector_id": id + "\n"} {
		p.write(attribute, value)
	}
	c.ports = append(c.ports, p)
	if p.inSysfs {
		c.machine.tree.link("class/drm", p.key(), p.dir())
	}
	return p
}

// AddLightingChip adds a port of an NVIDIA card that is no display's, with a
// chip that answers at the EDID's address. The monitor that it returns plays the chip.
func (c *Card) AddLightingChip() *Monitor {
	c.machine.mu.Lock()
	defer c.machine.mu.Unlock()
	p := c.addPort("lighting", Unlinked, "")
	p.bus = p.addBus(c.device, fmt.Sprintf(c.driver.pinName, len(c.ports)), onPins)
	p.monitor = NewMonitor(nil)
	p.monitor.SetFaults(Faults{Garbage: true})
	return p.monitor
}
