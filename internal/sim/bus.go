package sim

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

// bus is an I2C adapter. The machine's mutex guards it.
type bus struct {
	number    int
	name, dir string
	card      *Card
	port      *Port
	medium    medium
	// twinOf is set for a second adapter of the same channel.
	twinOf    *bus
	forbidden bool
	messages  int
	// opens counts how often the node has been opened.
	opens int
	// lock stands for the flock of the device node.
	lock chan struct{}
	// replugs counts the changes of the cable. It is read without the mutex.
	replugs atomic.Uint64
}

// medium is what carries a bus's messages.
type medium int

const (
	onPins medium = iota
	onAux
)

// monitor returns who answers on the bus, or nil.
func (b *bus) monitor() *Monitor {
	if b.port == nil || b.port.busInUse() != cmp.Or(b.twinOf, b) {
		return nil
	}
	return b.port.monitor
}

func (b *bus) faults() Faults {
	if m := b.monitor(); m != nil {
		return m.currentFaults()
	}
	return Faults{}
}

// addBus gives the adapter the lowest free number, as the kernel does.
func (m *Machine) addBus(parent, name string, card *Card) *bus {
	number := 0
	for m.buses[number] != nil {
		number++
	}
	return m.addNumberedBus(number, parent, name, card)
}

func (m *Machine) addNumberedBus(number int, parent, name string, card *Card) *bus {
	b := &bus{number: number, name: name, dir: filepath.Join(parent, fmt.Sprint("i2c-", number)), card: card, lock: make(chan struct{}, 1)}
	m.buses[number] = b
	m.tree.write(b.dir, "name", name+"\n")
	m.tree.link("bus/i2c/devices", filepath.Base(b.dir), b.dir)
	if !m.noNodes {
		m.announceNode(b, true)
	}
	return b
}

func (m *Machine) removeBus(b *bus) {
	delete(m.buses, b.number)
	m.tree.remove(b.dir)
	m.tree.remove("bus/i2c/devices", filepath.Base(b.dir))
	b.port = nil
	m.announceNode(b, false)
}

// Open opens /dev/i2c-N.
func (m *Machine) Open(number int) (*Device, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	b := m.buses[number]
	if b == nil || m.noNodes {
		return nil, &os.PathError{Op: "open", Path: fmt.Sprint("/dev/i2c-", number), Err: unix.ENOENT}
	}
	if b.forbidden {
		m.violate("the bus %q was opened", b.name)
		return nil, unix.EACCES
	}
	if b.faults().NoAccess {
		return nil, &os.PathError{Op: "open", Path: fmt.Sprint("/dev/i2c-", number), Err: unix.EACCES}
	}
	m.opened++
	b.opens++
	return &Device{machine: m, bus: b, opens: b.opens}, nil
}

// Opened counts the open device nodes.
func (m *Machine) Opened() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.opened
}

// Device is an open node.
type Device struct {
	machine *Machine
	bus     *bus
	opens   int
	locked  bool
	closing sync.Once
}

// Lock takes the flock.
func (d *Device) Lock(ctx context.Context) error {
	select {
	case d.bus.lock <- struct{}{}:
		d.locked = true
		return nil
	case <-ctx.Done():
		return i2c.ErrBusy
	}
}

// Wanted reports whether the node has been opened again since.
func (d *Device) Wanted() bool {
	d.machine.mu.Lock()
	defer d.machine.mu.Unlock()
	return d.bus.opens > d.opens
}

// Close releases the lock and the node.
func (d *Device) Close() error {
	d.closing.Do(func() {
		if d.locked {
			<-d.bus.lock
		}
		d.machine.mu.Lock()
		defer d.machine.mu.Unlock()
		d.machine.opened--
	})
	return nil
}

// Claimed reports whether a kernel driver is bound to the address.
func (d *Device) Claimed(addr uint16) bool {
	return addr == addrControl && d.faults().KernelDriver
}

// faults returns those of the monitor on the bus.
func (d *Device) faults() Faults {
	d.machine.mu.Lock()
	defer d.machine.mu.Unlock()
	return d.bus.faults()
}
