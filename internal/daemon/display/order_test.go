package display

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// These are about the order of requests: the newest value wins, and none starves.

func (r *rig) writesOf(code mccs.Code) (n int) {
	for _, w := range r.sim.Activity().Writes {
		if w.Code == byte(code) {
			n++
		}
	}
	return n
}

func TestTwoFadesShareTheWire(t *testing.T) {
	withReady(t, none, func(r *rig) {
		c := r.now()
		var last []<-chan Result
		for i := range uint32(60) {
			r.pass(time.Second / 30)
			last = []<-chan Result{c.send("fade", setLevel(mccs.Brightness, i)), c.send("fade", setLevel(mccs.Contrast, i))}
		}
		sent := time.Now()
		r.expect(last[0], nil)
		r.expect(last[1], nil)
		if b, c := r.writesOf(mccs.Brightness), r.writesOf(mccs.Contrast); b < 19 || c < 19 || time.Since(sent) > 105*time.Millisecond {
			r.Errorf("%d and %d writes; the last after %v", b, c, time.Since(sent))
		}
	})
}

func TestHeldKeyAndReadersTakeTurns(t *testing.T) {
	withReady(t, none, func(r *rig) {
		c := r.now()
		var stop atomic.Bool
		var reads [2]int
		var readers sync.WaitGroup
		for i := range reads {
			readers.Go(func() {
				for !stop.Load() {
					r.expect(c.send(fmt.Sprint("reader", i), Get(mccs.Brightness)), nil)
					reads[i]++
				}
			})
		}
		var presses sync.WaitGroup
		for range 180 { // long enough to meet the gap for other programs
			time.Sleep(time.Second / 30)
			presses.Go(func() {
				sent := time.Now()
				r.expect(c.send(fmt.Sprint("key", sent), StepLevel(mccs.Brightness, -1)), nil)
				if lag := time.Since(sent); lag > 200*time.Millisecond && r.sim.Setting(0x10).Current > 0 {
					r.Errorf("a step took %v", lag)
				}
			})
		}
		presses.Wait()
		stop.Store(true)
		readers.Wait()
		if r.expectBrightness(0, 0); min(reads[0], reads[1]) < 25 {
			r.Errorf("reads: %v", reads)
		}
	})
}

func TestStepStaysBeforeItsCallersInputSwitch(t *testing.T) {
	withReady(t, none, func(r *rig) {
		c := r.now()
		r.setBrightness(50) // its pause lets the rest queue up
		c.send("a", StepLevel(mccs.Brightness, 5))
		c.send("b", StepLevel(mccs.Brightness, 5))
		c.send("a", SetInput("hdmi-1"))
		r.expect(c.send("b", StepLevel(mccs.Brightness, 5)), nil)
		r.expectWrites(brightness(50), brightness(60), sim.Write{Code: 0x60, Value: 0x11}, brightness(65))
	})
}

func TestDragAgainstAHeldLockEndsOnItsLastValue(t *testing.T) {
	for _, held := range []time.Duration{3 * time.Second, 7 * time.Second} {
		withReady(t, none, func(r *rig) {
			other := r.lockBus(r.openBus(), 1)
			time.AfterFunc(held, func() { other.Close() })
			results := r.now().drag("slider", 303, 8*time.Millisecond, brighter)
			if unanswered := slices.IndexFunc(results, func(result <-chan Result) bool { return len(result) == 0 }); unanswered != 302 {
				r.Errorf("call %d is still unanswered", unanswered)
			}
			for _, result := range results {
				r.expect(result, nil)
			}
			r.expectWrites(brightness(100))
		})
	}
}

func TestRawWritesOfAContinuousFeatureCollapse(t *testing.T) {
	withReady(t, none, func(r *rig) {
		const redGain, verify = 0x16, true
		c := r.now()
		c.drag("slider", 60, time.Second/60, func(i int) Action { return Set(redGain, uint16(i), verify) })
		sent := time.Now()
		got := r.expect(c.send("slider", Get(redGain)), nil)
		if got.Current != 59 || r.writesOf(redGain) > 21 || time.Since(sent) > 200*time.Millisecond {
			r.Errorf("read %d after %v and %d writes", got.Current, time.Since(sent), r.writesOf(redGain))
		}
	})
}

