package daemon_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// fakePolkit answers with what decide says of the last part of the action's name.
func (r *rig) fakePolkit(decide func(sender, action string) bool) {
	type result struct {
		Authorized, Challenge bool
		Details               map[string]string
	}
	r.fake("org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1", map[string]map[string]any{"org.freedesktop.PolicyKit1.Authority": {
		"CheckAuthorization": func(subject struct {
			Kind    string
			Details map[string]dbus.Variant
		}, action string, _ map[string]string, _ uint32, _ string) (result, *dbus.Error) {
			return result{Authorized: decide(subject.Details["name"].Value().(string), strings.TrimPrefix(action, client.BusName+"."))}, nil
		},
	}})
}

func TestWhichActionEachCallNeeds(t *testing.T) {
	r := newRig(t)
	simulated, asked := r.plug("DP-1", "office").Monitor(), make(chan string, 1)
	r.fakePolkit(func(sender, action string) bool { asked <- sender + " " + action; return false })
	r.start()
	path, none := client.Path(r.await("DP-1", surveyed).ID), map[string]any{}
	before := simulated.Transfers()
	raw := func(code byte, value uint16) []any { return []any{"SetVcp", code, value, none} }
	for action, calls := range map[string][][]any{
		"read":    {{"Refresh"}, {"GetVcp", byte(0xe2), none}, {"GetCapabilities", none}},
		"control": {{"SetBrightness", uint32(1)}, {"StepVolume", int32(1)}, {"SetInput", "hdmi-1"}, {"SetPower", "off"}, raw(0x16, 9), raw(0x8d, 1)},
		"administer": {
			{"SetPower", "hard-off"}, raw(0xd6, 5), raw(0xd6, 0x0101), raw(0x04, 1), raw(0x05, 1), raw(0xb0, 2), raw(0xca, 1), raw(0x8d, 0x0102), raw(0xe2, 1), raw(0x00, 0),
		},
	} {
		for _, call := range calls {
			err := r.call(path, "Control."+call[0].(string), call[1:]...).Err
			if got, want := <-asked, r.conn.Names()[0]+" "+action; got != want || errorName(err) != "io.github.edidd1.Error.NotAuthorized" {
				t.Errorf("%v: polkit was asked %q, want %q; the error is %v", call, got, want, err)
			}
		}
	}
	if simulated.Transfers() != before {
		t.Errorf("%d transfers for calls that were refused", simulated.Transfers()-before)
	}
}

func TestBurstEndsOnItsLastValueForEveryClient(t *testing.T) {
	r := newRig(t)
	simulated := r.plug("DP-1", "office").Monitor()
	r.start()
	object, signals := r.conn.Object(client.BusName, client.Path(r.await("DP-1", surveyed).ID)), r.signals()
	random := rand.New(rand.NewPCG(9, 9))
	for _, last := range []uint32{100, 0, 99} {
		replies := make(chan *dbus.Call, 200)
		for range cap(replies) - 1 {
			object.Go(client.ControlInterface+".SetBrightness", 0, replies, 1+random.Uint32N(90))
		}
		object.Go(client.ControlInterface+".SetBrightness", 0, replies, last)
		for range cap(replies) {
			if err := (<-replies).Err; err != nil {
				t.Fatal(err)
			}
		}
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

func TestSlowAuthorizationKeepsOrderAndBlocksNobodyElse(t *testing.T) {
	r := newRig(t)
	simulated, release := r.plug("DP-1", "office").Monitor(), make(chan struct{})
	r.fakePolkit(func(_, action string) bool {
		if action == "administer" {
			<-release
		}
		return true
	})
	r.start()
	id := r.await("DP-1", surveyed).ID
	object, replies := r.bus.Connect().Object(client.BusName, client.Path(id)), make(chan *dbus.Call, 1000)
	object.Go(client.ControlInterface+".SetVcp", 0, replies, byte(0xe2), uint16(1), map[string]any{})
	for range cap(replies) - 1 {
		object.Go(client.ControlInterface+".SetContrast", 0, replies, uint32(5))
	}
	if err := (<-replies).Err; errorName(err) != "io.github.edidd1.Error.TooManyRequests" {
		t.Errorf("the first reply to a flood is %v", err)
	}
	if err := r.client.Set(t.Context(), id, client.Volume, 7); err != nil {
		t.Error(err)
	}
	close(release)
	for range cap(replies) - 1 {
		<-replies
	}
	if got, want := simulated.Activity().Writes, []sim.Write{{Code: 0x62, Value: 7}, {Code: 0xe2, Value: 1}, {Code: 0x12, Value: 5}}; !slices.Equal(got, want) {
		t.Errorf("writes %v, want %v", got, want)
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
	unplugged, kept := r.plug("DP-1", "office"), r.plug("DP-2", "twin")
	r.start()
	var calls sync.WaitGroup
	for port, reasons := range map[*sim.Port][]string{unplugged: {"Gone"}, kept: {"Stuck"}} {
		m := port.Monitor()
		id, before := r.await(map[bool]string{true: "DP-1", false: "DP-2"}[port == unplugged], surveyed).ID, m.Transfers()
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
