package display

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"reflect"
	"sync"

	"github.com/edidd/edidd/internal/config"
	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/daemon/link"
	"github.com/edidd/edidd/internal/daemon/state"
	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/identity"
	"github.com/edidd/edidd/pkg/client"
)

// Sink is told of monitors and their controls, one call at a time. It must not
// call the Hub.
type Sink interface {
	// Put adds or replaces a monitor, and Remove drops it.
	Put(discovery.Info, Status, *Owner)
	Remove(id string)
	Update(id string, status Status)
	Announce(id string, event Event)
}

// Options are what the hub needs from the rest of the service.
type Options struct {
	Buses *wire.Buses
	Store *state.Store
	Sink  Sink
	Log   *slog.Logger
	// FlushEvents returns once every uevent so far has led to its call of Doubt.
	FlushEvents func()
	// Recheck has a connector read again, where another monitor has answered.
	Recheck func(context.Context, discovery.Info)
}

// Hub starts an owner for each monitor, and passes news on. It decides nothing
// about requests. It is a discovery.Publisher, and safe for concurrent use.
type Hub struct {
	options Options
	running sync.WaitGroup

	mu        sync.Mutex
	config    *config.Config
	suspended bool
	closed    bool
	// members are the connected monitors, by connector.
	members map[string]*member
	// leaving holds, by identity, the end of the owner that was stopped last.
	leaving map[string]<-chan struct{}
	drops   drops
}

// member is a connected monitor.
type member struct {
	info   discovery.Info
	status Status
	owner  *Owner
	stop   context.CancelCauseFunc
	ended  chan struct{}
}

// NewHub returns a hub that addresses no monitor until it is configured.
func NewHub(options Options) *Hub {
	return &Hub{
		options: options, config: config.Cautious(),
		members: map[string]*member{}, leaving: map[string]<-chan struct{}{}, drops: drops{},
	}
}

// Put publishes a monitor at once. It keeps its owner, and so its requests,
// unless its base block or its link has changed.
func (h *Hub) Put(info discovery.Info) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.put(info)
}

func (h *Hub) put(info discovery.Info) {
	m := h.members[info.Key()]
	if m != nil && m.info.ID != info.ID {
		h.options.Sink.Remove(m.info.ID)
	}
	if m != nil && m.serves(info) {
		m.info = info
		m.owner.inbox.setProfile(h.profileOf(info))
	} else {
		if m != nil {
			h.retire(m, fmt.Errorf("%w: its EDID or its link has changed; try again", ErrUnavailable))
		}
		m = h.start(info)
	}
	h.options.Sink.Put(info, m.status, m.owner)
}

func (m *member) serves(info discovery.Info) bool {
	return !m.owner.queue.isClosed() && identity.Same(m.info.EDID, info.EDID) && reflect.DeepEqual(m.info.Link, info.Link)
}

// Reaffirm gives a new owner to a monitor that is back after another had answered.
func (h *Hub) Reaffirm(info discovery.Info) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.members[info.Key()].owner.queue.isClosed() {
		h.put(info)
	}
}

// Remove withdraws a monitor, and ends its requests with ErrGone.
func (h *Hub) Remove(info discovery.Info) {
	h.mu.Lock()
	defer h.mu.Unlock()
	m := h.members[info.Key()]
	h.retire(m, ErrGone)
	h.drops.noteUnplug(identity.Of(info.EDID), m.owner.probedAt.Load())
	h.options.Sink.Remove(info.ID)
}

// Doubt stops all messages to the monitors concerned, until each is confirmed.
func (h *Hub) Doubt(cause discovery.Cause, concerned func(discovery.Info) bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, m := range h.members {
		if concerned(m.info) {
			m.owner.inbox.doubt(cause)
		}
	}
}

// SetSuspended treats every output as asleep while the machine is.
func (h *Hub) SetSuspended(suspended bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.suspended = suspended
	for _, m := range h.members {
		m.owner.inbox.setSuspended(suspended)
	}
}

