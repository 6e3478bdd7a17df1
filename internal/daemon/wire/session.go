package wire

import (
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

// Session is one hold on a bus. It is not safe for concurrent use.
type Session struct {
	// Probing makes transfers take turns with the card's other probes, since
	// probing several buses at once has hung graphics cards.
	Probing bool
	// Guard, if not nil, is asked at the last moment before each transfer. Its
	// error stops the transfer.
	Guard func() error

	device  Device
	bus     *bus
	card    fairLock
	observe func([]i2c.Msg, error)
	// abandoned delivers the result of the transfer that got stuck.
	abandoned chan error
}

// Claimed reports whether a kernel driver is bound to the address.
func (s *Session) Claimed(addr uint16) bool {
	return s.device.Claimed(addr)
}

// Wanted reports whether another program is waiting for the bus.
func (s *Session) Wanted() bool {
	return s.device.Wanted()
}

// Awaited reports whether another part of the service is waiting for the bus.
func (s *Session) Awaited() bool {
	return s.bus.waiting.Load() > 0
}

// Transfer gives up on a transfer that takes too long. The kernel may fill the
// buffers at any later time, so it gets copies.
func (s *Session) Transfer(msgs ...i2c.Msg) error {
	if s.abandoned != nil {
		return ErrStuck
	}
	if s.Probing {
		s.card <- struct{}{}
		yield := sync.OnceFunc(s.card.unlock)
		defer yield()
		defer time.AfterFunc(probePatience, yield).Stop()
	}
	copies := slices.Clone(msgs)
	for i := range copies {
		copies[i].Data = slices.Clone(copies[i].Data)
	}
	done := make(chan error, 1)
	go func() { done <- s.transfer(copies) }()
	select {
	case err := <-done:
		for i := range msgs {
			if msgs[i].Read {
				copy(msgs[i].Data, copies[i].Data)
			}
		}
		return err
	case <-time.After(stuckAfter):
		s.observe(msgs, ErrStuck)
		s.abandoned = done
		s.bus.stuck.Store(true)
		return ErrStuck
	}
}

// transfer falls back to read and write where the driver refuses I2C_RDWR,
// which it does before anything reaches the wire.
func (s *Session) transfer(msgs []i2c.Msg) error {
	if s.Guard != nil {
		if err := s.Guard(); err != nil {
			return err
		}
	}
	err := s.device.Transfer(msgs...)
	if len(msgs) == 1 && errors.Is(err, unix.EINVAL) {
		err = s.device.TransferPlain(msgs[0])
	}
	s.observe(msgs, err)
	return err
}

// Close unlocks and closes the bus; if it is stuck, once the kernel returns.
func (s *Session) Close() {
	defer s.bus.lock.unlock()
	if s.abandoned == nil {
		s.device.Close()
		return
	}
	go func() {
		<-s.abandoned //nolint:errcheck // its caller has gone
		s.device.Close()
		s.bus.stuck.Store(false)
	}()
}