func TestCommandsNeverCollapse(t *testing.T) {
	withReady(t, none, func(r *rig) {
		toggle := sim.Write{Code: 0xe2, Value: 1}
		results := r.now().drag("test", 3, 0, func(int) Action { return Set(0xe2, 1, false) })
		r.expect(results[2], nil)
		r.expectWrites(toggle, toggle, toggle)
	})
}

func TestNewerRawWriteBeatsAHeldLevel(t *testing.T) {
	withReady(t, none, func(r *rig) {
		r.port.SetAsleep(true)
		r.expect(r.now().send("test", setLevel(mccs.Brightness, 10)), ErrAsleep)
		r.port.SetAsleep(false)
		r.expect(r.now().send("test", Set(mccs.Brightness, 70, true)), nil)
		r.expectBrightness(70, 70)
		r.expectWrites(brightness(70))
	})
}

func TestValueThatWasSlowToBeAuthorizedLosesToANewerOne(t *testing.T) {
	withReady(t, none, func(r *rig) {
		result := make(chan Result, 1)
		slow := NewRequest(Caller{Connection: "slow"}, setLevel(mccs.Brightness, 10), func(r Result) { result <- r })
		r.setBrightness(20)
		r.now().Submit(slow)
		r.expect(result, nil)
		r.expectBrightness(20, 20)
	})
}

func TestRequestThatHasGrownOldIsNotCarriedOut(t *testing.T) {
	withReady(t, none, func(r *rig) {
		result := make(chan Result, 1)
		off := NewRequest(Caller{Connection: "test"}, Set(mccs.Power, 4, false), func(r Result) { result <- r })
		r.pass(19 * time.Second)
		other := r.lockBus(r.openBus(), 1)
		time.AfterFunc(2*time.Second, func() { other.Close() })
		r.now().Submit(off)
		r.expect(result, ErrExpired)
		r.expectWrites()
	})
}

func TestSaveComesBeforeAndAfterAnInputSwitch(t *testing.T) {
	withRig(t, sim.Faults{NeedsSave: true}, func(r *rig) {
		r.config = "save_after_set = true"
		r.start(time.Minute)
		r.setBrightness(30)
		r.expect(r.now().send("test", SetInput("hdmi-1")), nil)
		if r.expectBrightness(30, 30); r.sim.Setting(0x60).Current != 0x11 || r.sim.Activity().Saves != 2 {
			r.Errorf("input %#x after %d saves", r.sim.Setting(0x60).Current, r.sim.Activity().Saves)
		}
	})
}

func TestSaveThatASleepCutsOffFollowsTheWake(t *testing.T) {
	withRig(t, sim.Faults{NeedsSave: true}, func(r *rig) {
		r.config = "save_after_set = true"
		r.start(time.Minute)
		r.setBrightness(30)
		r.port.SetAsleep(true)
		r.pass(time.Hour)
		r.port.SetAsleep(false)
		r.pass(3 * time.Second)
		r.expectBrightness(30, 30)
	})
}

func TestReadBackDoesNotUndoAReset(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.config = "restore_brightness = true"
		r.start(time.Minute)
		r.setBrightness(30)
		r.expect(r.now().send("test", Set(0x04, 1, false)), nil)
		r.pass(time.Minute)
		r.card.Hotplug()
		r.expectBrightness(80, 80)
	})
}

func (r *rig) rescan() {
	if err := r.manager.Rescan(r.Context()); err != nil {
		r.Fatal(err)
	}
}

func TestOnlyAWakeRestoresAndOnlyTheNewestBrightness(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.config = "restore_brightness = true"
		r.sim.Adjust(0x10, sim.Setting{Current: 200, Maximum: 255})
		r.start(time.Minute)
		r.setBrightness(20)
		r.expect(r.now().send("test", Set(mccs.Brightness, 129, true)), nil)
		r.pass(time.Minute)
		r.card.Hotplug()
		r.expectBrightness(51, 129)
		r.pass(time.Minute)
		r.card.Hotplug()
		r.expect(r.now().send("test", StepLevel(mccs.Brightness, 20)), nil)
		r.expectBrightness(71, 180)

		r.sim.Adjust(0x10, sim.Setting{Current: 166, Maximum: 255}) // in its menu
		r.pass(time.Minute)
		r.rescan()
		r.expectBrightness(65, 166)
		r.reconfigure("restore_brightness = true\ninputs.work = 1")
		r.expectBrightness(65, 166)

		r.pass(time.Minute)
		r.card.Hotplug()
		r.expectBrightness(65, 166)

		r.setBrightness(10)
		r.reconfigure("")
		r.setBrightness(40)
		r.reconfigure("restore_brightness = true")
		r.pass(time.Minute)
		r.card.Hotplug()
		r.expectBrightness(40, 102)
	})
}

