package sim

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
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
	forbidden bool
	// opens counts how often the node has been opened.
	opens int
	// lock stands for the flock of the device node.
	lock chan struct{}
	// replugs counts the changes of the cable. It is read without the mutex.
	replugs atomic.Uint64
}

// addBus gives the adapter the lowest free number, as the kernel does.
func (m *Machine) addBus(parent, name string, card *Card) *bus {
	b := &bus{name: name, card: card, lock: make(chan struct{}, 1)}
	for m.buses[b.number] != nil {
		b.number++
	}
	b.dir = filepath.Join(parent, fmt.Sprint("i2c-", b.number))
	m.buses[b.number] = b
	m.tree.write(b.dir, "name", name+"\n")
	if !m.noNodes {
		m.announceNode(b, true)
	}
	return b
}

func (m *Machine) removeBus(b *bus) {
	delete(m.buses, b.number)
	m.tree.remove(b.dir)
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
	if b.port != nil && b.port.monitor != nil && b.port.monitor.currentFaults().NoAccess {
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

// Transfer is the ioctl I2C_RDWR.
func (d *Device) Transfer(msgs ...i2c.Msg) error {
	replugs := d.bus.replugs.Load()
	if d.faults().PlainOnly {
		return unix.EINVAL
	}
	return d.transfer(replugs, msgs...)
}

// TransferPlain is a read or a write of the node.
func (d *Device) TransferPlain(msg i2c.Msg) error {
	return d.transfer(d.bus.replugs.Load(), msg)
}

// faults returns those of the monitor on the bus.
func (d *Device) faults() Faults {
	d.machine.mu.Lock()
	defer d.machine.mu.Unlock()
	if d.bus.port == nil || d.bus.port.monitor == nil {
		return Faults{}
	}
	return d.bus.port.monitor.currentFaults()
}

func (d *Device) transfer(replugs uint64, msgs ...i2c.Msg) error {
	monitor, err := d.begin(replugs, msgs)
	if err != nil {
		return err
	}
	if msgs[0].Addr != addrControl {
		d.countProbe(+1)
		defer d.countProbe(-1)
	}
	return monitor.Transfer(msgs...)
}

// begin checks a transfer against the rules of the bus and the limits of the
// adapter, and returns the monitor that is to answer it.
func (d *Device) begin(replugs uint64, msgs []i2c.Msg) (*Monitor, error) {
	m, b := d.machine, d.bus
	m.mu.Lock()
	defer m.mu.Unlock()
	if !d.locked {
		m.violate("a transfer on %q without the lock", b.name)
	}
	if b.port == nil {
		return nil, unix.EREMOTEIO
	}
	if b.replugs.Load() != replugs {
		return nil, unix.ENXIO // the transfer began while the cable was out
	}
	if b.port.monitor == nil {
		m.emptyProbes++
		return nil, unix.ENXIO
	}
	for i, msg := range msgs {
		tooMuchForMST := len(msg.Data) > 255 || msg.Read && i < len(msgs)-1
		if b.port.wiring == DisplayLink && msg.Addr != addrControl || b.port.wiring == MST && tooMuchForMST {
			return nil, unix.EIO
		}
	}
	if msgs[0].Addr == addrControl && strings.HasPrefix(b.port.name, "eDP") {
		m.violate("DDC/CI was sent to the built-in panel")
	}
	if msgs[0].Addr == addrControl && b.port.asleep {
		m.violate("DDC/CI was sent to the sleeping output %s", b.port.name)
	}
	return b.port.monitor, nil
}

func (d *Device) countProbe(n int) {
	d.machine.mu.Lock()
	defer d.machine.mu.Unlock()
	d.bus.card.probing += n
	d.machine.mostProbes = max(d.machine.mostProbes, d.bus.card.probing)
}

// Probing returns the number of transfers that went to an empty port, and the
// most EDID transfers that one card has had under way at once. Either has hung
// real cards, but neither can always be avoided.
func (m *Machine) Probing() (empty, mostAtOnce int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.emptyProbes, m.mostProbes
}
