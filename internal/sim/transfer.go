package sim

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

// Transfer is the ioctl I2C_RDWR.
func (d *Device) Transfer(msgs ...i2c.Msg) error {
	replugs := d.bus.replugs.Load()
	if d.faults().PlainOnly {
		return unix.EINVAL
	}
	return d.transfer(replugs, msgs)
}

// TransferPlain is a read or a write of the node.
func (d *Device) TransferPlain(msg i2c.Msg) error {
	return d.transfer(d.bus.replugs.Load(), []i2c.Msg{msg})
}

func (d *Device) transfer(replugs uint64, msgs []i2c.Msg) error {
	monitor, err := d.begin(replugs, msgs)
	if err != nil {
		return err
	}
	if msgs[0].Addr != addrControl {
		d.countProbe(+1)
		defer d.countProbe(-1)
	}
	together := len(msgs)
	if d.bus.card.driver.separateMessages {
		together = 1
	}
	for transaction := range slices.Chunk(msgs, together) {
		if err := monitor.Transfer(transaction...); err != nil {
			return d.bus.translate(err)
		}
	}
	return nil
}

// translate gives an address that is not acknowledged the errno of this adapter.
func (b *bus) translate(err error) error {
	switch {
	case !errors.Is(err, unix.ENXIO):
		return err
	case b.medium == onAux:
		return unix.EREMOTEIO
	}
	return cmp.Or(b.card.driver.pinErrno, unix.ENXIO)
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
	b.messages += len(msgs)
	monitor := b.monitor()
	switch {
	case m.buses[b.number] != b: // the adapter has been removed
		return nil, unix.EREMOTEIO
	case b.card == nil:
		return nil, unix.ENXIO
	case b.replugs.Load() != replugs: // the transfer began while the cable was out
		return nil, b.translate(unix.ENXIO)
	case monitor == nil && b.medium == onAux:
		m.emptyProbes++
		return nil, unix.ETIMEDOUT
	case monitor == nil:
		m.emptyProbes++
		return nil, b.translate(unix.ENXIO)
	}
	for i, msg := range msgs {
		tooMuchForMST := len(msg.Data) > 255 || msg.Read && i < len(msgs)-1
		if b.port.wiring == DisplayLink && msg.Addr != addrControl || b.port.wiring == MST && tooMuchForMST {
			return nil, unix.EIO
		}
	}
	if msgs[0].Addr == addrControl {
		b.port.checkControl(msgs[0])
	}
	return monitor, nil
}

func (p *Port) checkControl(msg i2c.Msg) {
	if strings.HasPrefix(p.name, "eDP") {
		p.card.machine.violate("DDC/CI was sent to the built-in panel")
	}
	if p.asleep && p.card.followsOutputs() && !mayWake(msg) {
		p.card.machine.violate("DDC/CI was sent to the sleeping output %s", p.name)
	}
}

// mayWake reports whether a message sets the input or the power, or saves that.
func mayWake(msg i2c.Msg) bool {
	const opSet, opSave = 0x03, 0x0c
	if msg.Read || len(msg.Data) < 4 {
		return false
	}
	return msg.Data[2] == opSave || msg.Data[2] == opSet && slices.Contains([]byte{0x60, 0xd6, 0xf4}, msg.Data[3])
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

// Messages counts, by bus, the messages that have been handed to the driver.
func (m *Machine) Messages() map[int]int {
	m.mu.Lock()
	defer m.mu.Unlock()
	counts := map[int]int{}
	for number, b := range m.buses {
		counts[number] = b.messages
	}
	return counts
}
