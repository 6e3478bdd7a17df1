package display

import (
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// These are about the ways out of each state in which a monitor is not controlled.

func TestHealthyMonitorOutlastsReplugs(t *testing.T) {
	for _, replugs := range []int{3, 4, 5, 200} {
		for _, interval := range []time.Duration{30 * time.Millisecond, 500 * time.Millisecond, 3 * time.Second} {
			withReady(t, none, func(r *rig) {
				for range replugs {
					r.port.Unplug()
					r.pass(interval)
					r.port.Plug(r.sim)
					r.pass(interval)
				}
				r.pass(11 * time.Second)
				r.expectState(client.StateReady)
			})
		}
	}
}

func TestHealthyMonitorOutlastsAReplugThatMeetsItsTrial(t *testing.T) {
	withReady(t, none, func(r *rig) {
		for _, seconds := range []time.Duration{2, 2, 2, 12, 2, 121} {
			r.port.Unplug()
			r.pass(time.Second)
			r.port.Plug(r.sim)
			r.pass(seconds * time.Second)
		}
		r.expectState(client.StateReady)
	})
}

// restartOnEveryProbe plays such a monitor for a while, and counts its restarts.
// Each disconnects it twice.
func (r *rig) restartOnEveryProbe(duration time.Duration) (restarts int) {
	seen := r.sim.Activity().Messages
	for end := time.Now().Add(duration); time.Now().Before(end); {
		if r.pass(100 * time.Millisecond); r.sim.Activity().Messages == seen {
			continue
		}
		restarts++
		for _, away := range []time.Duration{4 * time.Second, time.Second} {
			r.pass(10 * time.Millisecond)
			r.port.Unplug()
			r.pass(away)
			seen = r.sim.Activity().Messages
			r.port.Plug(r.sim)
		}
	}
	return restarts
}

func TestFault7MonitorThatRestartsOnAProbe(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.start(0)
		if restarts := r.restartOnEveryProbe(10 * time.Minute); restarts != 5 {
			r.Errorf("%d restarts", restarts)
		}
		r.card.Hotplug()
		r.rescan()
		r.reconfigure("read_back = false")
		if restarts := r.restartOnEveryProbe(time.Minute); restarts != 0 {
			r.Errorf("%d restarts that nobody asked for", restarts)
		}
		r.expectState(client.StateUnstable)
		r.setBrightness(10) // its firmware has been mended
		r.expectState(client.StateReady)
	})
}

func TestRequestTriesAMonitorThatDidNotAnswer(t *testing.T) {
	for state, faults := range map[client.State]sim.Faults{client.StateNoAnswer: {NoControl: true}, client.StateKernelDriver: {KernelDriver: true}} {
		for _, action := range []Action{setLevel(mccs.Brightness, 50), Refresh()} {
			withRig(t, faults, func(r *rig) {
				r.start(10 * time.Minute)
				if err := (<-r.now().send("test", action)).Err; err == nil {
					r.Error("no error from a monitor that does not answer")
				}
				r.expectState(state)
				r.sim.SetFaults(none)
				before := r.sim.Transfers()
				if r.pass(time.Hour); r.sim.Transfers() != before {
					r.Errorf("%d transfers that nobody asked for", r.sim.Transfers()-before)
				}
				r.expect(r.now().send("test", action), nil)
				if r.pass(5 * time.Second); r.now().Control != client.StateReady || r.now().Volume != 30 {
					r.Errorf("status %+v", r.now().Status)
				}
			})
		}
	}
}

func TestLevelThatWasUnsupportedComesBack(t *testing.T) {
	for _, action := range []Action{setLevel(mccs.Brightness, 50), StepLevel(mccs.Brightness, 0), Refresh()} {
		withReady(t, none, func(r *rig) {
			r.sim.Adjust(0x10, sim.Setting{})
			r.expect(r.now().send("test", Refresh()), nil)
			r.expect(r.now().send("test", setLevel(mccs.Brightness, 5)), ddc.ErrUnsupported)
			r.expectBrightness(Unknown, 0)
			r.sim.Adjust(0x10, sim.Setting{Current: 50, Maximum: 100})
			r.expect(r.now().send("test", action), nil)
			r.expectBrightness(50, 50)
		})
	}
}

func TestHeldValueOutlastsASilenceAfterTheProbe(t *testing.T) {
	for deafAfter := time.Duration(0); deafAfter < 300*time.Millisecond; deafAfter += 20 * time.Millisecond {
		withRig(t, none, func(r *rig) {
			r.port.SetAsleep(true)
			r.start(time.Minute)
			r.setSuspended(true)
			r.expect(r.now().send("test", setLevel(mccs.Contrast, 10)), ErrAsleep)
			r.port.SetAsleep(false)
			r.setSuspended(false)
			r.pass(deafAfter)
			r.sim.SetFaults(sim.Faults{NoControl: true})
			r.pass(500 * time.Millisecond)
			r.sim.SetFaults(none)
			r.pass(time.Minute)
			if got := r.sim.Setting(0x12).Current; got != 10 {
				r.Errorf("deaf %v after the resume, it ends on the contrast %d", deafAfter, got)
			}
		})
	}
}
