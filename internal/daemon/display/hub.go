package display

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"maps"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edidd/edidd/internal/config"
	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/daemon/state"
	"github.com/edidd/edidd/internal/daemon/wire"
)

// A monitor that disconnects within echoTime of a probe maxDrops times in a
// row, each within dropMemory of the last, is left alone.
const (
	maxDrops   = 3
	dropMemory = time.Minute
)

// Sink is told of monitors and their controls, one call at a time. It must not
// call the Hub.
type Sink interface {
	// Put adds or replaces a monitor, and Remove drops it.
	Put(discovery.Info, Status, Controller)
	Remove(id string)
	// Update gives a monitor's new status. The controller is valid while that is Ready.
	Update(id string, status Status, controller Controller)
	Announce(id string, event Event)
}

// Hub stands between the monitor manager and the Sink, and runs a worker for
// each monitor that can be controlled. It is a discovery.Publisher.
type Hub struct {
	buses     *wire.Buses
	store     *state.Store
	sink      Sink
	log       *slog.Logger
	suspended atomic.Bool
	workers   sync.WaitGroup

	mu       sync.Mutex
	settings func(discovery.Info) Settings
	monitors map[string]*member
	drops    map[string]drops
	closed   bool
}

// member is a connected monitor.
type member struct {
	info     discovery.Info
	settings Settings
	status   Status
	// worker and stop are nil for a monitor that is not addressed.
	worker *worker
	stop   context.CancelCauseFunc
}

type drops struct {
	count int
	last  time.Time
}

// NewHub returns a hub that asks settings how to treat each monitor.
func NewHub(buses *wire.Buses, store *state.Store, sink Sink, settings func(discovery.Info) Settings, log *slog.Logger) *Hub {
	return &Hub{
		buses: buses, store: store, sink: sink, settings: settings, log: log,
		monitors: map[string]*member{}, drops: map[string]drops{},
	}
}

// Put publishes a monitor at once, and starts to probe it.
func (h *Hub) Put(info discovery.Info) {
	h.mu.Lock()
	defer h.mu.Unlock()
	m := h.monitors[info.ID]
	if m != nil && reflect.DeepEqual(m.info.Link, info.Link) && m.worker != nil && bytes.Equal(m.info.EDID, info.EDID) {
		m.info = info
		m.stir()
	} else {
		m = h.start(info)
	}
	h.sink.Put(info, m.status, Controller{m.worker})
}

// Remove withdraws a monitor, and ends its requests with ErrGone.
func (h *Hub) Remove(id string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if m := h.monitors[id]; m != nil && m.worker != nil {
		m.stop(ErrGone)
		h.countDrop(id, time.Since(time.Unix(0, m.worker.probed.Load())) < echoTime)
	}
	delete(h.monitors, id)
	h.sink.Remove(id)
}

func (h *Hub) countDrop(id string, afterProbe bool) {
	maps.DeleteFunc(h.drops, func(_ string, d drops) bool { return time.Since(d.last) > dropMemory })
	if afterProbe {
		h.drops[id] = drops{count: h.drops[id].count + 1, last: time.Now()}
	} else {
		delete(h.drops, id)
	}
}

// Stirred reads a monitor's values again, or probes again one that gave none.
func (h *Hub) Stirred(id string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if m := h.monitors[id]; m != nil && m.worker != nil {
		m.stir()
	}
}

func (m *member) stir() {
	m.worker.stirred.Store(true)
	m.worker.queue.poke()
}

// SetSuspended treats every output as asleep while the machine is.
func (h *Hub) SetSuspended(suspended bool) {
	h.suspended.Store(suspended)
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, m := range h.monitors {
		if m.worker != nil {
			m.worker.queue.poke()
		}
	}
}

// Reconfigure starts anew with each monitor whose settings are now different.
func (h *Hub) Reconfigure(settings func(discovery.Info) Settings) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.settings = settings
	for id, m := range h.monitors {
		if !reflect.DeepEqual(m.settings, settings(m.info)) {
			m = h.start(m.info)
			h.sink.Update(id, m.status, Controller{m.worker})
		}
	}
}

// Close stops the workers, and waits for them until ctx ends.
func (h *Hub) Close(ctx context.Context) {
	h.mu.Lock()
	h.closed = true
	for _, m := range h.monitors {
		if m.worker != nil {
			m.stop(fmt.Errorf("%w: the service is stopping", ErrUnavailable))
		}
	}
	h.mu.Unlock()
	done := make(chan struct{})
	go func() { h.workers.Wait(); close(done) }()
	select {
	case <-done:
	case <-ctx.Done():
	}
}

// start replaces the member for a monitor.
func (h *Hub) start(info discovery.Info) *member {
	if old := h.monitors[info.ID]; old != nil && old.worker != nil {
		old.stop(fmt.Errorf("%w: its link or configuration has changed; try again", ErrUnavailable))
	}
	m := &member{info: info, settings: h.settings(info)}
	m.status = Status{State: h.firstState(m), Brightness: Unknown, Contrast: Unknown, Volume: Unknown}
	h.monitors[info.ID] = m
	if m.status.State != Probing || h.closed {
		return m
	}
	ctx, stop := context.WithCancelCause(context.Background())
	log := h.log.With("monitor", info.ID)
	// A worker that has been stopped says no more: its Id may be another's by now.
	whileCurrent := func(f func()) {
		h.mu.Lock()
		defer h.mu.Unlock()
		if ctx.Err() == nil {
			f()
		}
	}
	m.stop, m.worker = stop, &worker{
		settings: m.settings, output: info.Output, store: h.store, log: log, suspended: &h.suspended,
		// Capabilities differ from one input of a monitor to the next, as its EDID does.
		key:   fmt.Sprintf("%s-%.4x", info.ID, sha256.Sum256(info.EDID)),
		queue: queue{wake: make(chan struct{}, 1)},
		lease: lease{buses: h.buses, adapter: *info.Link},
		report: func(status Status) {
			whileCurrent(func() {
				if status.State != m.status.State {
					log.Info("DDC/CI state changed", "state", string(status.State), "advice", status.State.Advice())
				}
				m.status = status
				h.sink.Update(info.ID, status, Controller{m.worker})
			})
		},
		announce: func(event Event) { whileCurrent(func() { h.sink.Announce(info.ID, event) }) },
	}
	h.workers.Go(func() { m.worker.run(ctx) })
	return m
}

func (h *Hub) firstState(m *member) State {
	switch d := h.drops[m.info.ID]; {
	case m.info.Builtin:
		return Builtin
	case m.settings.Ban != config.NoBan:
		return State(m.settings.Ban)
	case m.info.Bus < 0:
		return NoBus
	case m.info.Link == nil:
		return NoEDID
	case d.count >= maxDrops && time.Since(d.last) < dropMemory:
		return Unstable
	}
	return Probing
}
