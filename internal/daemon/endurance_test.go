//go:build endurance

package daemon_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// follower knows the monitors from signals alone.
type follower struct {
	mu       sync.Mutex
	monitors []client.Monitor
	changed  chan struct{}
}

func (f *follower) update(now client.Snapshot) {
	f.mu.Lock()
	defer f.mu.Unlock()
	close(f.changed)
	f.monitors, f.changed = now.Monitors, make(chan struct{})
}

func (f *follower) look() ([]client.Monitor, <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.monitors, f.changed
}

// await waits until a connector has that EDID, or with nil has no monitor.
func (f *follower) await(connector string, edid []byte) {
	for {
		monitors, changed := f.look()
		at := slices.IndexFunc(monitors, func(m client.Monitor) bool { return m.Connector == connector })
		if at < 0 && edid == nil || at >= 0 && edid != nil && slices.Equal(monitors[at].EDID, edid) {
			return
		}
		<-changed
	}
}

// churn plugs, unplugs and swaps. It waits for an eighth of the changes to be
// published, and lets the others overtake each other.
func churn(t *testing.T, f *follower, port *sim.Port, connector string, seed uint64, changes int) {
	random := rand.New(rand.NewPCG(seed, 1))
	readable := []sim.Faults{{}, {CorruptReads: 1}, {NullPercent: 20, CorruptPercent: 10}, {NoControl: true}, {IgnoreWrites: true}, {StickySegment: true}}
	for i := range changes {
		old, m := port.Monitor(), sim.NewMonitor(edidgen.Display{SerialNumber: random.Uint32()}.EDID())
		wait := i == changes-1 || random.IntN(8) == 0
		faults := readable
		if !wait {
			faults = slices.Concat(readable, []sim.Faults{{Silent: true}, {Garbage: true}})
		}
		m.SetFaults(faults[random.IntN(len(faults))])
		var edid []byte
		if old != nil && random.IntN(2) == 0 {
			port.Unplug()
		} else {
			edid = m.EDID()
			port.Plug(m)
		}
		if wait {
			f.await(connector, edid)
		}
		if old != nil && old.Violations() != nil {
			t.Errorf("harm to a monitor: %q", old.Violations())
		}
	}
}

// pester makes a call after each change, whose failure is no fault.
func pester(ctx context.Context, r *rig, f *follower, seed uint64) {
	conn, random := r.bus.Connect(), rand.New(rand.NewPCG(seed, 2))
	defer conn.Close()
	for c := client.New(conn); ; {
		monitors, changed := f.look()
		if len(monitors) > 0 {
			switch id := monitors[random.IntN(len(monitors))].ID; random.IntN(16) {
			case 0:
				_, _ = c.List(ctx)
			case 1:
				conn.Object(client.BusName, client.Path(id)).CallWithContext(ctx, "org.freedesktop.DBus.Introspectable.Introspect", 0)
			case 2:
				_, _ = c.Describe(ctx, id)
			case 3, 4, 5:
				_, _, _ = c.GetVCP(ctx, id, 0x12)
			case 6, 7, 8:
				_ = c.Set(ctx, id, client.Brightness, random.Uint32N(101))
			}
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}

func resources() (goroutines, descriptors int, heap uint64) {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	open, _ := os.ReadDir("/proc/self/fd")
	return runtime.NumGoroutine(), len(open), memory.HeapAlloc
}

func TestEndurance(t *testing.T) {
	const monitors, clients, changes = 16, 8, 10_000
	r, f := newRig(t), &follower{changed: make(chan struct{})}
	ports := map[string]*sim.Port{}
	for i := range monitors {
		if i%4 == 0 && i > 0 {
			r.card = r.machine.AddCard(sim.I915)
		}
		ports[fmt.Sprint("DP-", i)] = r.card.AddPort(fmt.Sprint("DP-", i), []sim.Wiring{sim.Aux, sim.Linked}[i%2])
	}
	r.start()
	_, loaded := f.look()
	go client.New(r.bus.Connect()).Watch(t.Context(), f.update) //nolint:errcheck // it ends with the test
	<-loaded
	goroutines, descriptors, heap := resources()

	var churning, pestering sync.WaitGroup
	ctx, stop := context.WithCancel(t.Context())
	for i := range uint64(clients) {
		pestering.Go(func() { pester(ctx, r, f, i) })
	}
	for i := range uint64(monitors) {
		name := fmt.Sprint("DP-", i)
		churning.Go(func() { churn(t, f, ports[name], name, i, changes/monitors) })
	}
	churning.Wait()
	stop()
	pestering.Wait()

	testbus.Eventually(t, func() error {
		published, err := r.client.List(t.Context())
		if followed, _ := f.look(); !reflect.DeepEqual(published, followed) {
			return fmt.Errorf("published %+v, followed %+v: %w", published, followed, err)
		}
		return nil
	})
	for name, port := range ports {
		if m := port.Monitor(); m != nil {
			f.await(name, m.EDID())
			port.Unplug()
		}
		f.await(name, nil)
	}
	testbus.Eventually(t, func() error {
		r.mu.Lock()
		r.log.Reset()
		r.mu.Unlock()
		// A leak of 200 bytes for each change would show.
		if g, d, h := resources(); g > goroutines || d > descriptors || h > heap+2_000_000 {
			return fmt.Errorf("%d goroutines, %d descriptors and %d bytes; before: %d, %d and %d", g, d, h, goroutines, descriptors, heap)
		}
		return nil
	})
}
