package display

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
	"github.com/edidd/edidd/pkg/mccs"
)

// The numbered faults are those that have been reported from real monitors and
// drivers. These are the ones that can do harm, or that involve the machine.

func TestFault5TransferThatNeverReturns(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.plug("DP-2", sim.Aux, "twin", none)
		r.start(time.Minute)
		before := r.sim.Transfers()
		r.sim.SetFaults(sim.Faults{Hang: true})
		hung, start := r.now().send("test", Get(mccs.Brightness)), time.Now()
		if r.expect(r.on("DP-2").send("test", Get(mccs.Brightness)), nil); time.Since(start) > 50*time.Millisecond {
			r.Errorf("the other monitor took %v", time.Since(start))
		}
		r.expect(hung, wire.ErrStuck)
		r.expect(r.now().send("test", setLevel(mccs.Brightness, 1)), wire.ErrStuck)
		start = time.Now()
		if r.stop(); time.Since(start) > 100*time.Millisecond || r.sim.Transfers() != before+1 {
			r.Errorf("stopping took %v; %d transfers on the stuck bus", time.Since(start), r.sim.Transfers()-before)
		}
	})
}

func TestFault6IdleIsSilent(t *testing.T) {
	withReady(t, none, func(r *rig) {
		before := r.sim.Transfers()
		if r.pass(24 * time.Hour); r.sim.Transfers() != before || r.machine.Opened() != 0 || r.now().Brightness != 80 {
			r.Errorf("%d transfers, %d nodes open", r.sim.Transfers()-before, r.machine.Opened())
		}
	})
}

func TestFault7BlockedMonitorIsNeverAddressed(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.sim = sim.NewMonitor(edidgen.Display{Vendor: "SAM", Name: "Odyssey G5"}.EDID())
		r.port.Plug(r.sim)
		r.start(time.Minute)
		r.card.Hotplug()
		r.pass(time.Minute)
		if r.expectState(client.StateBlocked); r.sim.Activity().Messages != 0 {
			r.Errorf("%d messages", r.sim.Activity().Messages)
		}
	})
}

func TestFault42HeadsetIsNeverAddressed(t *testing.T) {
	// This CTA extension has Microsoft's block of version 2, with no container Id.
	headsetMarker := []byte{0x02, 3, 26, 0, 0x75, 0x5c, 0x12, 0xca, 2, 7}
	for name, data := range map[string][]byte{
		"Valve Index":  edidgen.Display{Vendor: "VLV", Product: 0x91a8}.EDID(),
		"a later one":  edidgen.Display{Vendor: "VLV", Product: 0x91bf}.EDID(),
		"Oculus Rift":  edidgen.Display{Vendor: "OVR", Product: 0x0004}.EDID(),
		"a marked one": edidgen.Display{}.EDID(headsetMarker),
	} {
		withRig(t, none, func(r *rig) {
			r.sim = sim.NewMonitor(data)
			r.port.Plug(r.sim)
			r.start(time.Minute)
			r.expect(r.now().send("test", setLevel(mccs.Brightness, 10)), ErrUnavailable)
			r.card.Hotplug()
			r.pass(time.Minute)
			if r.expectState(client.StateBlocked); r.sim.Activity().Messages != 0 {
				r.Errorf("%s got %d messages", name, r.sim.Activity().Messages)
			}
		})
	}
}

func TestEventAfterAProbeDoesNotStartAnother(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.start(3 * time.Second)
		before := r.sim.Activity().Messages
		r.card.Hotplug()
		if r.pass(time.Minute); r.sim.Activity().Messages != before {
			r.Errorf("%d messages", r.sim.Activity().Messages-before)
		}
	})
}

func TestFault8PowerOffIsSentOnceAndNotReadBack(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.config = "restore_brightness = true"
		r.start(200 * time.Millisecond) // the survey is under way
		r.expect(r.now().send("test", Set(mccs.Power, 5, true)), nil)
		before := r.sim.Transfers()
		if r.pass(time.Hour); r.sim.Transfers() != before {
			r.Errorf("%d transfers after the power-off", r.sim.Transfers()-before)
		}
		r.expect(r.now().send("test", Set(mccs.Power, 5, true)), ddc.ErrNoAnswer)
		if r.sim.Transfers() != before+1 {
			r.Errorf("a failed power-off was sent %d times", r.sim.Transfers()-before)
		}
		r.start(time.Minute)
		r.expectWrites(sim.Write{Code: 0xd6, Value: 5})
	})
}

func TestFault9SliderCollapses(t *testing.T) {
	withReady(t, none, func(r *rig) {
		gets := r.sim.Activity().Gets
		var results []<-chan Result
		for i := range uint32(120) {
			r.pass(time.Second / 60)
			results = append(results, r.now().send("test", setLevel(mccs.Brightness, i*3/4)))
		}
		start := time.Now()
		for _, result := range results {
			r.expect(result, nil)
		}
		lag := time.Since(start)
		r.expectBrightness(89, 89)
		a := r.sim.Activity()
		if lag > 55*time.Millisecond || len(a.Writes) > 41 || r.now().Writes != len(a.Writes) || a.Gets != gets+1 || a.Saves != 0 {
			r.Errorf("lag %v, %d writes (%d counted), %d reads, %d saves", lag, len(a.Writes), r.now().Writes, a.Gets-gets, a.Saves)
		}
	})
}

func TestFault15EDIDButNoControl(t *testing.T) {
	for _, faults := range []sim.Faults{{NoControl: true}, {NoReads: true}, {CorruptPercent: 100}} {
		withRig(t, faults, func(r *rig) {
			r.start(15 * time.Second)
			r.expectState(client.StateNoAnswer) // and the rig checks that it falls silent
		})
	}
}

