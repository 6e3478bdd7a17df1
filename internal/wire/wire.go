// Package wire is the daemon's only way to an I2C bus. It opens and locks the
// bus for each operation, keeps operations apart, and survives a transfer
// that never returns.
package wire

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
)

const (
	// lockWait bounds the wait for another program's lock. ddcutil holds it
	// for about three seconds while it reads capabilities.
	lockWait = 5 * time.Second
	// stuckAfter is longer than the time-outs of adapters, which reach a second.
	stuckAfter = 2 * time.Second
	// probePatience is how long one transfer may keep the other probes of its
	// card waiting. A block takes 12 ms.
	probePatience = 200 * time.Millisecond
)

// ErrStuck means that a transfer has not returned from the kernel. The bus is
// left alone until it does.
var ErrStuck = errors.New("the graphics driver has not finished a transfer on this bus")

// Device is an open adapter. An *i2c.Device is one.
type Device interface {
	ddc.Bus
	Lock(context.Context) error
	Close() error
}

// Opener opens the adapter with the given number.
type Opener func(bus int) (Device, error)

// OpenDevice opens a real adapter.
func OpenDevice(bus int) (Device, error) {
	device, err := i2c.Open(bus)
	if err != nil {
		return nil, err
	}
	return device, nil
}

// Buses hands out the machine's buses. It is safe for concurrent use.
type Buses struct {
	open Opener

	mu    sync.Mutex
	lines map[int]*line
	cards map[string]turn
}

// line is the state of one bus.
type line struct {
	turn  turn
	stuck atomic.Bool
}

// New returns the buses that open leads to.
func New(open Opener) *Buses {
	return &Buses{open: open, lines: map[int]*line{}, cards: map[string]turn{}}
}

// Probe runs op, which looks for a monitor, with the bus open and locked. Its
// transfers take turns with those of the card's other probes, since probing
// several buses at once has hung graphics cards.
func (b *Buses) Probe(ctx context.Context, adapter drm.Adapter, op func(ddc.Bus) error) error {
	l, card := b.stateOf(adapter)
	if l.stuck.Load() {
		return ErrStuck
	}
	if err := l.turn.take(ctx); err != nil {
		return err
	}
	defer l.turn.give()
	if l.stuck.Load() {
		return ErrStuck
	}
	device, err := b.open(adapter.Number)
	if err != nil {
		return err
	}
	s := &session{device: device, line: l, card: card}
	defer s.close()
	wait, cancel := context.WithTimeout(ctx, lockWait)
	defer cancel()
	if err := device.Lock(wait); err != nil {
		return err
	}
	return op(s)
}

func (b *Buses) stateOf(adapter drm.Adapter) (*line, turn) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.lines[adapter.Number] == nil {
		b.lines[adapter.Number] = &line{turn: newTurn()}
	}
	if b.cards[adapter.Card] == nil {
		b.cards[adapter.Card] = newTurn()
	}
	return b.lines[adapter.Number], b.cards[adapter.Card]
}

// session is one operation's hold on a bus.
type session struct {
	device Device
	line   *line
	card   turn
	// abandoned delivers the result of the transfer that got stuck.
	abandoned chan error
}

// Transfer gives up on a transfer that takes too long. The kernel may fill the
// buffers at any later time, so it gets copies.
func (s *session) Transfer(msgs ...i2c.Msg) error {
	if s.abandoned != nil {
		return ErrStuck
	}
	s.card <- struct{}{}
	yield := sync.OnceFunc(s.card.give)
	defer yield()
	defer time.AfterFunc(probePatience, yield).Stop()

	copies := slices.Clone(msgs)
	for i := range copies {
		copies[i].Data = slices.Clone(copies[i].Data)
	}
	done := make(chan error, 1)
	go func() { done <- s.device.Transfer(copies...) }()
	select {
	case err := <-done:
		for i := range msgs {
			if msgs[i].Read {
				copy(msgs[i].Data, copies[i].Data)
			}
		}
		return err
	case <-time.After(stuckAfter):
		s.abandoned = done
		s.line.stuck.Store(true)
		return ErrStuck
	}
}

func (s *session) close() {
	if s.abandoned == nil {
		s.device.Close()
		return
	}
	go func() {
		<-s.abandoned
		s.device.Close()
		s.line.stuck.Store(false)
	}()
}

// turn is a mutex that serves its waiters in order and that a context can leave.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turn) give() { <-t }
