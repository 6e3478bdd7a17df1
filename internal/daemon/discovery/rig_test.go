package discovery

import (
	"bytes"
	"context"
	"log/slog"
	"maps"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/sim"
)

// rig is a manager on a simulated machine, with a fake clock. It is the
// manager's Publisher.
type rig struct {
	*testing.T
	*sim.Machine
	card     *sim.Card
	manager  *Manager
	monitors []*sim.Monitor

	mu        sync.Mutex
	published map[string]Info
	// history has "+id" for each Put and "-id" for each Remove.
	history []string
}

// withRig runs test, then checks the rules of the bus.
func withRig(t *testing.T, test func(r *rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, Machine: sim.NewMachine(t.TempDir()), published: map[string]Info{}}
		r.card = r.AddCard(sim.AMDGPU)
		r.manager = NewManager(r.Sysfs(), wire.New(r.Open), r, slog.New(slog.DiscardHandler))
		r.OnEvent(r.manager.Handle)
		test(r)
		violations := r.Violations()
		for _, m := range r.monitors {
			m.SetFaults(sim.Faults{})
			violations = append(violations, m.Violations()...)
		}
		r.pass(2 * time.Minute)
		before := r.transfers()
		r.pass(time.Hour)
		if violations != nil || r.Opened() != 0 || r.transfers() != before {
			t.Errorf("violations %q; idle with %d nodes open and %d transfers", violations, r.Opened(), r.transfers()-before)
		}
	})
}

func (r *rig) Put(info Info) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if old, ok := r.published[info.ID]; ok && old.Card+old.Connector != info.Card+info.Connector {
		r.Errorf("%s on %s overwrites the one on %s", info.ID, info.Connector, old.Connector)
	}
	maps.DeleteFunc(r.published, func(_ string, old Info) bool { return old.Key() == info.Key() })
	r.published[info.ID] = info
	r.history = append(r.history, "+"+info.ID)
}

func (r *rig) Remove(info Info) {
	id := info.ID
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, ok := r.published[id]; !ok {
		r.Errorf("%s is removed but not published", id)
	}
	delete(r.published, id)
	r.history = append(r.history, "-"+id)
}

func (r *rig) Reaffirm(Info)                {}
func (r *rig) Doubt(Cause, func(Info) bool) {}

func (r *rig) start() {
	ctx, cancel := context.WithCancel(context.Background())
	r.Cleanup(cancel)
	go r.manager.Run(ctx)
	r.settle()
}

func (r *rig) settle() {
	if err := r.manager.Settle(r.Context()); err != nil {
		r.Fatal(err)
	}
	synctest.Wait()
}

// pass advances the fake clock.
func (r *rig) pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (r *rig) monitor(sample string, faults sim.Faults) *sim.Monitor {
	m := sim.SampleMonitor(sample, faults)
	r.monitors = append(r.monitors, m)
	return m
}

// plug adds a connector with a sample monitor on it.
func (r *rig) plug(name string, wiring sim.Wiring, sample string, faults sim.Faults) *sim.Port {
	port := r.card.AddPort(name, wiring)
	port.Plug(r.monitor(sample, faults))
	return port
}

func (r *rig) transfers() (n int) {
	for _, m := range r.monitors {
		n += m.Transfers()
	}
	return n
}

// on returns what is published for a connector.
func (r *rig) on(connector string) Info {
	r.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, info := range r.published {
		if info.Connector == connector {
			return info
		}
	}
	r.Fatalf("nothing is published for %s; history %v", connector, r.history)
	return Info{}
}

// expect checks that a connector's monitor is published whole, with its bus.
func (r *rig) expect(connector string, source Source) Info {
	r.Helper()
	port, err := r.Port(connector)
	if err != nil {
		r.Fatal(err)
	}
	info := r.on(connector)
	if info.Source != source || info.Bus != port.Bus() || !bytes.Equal(info.EDID, port.Monitor().EDID()) {
		r.Errorf("%s: %d bytes from %s on bus %d (%q); want %d from %s on bus %d", connector,
			len(info.EDID), info.Source, info.Bus, info.Problems, len(port.Monitor().EDID()), source, port.Bus())
	}
	return info
}

func (r *rig) expectCount(n int) {
	r.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.published) != n {
		r.Errorf("%d monitors are published, want %d; history %v", len(r.published), n, r.history)
	}
}

var none sim.Faults