func TestFault16DriverWithoutCombinedTransfers(t *testing.T) {
	withRig(t, sim.Faults{PlainOnly: true}, func(r *rig) {
		r.port.SetAttribute("edid", string(r.sim.EDID()))
		searched := r.plug("HDMI-A-1", sim.Unlinked, "twin", sim.Faults{PlainOnly: true})
		r.start(time.Minute)
		r.setBrightness(10)
		r.expectBrightness(10, 10)
		if r.expect(r.on("HDMI-A-1").send("test", setLevel(mccs.Contrast, 7)), nil); searched.Monitor().Setting(0x12).Current != 7 {
			r.Error("the value did not arrive")
		}
	})
}

func TestFault17KernelDriverOwnsTheAddress(t *testing.T) {
	withRig(t, sim.Faults{KernelDriver: true}, func(r *rig) {
		r.start(time.Second)
		if r.expectState(client.StateKernelDriver); r.sim.Activity().Messages != 0 {
			r.Errorf("%d messages", r.sim.Activity().Messages)
		}
	})
}

func (r *rig) openBus() *sim.Device {
	other, err := r.machine.Open(r.port.Bus())
	if err != nil {
		r.Fatal(err)
	}
	return other
}

// lockBus takes the bus as ddcutil does, trying every 100 ms.
func (r *rig) lockBus(other *sim.Device, tries int) *sim.Device {
	for range tries {
		ctx, cancel := context.WithTimeout(r.Context(), time.Nanosecond)
		err := other.Lock(ctx)
		if cancel(); err == nil {
			return other
		}
		time.Sleep(100 * time.Millisecond)
	}
	r.Errorf("the bus stayed locked for %d tries", tries)
	return other
}

func TestFault18AnotherProgramHoldsTheLock(t *testing.T) {
	withReady(t, none, func(r *rig) {
		other := r.lockBus(r.openBus(), 1)
		r.expect(r.now().send("test", Get(mccs.Brightness)), i2c.ErrBusy)
		time.AfterFunc(time.Second, func() { other.Close() })
		r.setBrightness(10)
		r.expectBrightness(10, 10)
	})
}

func TestFault18OthersGetTheLockDuringLongWork(t *testing.T) {
	withReady(t, none, func(r *rig) {
		c, done, early := r.now(), make(chan struct{}), r.openBus()
		go func() {
			defer close(done)
			for i := range uint32(600) {
				c.send("slider", setLevel(mccs.Brightness, i%100))
				time.Sleep(time.Second / 60)
			}
		}()
		time.Sleep(30 * time.Millisecond)
		r.lockBus(early, 30).Close()
		for range 10 {
			time.Sleep(333 * time.Millisecond)
			r.lockBus(r.openBus(), 2).Close()
		}
		<-done
		r.expectBrightness(99, 99)
	})
}

func TestFault19AccessComesLate(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.config = "ddc = false"
		r.start(time.Minute)
		r.sim.SetFaults(sim.Faults{NoAccess: true})
		r.reconfigure("")
		r.pass(20 * time.Second)
		r.expectState(client.StateNoAccess)
		r.sim.SetFaults(none)
		r.pass(15 * time.Second)
		r.expectState(client.StateReady)
	})
}

func TestFault20NothingIsSentToASleepingOutput(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.port.SetAsleep(true)
		r.start(time.Hour)
		r.expectState(client.StateAsleep)
		r.port.SetAsleep(false)
		r.pass(10 * time.Second)
		r.expectState(client.StateReady)

		r.port.SetAsleep(true)
		r.expect(r.now().send("test", setLevel(mccs.Brightness, 10)), ErrAsleep)
		r.expect(r.now().send("test", StepLevel(mccs.Brightness, 5)), ErrAsleep)
		r.expect(r.now().send("test", Get(mccs.Contrast)), ErrAsleep)
		r.expect(r.now().send("test", Set(0x04, 1, false)), ErrAsleep)
		r.card.Hotplug()
		r.pass(time.Hour)
		r.port.SetAsleep(false)
		r.expectBrightness(15, 15)
		r.expectWrites(brightness(15))
	})
}

func TestNothingIsSentWhileTheMachineSleeps(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.start(500 * time.Millisecond) // the capabilities are being read
		r.setSuspended(true)
		r.pass(100 * time.Millisecond)
		before := r.sim.Transfers()
		if r.pass(time.Minute); r.sim.Transfers() != before || r.machine.Opened() != 0 {
			r.Errorf("%d transfers, %d nodes open", r.sim.Transfers()-before, r.machine.Opened())
		}
		r.setSuspended(false)
		if r.pass(5 * time.Second); r.now().Capabilities == nil {
			r.Error("no capabilities after resume")
		}
	})
}

func TestFault21DeafAndForgetfulAfterWaking(t *testing.T) {
	for restore, want := range map[bool]int{false: 80, true: 25} {
		for _, replug := range []bool{false, true} {
			withRig(t, none, func(r *rig) {
				r.config = fmt.Sprint("restore_brightness = ", restore)
				r.start(time.Minute)
				r.setBrightness(25)
				if r.pass(time.Minute); replug {
					r.port.Unplug()
					r.pass(time.Hour)
				}
				r.sim.Adjust(0x10, sim.Setting{Current: 80, Maximum: 100})
				r.sim.SetFaults(sim.Faults{NoControl: true})
				r.port.Plug(r.sim)
				r.pass(25 * time.Second)
				r.sim.SetFaults(none)
				r.pass(10 * time.Second)
				r.expectBrightness(want, uint16(want))
			})
		}
	}
}
