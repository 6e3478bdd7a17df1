package display

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/daemon/state"
	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/mccs"
)

// rig is the daemon below D-Bus on a simulated machine, with a fake clock. It
// is the hub's Sink. Its first port, DP-1, holds the monitor under test.
type rig struct {
	*testing.T
	machine  *sim.Machine
	card     *sim.Card
	port     *sim.Port
	sim      *sim.Monitor
	settings Settings
	stateDir string
	hub      *Hub
	stop     func()

	mu     sync.Mutex
	seen   map[string]*seen // by connector
	events []Event
}

type seen struct {
	id string
	Status
	Controller
}

func withRig(t *testing.T, faults sim.Faults, test func(r *rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, machine: sim.NewMachine(t.TempDir()), stateDir: t.TempDir(), stop: func() {}}
		r.card = r.machine.AddCard()
		r.port = r.plug("DP-1", sim.Aux, "office", faults)
		r.sim = r.port.Monitor()
		defer func() { r.stop(); r.sim.SetFaults(sim.Faults{}); r.pass(time.Minute) }()
		test(r)
		r.pass(3 * time.Minute)
		before := r.sim.Transfers()
		r.pass(10 * time.Minute)
		if violations := slices.Concat(r.machine.Violations(), r.sim.Violations()); violations != nil || r.sim.Activity().Hurried != 0 {
			t.Errorf("violations %q; %d requests within a pause", violations, r.sim.Activity().Hurried)
		}
		r.sim.SetFaults(sim.Faults{})
		if r.pass(time.Second); r.machine.Opened() != 0 || r.sim.Transfers() != before {
			t.Errorf("idle with %d nodes open and %d transfers", r.machine.Opened(), r.sim.Transfers()-before)
		}
	})
}

// withReady is withRig for a monitor that has been surveyed and left alone for a while.
func withReady(t *testing.T, faults sim.Faults, test func(r *rig)) {
	withRig(t, faults, func(r *rig) {
		r.start(time.Minute)
		r.expectState(Ready)
		test(r)
	})
}

func (r *rig) plug(name string, wiring sim.Wiring, sample string, faults sim.Faults) *sim.Port {
	edid, err := sim.Sample(sample)
	if err != nil {
		r.Fatal(err)
	}
	m := sim.NewMonitor(edid)
	m.SetFaults(faults)
	port := r.card.AddPort(name, wiring)
	port.Plug(m)
	return port
}

// start starts the daemon, or restarts it, and lets time pass.
func (r *rig) start(wait time.Duration) {
	r.stop()
	r.seen = map[string]*seen{}
	log, buses := slog.New(slog.DiscardHandler), wire.New(r.machine.Open)
	hub := NewHub(buses, state.Open(r.stateDir, log), r, r.fixedSettings(), log)
	manager := discovery.NewManager(r.machine.Sysfs(), buses, hub, log)
	r.machine.OnEvent(manager.Handle)
	ctx, cancel := context.WithCancel(context.Background())
	go manager.Run(ctx)
	r.hub, r.stop = hub, func() {
		cancel()
		limit, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		hub.Close(limit)
	}
	r.pass(wait)
}

func (r *rig) fixedSettings() func(discovery.Info) Settings {
	settings := r.settings
	return func(discovery.Info) Settings { return settings }
}

func (r *rig) Put(info discovery.Info, status Status, c Controller) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.seen[info.Connector] = &seen{id: info.ID, Status: status, Controller: c}
}

func (r *rig) Update(id string, status Status, c Controller) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range r.seen {
		if s.id == id {
			s.Status, s.Controller = status, c
			return
		}
	}
	r.Errorf("an update for %s, which is not published", id)
}

func (r *rig) Remove(id string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for connector, s := range r.seen {
		if s.id == id {
			delete(r.seen, connector)
		}
	}
}

func (r *rig) Announce(_ string, e Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if e.NotApplied {
		r.events = append(r.events, e)
	}
}

func (r *rig) on(connector string) seen {
	r.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.seen[connector] == nil {
		r.Fatalf("nothing is published for %s", connector)
	}
	return *r.seen[connector]
}

// now is what is published of the monitor under test.
func (r *rig) now() seen {
	r.Helper()
	return r.on("DP-1")
}

// pass advances the fake clock.
func (r *rig) pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (r *rig) expectState(want State) {
	r.Helper()
	if got := r.now().State; got != want {
		r.Fatalf("state %s, want %s", got, want)
	}
}

// expect waits for a result, and checks its error.
func (r *rig) expect(result <-chan Result, want error) Result {
	r.Helper()
	got := <-result
	if !errors.Is(got.Err, want) {
		r.Errorf("got error %v, want %v", got.Err, want)
	}
	return got
}

func (r *rig) setBrightness(percent uint32) {
	r.Helper()
	r.expect(r.now().SetLevel("test", mccs.Brightness, percent), nil)
}

// expectBrightness checks, after the dust has settled, what is published and what the monitor has.
func (r *rig) expectBrightness(percent int, raw uint16) {
	r.Helper()
	r.pass(3 * time.Second)
	if got, has := r.now().Brightness, r.sim.Setting(0x10).Current; got != percent || has != raw {
		r.Errorf("published %d and the monitor has %d, want %d and %d", got, has, percent, raw)
	}
}

func (r *rig) expectWrites(want ...sim.Write) {
	r.Helper()
	if got := r.sim.Activity().Writes; !slices.Equal(got, want) {
		r.Errorf("writes %v, want %v", got, want)
	}
}

func brightness(value uint16) sim.Write { return sim.Write{Code: 0x10, Value: value} }

var none sim.Faults
