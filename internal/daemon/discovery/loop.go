package discovery

import (
	"context"
	"maps"
	"time"

	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/internal/uevent"
)

// followUps are the pauses between the scans of sysfs that follow an event.
// Some drivers update a connector's status only when a client probes it, and
// send no second event.
var followUps = []time.Duration{100 * time.Millisecond, 400 * time.Millisecond, 1500 * time.Millisecond}

// Run follows the connectors until ctx ends. It does not wait for reads that
// are under way, since a transfer may never return.
func (m *Manager) Run(ctx context.Context) {
	defer close(m.done)
	m.Handle(uevent.Event{Lost: true})
	for {
		var timeout <-chan time.Time
		if next := m.step(ctx, time.Now()); !next.IsZero() {
			timeout = time.After(time.Until(next))
		}
		select {
		case <-ctx.Done():
			return
		case f := <-m.work:
			f()
		case <-m.wake:
		case <-timeout:
		}
	}
}

// step does what is due, and returns when it is needed next, or zero.
func (m *Manager) step(ctx context.Context, now time.Time) (next time.Time) {
	if m.suspended {
		return time.Time{}
	}
	m.mu.Lock()
	events := m.pending
	m.pending = newChanges()
	m.mu.Unlock()
	if reached(m.nextRescan, now) {
		events.add(uevent.Event{Lost: true})
		m.publisher.Doubt(Rescan, events.doubt)
		m.nextRescan, m.lastRescan = time.Time{}, now
	}
	if events.any || reached(m.nextScan, now) {
		m.scan(events, now)
	}
	m.publish()
	m.startReads(ctx, now)

	next, idle := earliest(m.nextScan, m.nextRescan), m.nextRescan.IsZero()
	for _, p := range m.ports {
		idle = idle && !p.busy() && p.published != nil
		if p.cancel == nil {
			next = earliest(next, p.due)
		}
	}
	if idle {
		close(m.settled)
		m.settled = make(chan struct{})
	}
	return next
}

// scan compares the ports with sysfs, and plans the next follow-up.
func (m *Manager) scan(events changes, now time.Time) {
	if m.scans++; events.any {
		m.scans = 0
	}
	if m.nextScan = (time.Time{}); m.scans < len(followUps) {
		m.nextScan = now.Add(followUps[m.scans])
	}
	connectors, err := drm.Connected(m.sysfs)
	if err != nil && !m.scanFailed {
		m.log.Error("Cannot list the display connectors", "error", err)
	}
	if m.scanFailed = err != nil; m.scanFailed {
		return
	}
	gone := maps.Clone(m.ports)
	m.ordered = nil
	for _, c := range connectors {
		p := m.ports[c.Key()]
		if p == nil {
			p = &port{}
			m.ports[c.Key()] = p
			p.onEvent(now)
		} else if events.concern(p, c) {
			p.onEvent(now)
		}
		p.connector = c
		delete(gone, c.Key())
		m.ordered = append(m.ordered, p)
	}
	for key, p := range gone {
		if p.cancel != nil {
			p.cancel()
		}
		m.claims.set(context.Background(), p.connector, nil)
		m.withdraw(p)
		delete(m.ports, key)
	}
}

func (m *Manager) startReads(ctx context.Context, now time.Time) {
	for _, p := range m.ordered {
		if p.cancel != nil || !reached(p.due, now) {
			continue
		}
		if p.stale {
			p.attempts = 0
		}
		p.stale, p.due = false, time.Time{}
		job := readJob{buses: m.buses, connector: p.connector, previous: p.accepted, contradicted: p.rechecks > 0}
		if len(p.connector.Candidates) > 0 {
			job.search = m.claims.newSearch(m.buses, p.connector, m.ordered)
		}
		var read context.Context
		read, p.cancel = context.WithCancel(ctx)
		go func() {
			r := job.run(read)
			_ = m.do(read, func() { p.finish(r, time.Now()) }) // fails if the monitor has gone
		}()
	}
}

// reached reports whether a time is set and has come.
func reached(t, now time.Time) bool {
	return !t.IsZero() && !t.After(now)
}

// earliest ignores a zero time.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || reached(b, a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
