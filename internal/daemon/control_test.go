package daemon_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

func TestBurstEndsOnItsLastValueForEveryClient(t *testing.T) {
	r := newRig(t)
	simulated := r.plug("DP-1", "office").Monitor()
	r.start()
	object, signals := r.conn.Object(client.BusName, client.Path(r.await("DP-1", surveyed).ID)), r.signals()
	random := rand.New(rand.NewPCG(9, 9))
	for _, last := range []uint32{100, 0, 99} {
		var calls []*dbus.Call
		for range 199 {
			calls = append(calls, object.Go(client.ControlInterface+".SetBrightness", 0, nil, 1+random.Uint32N(90)))
			r.catchUp(r.conn)
		}
		r.expectSuccess(append(calls, object.Go(client.ControlInterface+".SetBrightness", 0, nil, last)))
		if got := simulated.Setting(0x10).Current; uint32(got) != last {
			t.Errorf("the monitor has %d, want %d", got, last)
		}
		for s := range signals {
			if s.Name == properties+".PropertiesChanged" && s.Body[1].(map[string]dbus.Variant)["Brightness"].Value() == int32(last) {
				break
			}
		}
	}
	if writes := len(simulated.Activity().Writes); writes > 300 {
		t.Errorf("%d writes for 600 calls", writes)
	}
}

func TestRubbishCapabilitiesStayText(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office").Monitor().SetFaults(sim.Faults{Capabilities: "\xff\x00\x1b(vcp(10 62))"})
	r.start()
	if got := r.await("DP-1", surveyed).Control.Capabilities; got != "???(vcp(10 62))" {
		t.Errorf("got %q", got)
	}
}

func TestUnplugAndShutdownDuringATransferThatHangs(t *testing.T) {
	r := newRig(t)
	unplugged, kept := r.plugMuted("DP-1", "office"), r.plugMuted("DP-2", "twin")
	r.start()
	var calls sync.WaitGroup
	for port, reasons := range map[*sim.Port][]string{unplugged: {"Gone"}, kept: {"Stuck"}} {
		m := port.Monitor()
		id, before := r.await(map[bool]string{true: "DP-1", false: "DP-2"}[port == unplugged], surveyEnded).ID, m.Transfers()
		m.SetFaults(sim.Faults{Hang: true})
		defer m.SetFaults(sim.Faults{})
		calls.Go(func() {
			if err, _ := r.client.Refresh(t.Context(), id).(*client.Error); err == nil || !slices.Contains(reasons, err.Reason) { //nolint:errorlint // it is not wrapped
				t.Errorf("got %v, want one of %v", err, reasons)
			}
		})
		testbus.Await(t, "the transfers", before+1, m.Transfers)
	}
	unplugged.Unplug()
	calls.Wait()
	r.stop()
}

// The bus lets a connection have 128 unanswered calls, and refuses any newer one.
func TestDragAgainstAHeldLockStaysWithinTheLimitOfTheBus(t *testing.T) {
	r := newRig(t)
	port := r.plug("DP-1", "office")
	r.start()
	object := r.conn.Object(client.BusName, client.Path(r.await("DP-1", surveyed).ID))
	other, err := r.machine.Open(port.Bus())
	if err != nil || other.Lock(t.Context()) != nil {
		t.Fatal("cannot lock the bus", err)
	}
	var calls []*dbus.Call
	for i := range uint32(303) {
		calls = append(calls, object.Go(client.ControlInterface+".SetBrightness", 0, nil, i%101))
		r.catchUp(r.conn)
	}
	other.Close()
	if r.expectSuccess(calls); port.Monitor().Setting(0x10).Current != 100 {
		t.Errorf("writes %v", port.Monitor().Activity().Writes)
	}
}

func TestControlTakesCallsBeforeItIsListed(t *testing.T) {
	r := newRig(t)
	simulated := r.plug("DP-1", "office").Monitor()
	simulated.SetFaults(sim.Faults{NoControl: true})
	r.start()
	m := r.await("DP-1", func(m client.Monitor) bool { return m.State() == client.StateNoAnswer })
	if err := r.client.Refresh(t.Context(), m.ID); !errors.Is(err, client.ErrUnavailable) || m.Control != nil {
		t.Errorf("control %+v, and Refresh gives %v", m.Control, err)
	}
	simulated.SetFaults(sim.Faults{})
	if err := r.client.Set(t.Context(), m.ID, client.Brightness, 50); err != nil || simulated.Setting(0x10).Current != 50 {
		t.Errorf("brightness %d: %v", simulated.Setting(0x10).Current, err)
	}
}
