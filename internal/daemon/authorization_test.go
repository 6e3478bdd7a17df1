package daemon_test

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// check is one question that the fake polkit has been asked.
type check struct {
	sender, action string
	interactive    bool
	// cancelled is closed when the service cancels the check.
	cancelled chan struct{}
}

// fakePolkit answers with what decide says. Actions are named by their last part.
func (r *rig) fakePolkit(decide func(check) bool) {
	type result struct {
		Authorized, Challenge bool
		Details               map[string]string
	}
	var open sync.Map
	r.fake("org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1", map[string]map[string]any{"org.freedesktop.PolicyKit1.Authority": {
		"CheckAuthorization": func(subject struct {
			Kind    string
			Details map[string]dbus.Variant
		}, action string, _ map[string]string, flags uint32, name string) (result, *dbus.Error) {
			c := check{
				sender: subject.Details["name"].Value().(string), action: strings.TrimPrefix(action, client.BusName+"."),
				interactive: flags == 1, cancelled: make(chan struct{}),
			}
			open.Store(name, c.cancelled)
			return result{Authorized: decide(c)}, nil
		},
		"CancelCheckAuthorization": func(name string) *dbus.Error {
			if cancelled, known := open.LoadAndDelete(name); known {
				close(cancelled.(chan struct{}))
			}
			return nil
		},
	}})
}

func TestWhichActionEachCallNeeds(t *testing.T) {
	r := newRig(t)
	simulated, asked := r.plugMuted("DP-1", "office").Monitor(), make(chan string, 1)
	r.fakePolkit(func(c check) bool { asked <- c.sender + " " + c.action; return false })
	r.start()
	path, none := client.Path(r.await("DP-1", surveyEnded).ID), map[string]any{}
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

func TestClientAllowsAPromptUnlessToldNotTo(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	r.fakePolkit(func(c check) bool { return c.interactive })
	r.start()
	id := r.await("DP-1", surveyed).ID
	if err := r.client.WithoutPrompts().SetVCP(t.Context(), id, 0xe2, 1, false); !errors.Is(err, client.ErrNotAuthorized) {
		t.Errorf("without a prompt: %v", err)
	}
	if err := r.client.SetVCP(t.Context(), id, 0xe2, 1, false); err != nil {
		t.Errorf("with a prompt: %v", err)
	}
}

func TestPromptHoldsUpOnlyItsCallersCallsToThatMonitor(t *testing.T) {
	r := newRig(t)
	simulated, release := r.plug("DP-1", "office").Monitor(), make(chan struct{})
	r.plug("DP-2", "twin")
	r.fakePolkit(func(c check) bool {
		if c.action == "administer" {
			<-release
		}
		return true
	})
	r.start()
	id, otherID := r.await("DP-1", surveyed).ID, r.await("DP-2", surveyed).ID
	conn := r.bus.Connect()
	object := conn.Object(client.BusName, client.Path(id))
	calls := []*dbus.Call{object.Go(client.ControlInterface+".SetVcp", 0, nil, byte(0xe2), uint16(1), map[string]any{})}
	for i := range uint32(303) { // more than the bus lets go unanswered
		calls = append(calls, object.Go(client.ControlInterface+".SetContrast", 0, nil, i%101))
		r.catchUp(conn)
	}
	if err := errors.Join(client.New(conn).Set(t.Context(), otherID, client.Volume, 7), r.client.Set(t.Context(), id, client.Volume, 7)); err != nil {
		t.Error(err)
	}
	close(release)
	r.expectSuccess(calls)
	writes := simulated.Activity().Writes
	if want := []sim.Write{{Code: 0x62, Value: 7}, {Code: 0xe2, Value: 1}}; !slices.Equal(writes[:2], want) || simulated.Setting(0x12).Current != 100 {
		t.Errorf("writes %v", writes)
	}
}

func TestPromptEndsWhenItsCallerLeaves(t *testing.T) {
	r := newRig(t)
	simulated, prompts := r.plug("DP-1", "office").Monitor(), make(chan check, 1)
	r.fakePolkit(func(c check) bool {
		if c.action == "administer" {
			prompts <- c
			<-c.cancelled
		}
		return true // a password that comes too late
	})
	r.start()
	id, conn := r.await("DP-1", surveyed).ID, r.bus.Connect()
	go client.New(conn).SetPower(t.Context(), id, "hard-off") //nolint:errcheck // its connection is closed
	prompt := <-prompts
	conn.Close()
	testbus.Await(t, "cancelled", true, func() bool {
		select {
		case <-prompt.cancelled:
			return true
		default:
			return false
		}
	})
	if err := r.client.Refresh(t.Context(), id); err != nil || simulated.Activity().Writes != nil {
		t.Errorf("writes %v; %v", simulated.Activity().Writes, err)
	}
}