// Configure puts a configuration in force, before the next message to any monitor.
func (h *Hub) Configure(c *config.Config) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.config = c
	for _, m := range h.members {
		m.owner.inbox.setProfile(h.profileOf(m.info))
	}
}

// Close stops the owners, and waits for them until ctx ends.
func (h *Hub) Close(ctx context.Context) {
	h.mu.Lock()
	h.closed = true
	for _, m := range h.members {
		m.stop(errStopping)
	}
	h.mu.Unlock()

	done := make(chan struct{})
	go func() {
		h.running.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-ctx.Done():
	}
}

var errStopping = fmt.Errorf("%w: the service is stopping", ErrUnavailable)

func (h *Hub) profileOf(info discovery.Info) profile {
	p := profile{
		settings: h.config.Settings(info.Subject()),
		// Capabilities differ from one input of a monitor to the next, as its EDID does.
		stateKey: state.Key(info.ID, info.EDID),
	}
	switch {
	case info.Builtin:
		p.barred = client.StateBuiltin
	case p.settings.Ban != config.NoBan:
		p.barred = client.State(p.settings.Ban)
	case info.Bus < 0:
		p.barred = client.StateNoBus
	case info.Link == nil:
		p.barred = client.StateNoEDID
	}
	return p
}

func (h *Hub) start(info discovery.Info) *member {
	id := identity.Of(info.EDID)
	ctx, stop := context.WithCancelCause(context.Background())
	m := &member{info: info, stop: stop, ended: make(chan struct{})}
	m.owner = newOwner(h.surroundingsOf(ctx, m), h.profileOf(info), h.drops.calmTime(id))
	m.status = m.owner.reported
	if h.suspended {
		m.owner.inbox.setSuspended(true)
	}
	h.members[info.Key()] = m
	if h.closed {
		m.owner.queue.close(errStopping)
		return m
	}
	predecessor := h.leaving[id]
	h.running.Go(func() {
		if predecessor != nil {
			<-predecessor // it saves the state that this one loads
		}
		replaced := m.owner.run(ctx)
		close(m.ended)
		if replaced {
			h.options.Recheck(ctx, info)
		}
	})
	return m
}

func (h *Hub) retire(m *member, cause error) {
	m.stop(cause)
	delete(h.members, m.info.Key())
	maps.DeleteFunc(h.leaving, func(_ string, ended <-chan struct{}) bool {
		select {
		case <-ended:
			return true
		default:
			return false
		}
	})
	if m.info.Link != nil {
		h.leaving[identity.Of(m.info.EDID)] = m.ended
	}
}

func (h *Hub) surroundingsOf(ctx context.Context, m *member) surroundings {
	info := m.info
	around := surroundings{
		outputPower: info.Output.Power, mayMissEvents: info.Output.Nameless(), flushEvents: h.options.FlushEvents,
		store: h.options.Store, log: h.options.Log.With("connector", info.Key()),
		report:   func(status Status) { h.report(ctx, m, status) },
		announce: func(event Event) { h.announce(ctx, m, event) },
	}
	if info.Link != nil {
		around.dial = func(options link.Options) link.Link {
			return link.NewDDCCI(h.options.Buses, *info.Link, info.Output, info.EDID, options)
		}
	}
	return around
}

// report ignores an owner that has been stopped: its Id may be another's by now.
func (h *Hub) report(ctx context.Context, m *member, status Status) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if ctx.Err() != nil {
		return
	}
	if status.Control != m.status.Control {
		h.options.Log.Info("DDC/CI state changed", "monitor", m.info.ID, "state", string(status.Control), "advice", status.Advice())
	}
	m.status = status
	h.options.Sink.Update(m.info.ID, status)
}

func (h *Hub) announce(ctx context.Context, m *member, event Event) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if ctx.Err() == nil {
		h.options.Sink.Announce(m.info.ID, event)
	}
}
