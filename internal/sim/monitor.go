// Package sim simulates monitors at the level of I2C messages, and a machine
// that they can be plugged into.
//
// It shares no code with the packages that talk to monitors, and records as a
// violation whatever could harm real hardware.
package sim

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

const (
	addrSegment = 0x30
	addrControl = 0x37
	addrEDID    = 0x50
	blockSize   = 128

	// byteTime is eight bits and an acknowledgement at 100 kHz.
	byteTime = 90 * time.Microsecond
)

// Monitor answers on a display's I2C bus. It is safe for concurrent use.
type Monitor struct {
	journal

	mu        sync.Mutex
	faults    Faults
	faultsSet time.Time
	// changed is closed when the faults change, which ends a hang.
	changed   chan struct{}
	transfers int
	memory    memory
	controls  controls
}

// NewMonitor returns a faultless monitor that holds edid.
func NewMonitor(edid []byte) *Monitor {
	return &Monitor{changed: make(chan struct{}), memory: memory{data: slices.Clone(edid)}, controls: newControls()}
}

// SetFaults replaces the monitor's faults.
func (m *Monitor) SetFaults(f Faults) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.faults, m.faultsSet = f, time.Now()
	close(m.changed)
	m.changed = make(chan struct{})
}

func (m *Monitor) currentFaults() Faults {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.faults
}

// EDID returns what the monitor holds.
func (m *Monitor) EDID() []byte {
	return slices.Clone(m.memory.data)
}

// Transfers counts the transfers so far, failed ones too.
func (m *Monitor) Transfers() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.transfers
}

// Transfer runs one transaction and takes as long as the wire would.
// Its errors wrap the errno that an adapter would give.
func (m *Monitor) Transfer(msgs ...i2c.Msg) error {
	m.mu.Lock()
	m.transfers++
	for m.faults.Hang {
		changed := m.changed
		m.mu.Unlock()
		<-changed
		m.mu.Lock()
	}
	sent, err := m.transact(msgs)
	m.mu.Unlock()
	time.Sleep(time.Duration(sent) * byteTime)
	return err
}

// transact returns the number of bytes that crossed the wire, addresses included.
func (m *Monitor) transact(msgs []i2c.Msg) (sent int, err error) {
	if err := m.faults.refusal(m.transfers, time.Since(m.faultsSet)); err != nil {
		return 1, err
	}
	defer m.memory.stop(&m.faults, msgs)
	for _, msg := range msgs {
		if !m.handle(msg) {
			return sent + 1, fmt.Errorf("address %#x: %w", msg.Addr, unix.ENXIO)
		}
		sent += 1 + len(msg.Data)
	}
	return sent, nil
}

// handle reports whether the message's address was acknowledged.
func (m *Monitor) handle(msg i2c.Msg) bool {
	if msg.Addr == addrControl {
		return m.control(msg)
	}
	if msg.Addr != addrEDID && msg.Addr != addrSegment {
		return false
	}
	if !msg.Read && len(msg.Data) > 1 {
		m.violate("% x written to address %#x, which takes one byte", msg.Data, msg.Addr)
	}
	return m.memory.handle(&m.faults, msg)
}

func (m *Monitor) control(msg i2c.Msg) bool {
	if !m.controls.listens(&m.faults) {
		return false
	}
	if msg.Read {
		m.controls.read(&m.faults, msg.Data)
	} else {
		m.controls.write(&m.faults, msg.Data)
	}
	return true
}

// Setting returns the state of a VCP feature, or zeros if the monitor lacks it.
func (m *Monitor) Setting(code byte) Setting {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.controls.settings[code]
}

// Adjust changes or adds a feature as the monitor's own menu would: nobody is
// told. Zeros remove the feature.
func (m *Monitor) Adjust(code byte, s Setting) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.controls.settings[code] = s; s == (Setting{}) {
		delete(m.controls.settings, code)
	}
}

// Activity returns what the monitor has seen on its DDC/CI address.
func (m *Monitor) Activity() Activity {
	m.mu.Lock()
	defer m.mu.Unlock()
	a := m.controls.activity
	a.Writes = slices.Clone(a.Writes)
	return a
}

// journal records violations.
type journal struct {
	mu    sync.Mutex
	lines []string
}

func (j *journal) violate(format string, args ...any) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines = append(j.lines, fmt.Sprintf(format, args...))
}

// Violations lists what has been done that could harm real hardware.
func (j *journal) Violations() []string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clone(j.lines)
}