func TestSumOfStepsDoesNotDependOnTheirTiming(t *testing.T) {
	repeat := func(n int, deltas ...int32) []int32 { return slices.Repeat(deltas, n) }
	for _, tt := range []struct {
		from  sim.Setting
		steps []int32
		want  uint16
	}{
		{sim.Setting{Current: 0, Maximum: 100}, repeat(95, 1), 95},
		{sim.Setting{Current: 0, Maximum: 255}, repeat(18, 5), 230},
		{sim.Setting{Current: 0, Maximum: 10}, repeat(8, 5), 4},
		{sim.Setting{Current: 0, Maximum: 50}, repeat(10, 5), 25},
		{sim.Setting{Current: 25, Maximum: 50}, repeat(10, -5), 0},
		{sim.Setting{Current: 25, Maximum: 50}, repeat(5, 5, -5), 25},
		{sim.Setting{Current: 129, Maximum: 255}, repeat(3, 0, 5, -5), 129},
	} {
		for _, interval := range []time.Duration{0, 33 * time.Millisecond, 200 * time.Millisecond, 2 * time.Second} {
			withReady(t, none, func(r *rig) {
				r.sim.Adjust(0x10, tt.from)
				r.now().drag("key", len(tt.steps), interval, func(i int) Action { return StepLevel(mccs.Brightness, tt.steps[i]) })
				if r.pass(time.Second); r.sim.Setting(0x10).Current != tt.want {
					r.Errorf("%v every %v from %v: %d, want %d", tt.steps, interval, tt.from, r.sim.Setting(0x10).Current, tt.want)
				}
			})
		}
	}
}

func TestFailedStepNeitherLosesNorChangesAHeldValue(t *testing.T) {
	for _, deaf := range []sim.Faults{{NoControl: true}, {UnreadableBlocks: []int{0}}} {
		withReady(t, none, func(r *rig) {
			r.port.SetAsleep(true)
			r.expect(r.now().send("test", setLevel(mccs.Brightness, 10)), ErrAsleep)
			r.sim.SetFaults(deaf)
			r.port.SetAsleep(false)
			r.sim.Adjust(0x10, sim.Setting{Current: 80, Maximum: 100})
			r.expect(r.now().send("test", StepLevel(mccs.Brightness, 5)), ddc.ErrNoAnswer)
			r.sim.SetFaults(none)
			r.pass(10 * time.Second)
			r.expectBrightness(10, 10)
		})
	}
}

func TestValueThatFailedOvertakesNothing(t *testing.T) {
	withReady(t, none, func(r *rig) {
		result := make(chan Result, 1)
		slow := NewRequest(Caller{Connection: "slow"}, setLevel(mccs.Brightness, 10), func(r Result) { result <- r })
		r.sim.SetFaults(sim.Faults{NoControl: true})
		r.expect(r.now().send("test", setLevel(mccs.Brightness, 90)), ddc.ErrNoAnswer)
		r.sim.SetFaults(none)
		r.now().Submit(slow)
		r.expect(result, nil)
		r.expectBrightness(10, 10)
	})
}

func TestReadersDoNotStarveTheCapabilities(t *testing.T) {
	withReady(t, none, func(r *rig) {
		c, start := r.now(), time.Now()
		capabilities, read := c.send("save", AwaitCapabilities(true)), c.send("reader", Get(mccs.Contrast))
		for len(capabilities) == 0 && time.Since(start) < 10*time.Second {
			next := c.send("reader", Get(mccs.Contrast))
			r.expect(read, nil)
			read = next
		}
		if len(capabilities) == 0 {
			r.Error("no capabilities")
		}
	})
}
