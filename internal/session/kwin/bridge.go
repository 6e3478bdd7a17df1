// Package kwin offers each controllable monitor to KWin as a brightness device,
// so that Plasma's own slider and keys work through edidd.
package kwin

import (
	"context"
	"log/slog"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"github.com/edidd/edidd/internal/session/wayland"
	"github.com/edidd/edidd/pkg/client"
)

const (
	firstRetry, lastRetry = 100 * time.Millisecond, 30 * time.Second
	// echoTime is how long after a report KWin's old request, sent again, is
	// taken for its answer to the report and not for a person's wish. Obeying
	// it would undo the change, and write for ever to a monitor that refuses
	// the value.
	echoTime = time.Second
	baseSize = 128
)

// Bridge is safe for concurrent use. It stands back until it is told otherwise.
type Bridge struct {
	daemon           *client.Client
	now              func() time.Time
	log              *slog.Logger
	running, allowed atomic.Bool
	poked            chan struct{}
	ruled            atomic.Pointer[func(client.Monitor) bool]
}

// New returns a bridge that is not yet connected.
func New(daemon *client.Client, now func() time.Time, log *slog.Logger) *Bridge {
	return &Bridge{daemon: daemon, now: now, log: log, poked: make(chan struct{}, 1)}
}

// Update tells of a change in the service.
func (b *Bridge) Update(now client.Snapshot) {
	b.running.Store(now.Owner != "")
	b.poke()
}

// StandBack says whether another program offers the monitors to KWin.
func (b *Bridge) StandBack(other bool) {
	b.allowed.Store(!other)
	b.poke()
}

// Withhold keeps from KWin the monitors for which ruled is true. KWin would send
// them its own brightness at each login, hotplug and dimming, against their rules.
func (b *Bridge) Withhold(ruled func(client.Monitor) bool) {
	b.ruled.Store(&ruled)
	b.poke()
}

func (b *Bridge) poke() {
	select {
	case b.poked <- struct{}{}:
	default:
	}
}

// Run keeps a connection to the compositor at the socket until ctx ends.
func (b *Bridge) Run(ctx context.Context, socket string) {
	for wait := firstRetry; ; wait = min(2*wait, lastRetry) {
		if conn, err := net.Dial("unix", socket); err == nil {
			began := b.now()
			if err = b.serve(ctx, conn); ctx.Err() == nil {
				b.log.Warn("The connection to the compositor has ended", "error", err)
			}
			if b.now().Sub(began) > lastRetry {
				wait = firstRetry
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// device is a monitor that KWin has been offered.
type device struct {
	monitor, baseBlock string
	// The brightness that was last seen, that KWin takes it to be, and that
	// KWin last asked for, which is -1 at first.
	actual, believed, requested int32
	reportedAt                  time.Time
	// writing says that a write is under way, and again that a newer wish waits.
	writing, again bool
}

// relay is the state of one connection, which one goroutine owns.
type relay struct {
	*Bridge
	kwin    *compositor
	devices map[uint32]*device
	written chan *device
	// asked holds the monitors whose unknown brightness has been asked for.
	asked map[string]bool
}

func (b *Bridge) serve(parent context.Context, conn net.Conn) error {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	context.AfterFunc(ctx, func() { conn.Close() })
	events := make(chan wayland.Message)
	go func() {
		for ctx.Err() == nil {
			if event, err := wayland.Read(conn); err != nil {
				stop(err)
			} else {
				deliver(ctx, events, event)
			}
		}
	}()
	r := relay{Bridge: b, kwin: greet(conn), devices: map[uint32]*device{}, written: make(chan *device)}
	for r.kwin.err == nil {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case event := <-events:
			if d := r.devices[event.Object]; d != nil {
				r.request(ctx, d, int32(min(event.Uint(), 100)))
			} else {
				r.kwin.handle(event)
				b.poke()
			}
		case d := <-r.written:
			if d.writing = false; d.again {
				r.write(ctx, d)
			} else {
				b.poke()
			}
		case <-b.poked:
			r.reconcile(ctx)
		}
	}
	return r.kwin.err
}

func deliver[T any](ctx context.Context, to chan<- T, value T) {
	select {
	case to <- value:
	case <-ctx.Done():
	}
}

func (r *relay) request(ctx context.Context, d *device, percent int32) {
	if d.believed = percent; percent == d.requested && r.now().Sub(d.reportedAt) < echoTime {
		return
	}
	if d.requested, d.again = percent, true; !d.writing {
		r.write(ctx, d)
	}
}

func (r *relay) write(ctx context.Context, d *device) {
	d.writing, d.again = true, false
	go func(percent uint32) {
		if err := r.daemon.Set(ctx, d.monitor, client.Brightness, percent); err != nil && ctx.Err() == nil {
			r.log.Warn("Cannot set the brightness that KWin asks for", "monitor", d.monitor, "error", err)
		}
		deliver(ctx, r.written, d)
	}(uint32(d.requested))
}

// askForBrightness asks once for each monitor. The service reads none unasked
// where the driver cannot tell that an output sleeps, and KWin needs it.
func (r *relay) askForBrightness(ctx context.Context, monitors []client.Monitor) {
	asked := map[string]bool{}
	for _, m := range monitors {
		if m.Control == nil || m.Control.Brightness >= 0 {
			continue
		}
		asked[m.ID] = true
		if !r.asked[m.ID] {
			go r.daemon.GetVCP(ctx, m.ID, m.CodeOf(client.Brightness)) //nolint:errcheck // the value comes as a property
		}
	}
	r.asked = asked
}

// reconcile lists the monitors afresh: a snapshot may be older than a write.
func (r *relay) reconcile(ctx context.Context) {
	var monitors []client.Monitor
	if r.kwin.manager != 0 && r.running.Load() && r.allowed.Load() {
		monitors, _ = r.daemon.List(ctx) // a service that does not answer has none
	}
	if ruled := r.ruled.Load(); ruled != nil {
		monitors = slices.DeleteFunc(monitors, *ruled)
	}
	r.askForBrightness(ctx, monitors)
	monitors = slices.DeleteFunc(monitors, func(m client.Monitor) bool {
		return m.Control == nil || m.Control.Brightness < 0 || len(m.EDID) < baseSize
	})
	for id, d := range r.devices {
		at := slices.IndexFunc(monitors, func(m client.Monitor) bool { return m.ID == d.monitor && string(m.EDID[:baseSize]) == d.baseBlock })
		if at < 0 {
			r.kwin.send(id, deviceDestroy)
			delete(r.devices, id)
			continue
		}
		if actual := monitors[at].Control.Brightness; actual != d.actual && !d.writing {
			if d.actual = actual; actual != d.believed {
				d.believed, d.reportedAt = actual, r.now()
				r.kwin.report(id, uint32(actual))
			}
		}
		monitors = slices.Delete(monitors, at, at+1)
	}
	for _, m := range monitors {
		base, actual := m.EDID[:baseSize], m.Control.Brightness
		r.devices[r.kwin.offer(base, uint32(actual))] = &device{monitor: m.ID, baseBlock: string(base), actual: actual, believed: actual, requested: -1}
	}
}
