package sim

import "path/filepath"

// Port is a connector of a Card.
type Port struct {
	card     *Card
	name, id string
	wiring   Wiring
	bus      *bus
	monitor  *Monitor
	asleep   bool
}

// Plug attaches monitor, in place of any that is there, and sends a hotplug
// event. As on a real kernel, the kernel's copy of the EDID stays empty until
// a client probes; but where the EDID is the only way to find the bus, or
// cannot come from the wire, a client has probed at once.
func (p *Port) Plug(monitor *Monitor) {
	p.change(func(m *Machine) {
		p.monitor = monitor
		if p.wiring == MST && p.bus == nil {
			p.attach(p.card.device, "DPMST")
		}
		var known []byte
		if p.wiring != Linked && p.wiring != Aux && p.wiring != SoC {
			known = monitor.EDID()
		}
		m.tree.write(p.dir(), "edid", string(known))
		m.tree.write(p.dir(), "status", "connected\n")
	})
}

// Unplug detaches the monitor and sends a hotplug event.
func (p *Port) Unplug() {
	p.change(func(m *Machine) {
		p.monitor = nil
		m.tree.write(p.dir(), "status", "disconnected\n")
		m.tree.write(p.dir(), "edid", "")
		if p.wiring == MST && p.bus != nil {
			m.removeBus(p.bus)
			p.bus = nil
		}
	})
}

func (p *Port) change(apply func(*Machine)) {
	m := p.card.machine
	m.mu.Lock()
	defer m.mu.Unlock()
	apply(m)
	m.emit("change", "drm", p.card.dir(), "HOTPLUG", "1", "CONNECTOR", p.id)
	if p.bus != nil {
		p.bus.replugs.Add(1)
	}
}

// Monitor returns the attached monitor, or nil.
func (p *Port) Monitor() *Monitor {
	p.card.machine.mu.Lock()
	defer p.card.machine.mu.Unlock()
	return p.monitor
}

// Bus returns the number of the connector's bus, or -1.
func (p *Port) Bus() int {
	p.card.machine.mu.Lock()
	defer p.card.machine.mu.Unlock()
	if p.bus == nil {
		return -1
	}
	return p.bus.number
}

// SetAttribute changes one of the connector's sysfs files, such as "edid".
// The kernel sends no event for these.
func (p *Port) SetAttribute(name, content string) {
	p.card.machine.mu.Lock()
	defer p.card.machine.mu.Unlock()
	p.card.machine.tree.write(p.dir(), name, content)
}

// SetAsleep switches the output off or on. The kernel sends no event for that.
func (p *Port) SetAsleep(asleep bool) {
	m := p.card.machine
	m.mu.Lock()
	defer m.mu.Unlock()
	p.asleep = asleep
	m.tree.write(p.dir(), "dpms", map[bool]string{false: "On\n", true: "Off\n"}[asleep])
}

func (p *Port) attach(parent, name string) {
	p.bus = p.card.machine.addBus(parent, name, p.card)
	p.bus.port = p
}

func (p *Port) key() string {
	return p.card.name + "-" + p.name
}

func (p *Port) dir() string {
	return filepath.Join(p.card.dir(), p.key())
}
