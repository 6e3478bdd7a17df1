package display

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// The numbered faults are those that have been reported from real monitors and
// drivers. These are the ones in replies, writes and capabilities.

// timeRead returns how long a raw read takes, and how many requests.
func (r *rig) timeRead(code mccs.Code, want error) (time.Duration, int) {
	r.Helper()
	r.pass(time.Second)
	start, before := time.Now(), r.sim.Activity().Gets
	r.expect(r.now().send("test", Get(code)), want)
	return time.Since(start), r.sim.Activity().Gets - before
}

func TestFault22NullMeansNotYet(t *testing.T) {
	withReady(t, sim.Faults{ReplyMS: 100}, func(r *rig) {
		if took, requests := r.timeRead(mccs.Contrast, nil); requests != 1 || took > 170*time.Millisecond || r.now().Volume != 30 {
			r.Errorf("%d requests in %v; volume %d", requests, took, r.now().Volume)
		}
	})
}

func TestFastMonitorIsReadSooner(t *testing.T) {
	withReady(t, sim.Faults{ReplyMS: 5}, func(r *rig) {
		for range 30 {
			r.timeRead(mccs.Contrast, nil)
		}
		if took, _ := r.timeRead(mccs.Contrast, nil); took > 25*time.Millisecond {
			r.Errorf("a read takes %v", took)
		}
	})
}

func TestFault23NullMeansUnsupported(t *testing.T) {
	withReady(t, sim.Faults{NullIfUnsupported: true}, func(r *rig) {
		for range 3 {
			r.timeRead(0x87, ddc.ErrUnsupported)
		}
		r.timeRead(mccs.Contrast, nil) // this one tries a shorter delay
		if took, _ := r.timeRead(mccs.Contrast, nil); took > 45*time.Millisecond {
			r.Errorf("a read now takes %v", took)
		}
		r.sim.SetFaults(sim.Faults{NoReads: true})
		r.timeRead(0x87, ddc.ErrNotReady)
	})
}

func TestFault24EveryCodeAnswers(t *testing.T) {
	withRig(t, sim.Faults{EveryCodeAnswers: true, Capabilities: "(vcp(10 12))"}, func(r *rig) {
		r.sim.Adjust(0x62, sim.Setting{})
		r.sim.Adjust(0x12, sim.Setting{Current: 1, Maximum: 0})
		r.start(time.Minute)
		if s := r.now(); s.Volume != Unknown || s.Contrast != Unknown || len(s.Features) != 2 || r.sim.Activity().Gets > 3 {
			r.Errorf("after %d reads: %+v", r.sim.Activity().Gets, s.Status)
		}
		r.expect(r.now().send("test", setLevel(mccs.Volume, 5)), ddc.ErrUnsupported)
	})
}

func TestFault25DamagedFrames(t *testing.T) {
	withReady(t, sim.Faults{DoubledSource: true}, func(r *rig) {
		if _, requests := r.timeRead(mccs.Contrast, nil); requests != 1 || r.now().Inputs == nil {
			r.Errorf("%d requests; inputs %v", requests, r.now().Inputs)
		}
		r.sim.SetFaults(sim.Faults{CorruptPercent: 100})
		r.timeRead(mccs.Brightness, ddc.ErrCorrupt)
		r.expectBrightness(80, 80)
	})
}

func TestFault26MaximumIsNot100(t *testing.T) {
	for maximum, want := range map[uint16]uint16{255: 179, 500: 350, 7000: 4900, 65535: 45875} {
		withRig(t, none, func(r *rig) {
			r.sim.Adjust(0x10, sim.Setting{Current: maximum, Maximum: maximum})
			r.start(0)
			r.expectBrightness(100, maximum)
			r.setBrightness(70)
			r.expectBrightness(70, want)
		})
	}
}

func TestFault27WritesWorkAndReadsDoNot(t *testing.T) {
	for _, faults := range []sim.Faults{{JunkReads: true}, {NoReads: true}} {
		withRig(t, faults, func(r *rig) {
			r.config = fmt.Sprint("read_back = ", !faults.NoReads)
			r.start(time.Minute)
			r.expectBrightness(Unknown, 80)
			r.expect(r.now().send("test", StepLevel(mccs.Brightness, 5)), ErrInvalid)
			r.setBrightness(40)
			r.pass(time.Minute)
			r.expect(r.now().send("test", StepLevel(mccs.Brightness, 5)), nil)
			<-r.now().send("test", Refresh())
			r.expectBrightness(45, 45)
			r.expectWrites(brightness(40), brightness(45))
		})
	}
}

func TestFault28ReadBackDiffers(t *testing.T) {
	withReady(t, sim.Faults{StaleReads: true}, func(r *rig) {
		r.expect(r.now().send("test", Set(0x1a, 99, true)), ErrNotApplied)
		r.pass(time.Minute)
		r.expectWrites(sim.Write{Code: 0x1a, Value: 99})
	})
}

func TestFault29AcknowledgedAndIgnored(t *testing.T) {
	withReady(t, sim.Faults{DropLoneWrites: true}, func(r *rig) {
		r.setBrightness(10)
		r.expectBrightness(10, 10)
		r.sim.SetFaults(sim.Faults{IgnoreWrites: true})
		r.setBrightness(20)
		r.expectBrightness(10, 10)
		r.expectWrites(brightness(10), brightness(10), brightness(20), brightness(20))
		if want := []Event{{Code: mccs.Brightness, Value: 10, NotApplied: true, Wanted: 20}}; !slices.Equal(r.events, want) {
			r.Errorf("events %+v, want %+v", r.events, want)
		}
	})
}

func TestFault30SaveAfterSet(t *testing.T) {
	withRig(t, sim.Faults{NeedsSave: true}, func(r *rig) {
		r.config = "save_after_set = true"
		r.start(time.Minute)
		for percent := range uint32(10) {
			r.setBrightness(percent)
		}
		r.expectBrightness(9, 9)
		if r.expect(r.now().send("test", Set(0x16, 50, true)), nil); r.sim.Activity().Saves != 2 {
			r.Errorf("%d saves, want one for the burst and one for the raw write", r.sim.Activity().Saves)
		}
	})
}

func TestFault30NoReadBack(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.config = "read_back = false"
		r.start(time.Minute)
		before := r.sim.Activity().Gets
		r.setBrightness(10)
		r.expect(r.now().send("test", Set(0x16, 50, true)), nil)
		if r.expectBrightness(10, 10); r.sim.Activity().Gets != before {
			r.Errorf("%d reads", r.sim.Activity().Gets-before)
		}
	})
}

func TestFault31SilentAfterAnInputSwitch(t *testing.T) {
	withReady(t, sim.Faults{DeafAfterInputMS: 8000}, func(r *rig) {
		r.expect(r.now().send("test", SetInput("0x1b")), nil) // not in its list
		before := r.sim.Transfers()
		if r.pass(2 * time.Second); r.sim.Transfers() != before || r.now().Input != "0x1b" {
			r.Errorf("%d transfers after the switch; input %q", r.sim.Transfers()-before, r.now().Input)
		}
		r.expect(r.now().send("test", Get(mccs.Brightness)), ddc.ErrNoAnswer)
		r.expectState(client.StateReady)
		r.pass(8 * time.Second)
		r.expect(r.now().send("test", SetInput("hdmi-1")), nil)
	})
}

func TestFault32LGInput(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.become(edidgen.Display{Vendor: "GSM", Name: "LG SDQHD"}, sim.Faults{LGInput: true})
		r.start(time.Minute)
		if s := r.now(); s.Input != "" || !slices.Equal(s.Inputs, []string{"hdmi-1", "hdmi-2", "displayport-1", "displayport-2", "usb-c"}) {
			r.Errorf("input %q of %v", s.Input, s.Inputs)
		}
		r.expect(r.now().send("test", SetInput("0x01")), ErrInvalid)
		r.expect(r.now().send("test", SetInput("usb-c")), nil)
		if r.expectWrites(sim.Write{Code: 0xf4, Value: 0xd2}); r.now().Input != "usb-c" {
			r.Errorf("input %q", r.now().Input)
		}
	})
}

func TestFault33BrokenGrammar(t *testing.T) {
	const raw = "type(lcd)X 27cmds(0102)vcp(101260( 1112 0F(01 02))62"
	withReady(t, sim.Faults{Capabilities: raw}, func(r *rig) {
		if s := r.now(); string(s.Capabilities) != raw || s.Volume != 30 || !slices.Equal(s.Inputs, []string{"hdmi-1", "hdmi-2", "displayport-1"}) {
			r.Errorf("status %+v", s.Status)
		}
	})
}

func TestFault34RubbishNothingOrALot(t *testing.T) {
	for _, tt := range []struct {
		faults sim.Faults
		length int
		err    error
	}{
		{sim.Faults{Capabilities: strings.Repeat("\xff\x00(\x81", 60)}, 240, nil},
		{sim.Faults{NoCapabilities: true}, 0, ddc.ErrUnsupported},
		{sim.Faults{Capabilities: strings.Repeat("x", 20_000)}, 8192, nil},
	} {
		withReady(t, tt.faults, func(r *rig) {
			r.expect(r.now().send("test", AwaitCapabilities(false)), tt.err)
			if s := r.now(); len(s.Capabilities) != tt.length || s.Brightness != 80 || s.Volume != 30 {
				r.Errorf("%d bytes, brightness %d, volume %d", len(s.Capabilities), s.Brightness, s.Volume)
			}
		})
	}
}

func TestFault35TheListIsWrong(t *testing.T) {
	withReady(t, sim.Faults{Capabilities: "(model(RTK)vcp(02))"}, func(r *rig) {
		r.setBrightness(10)
		r.expectBrightness(10, 10)
		// Another monitor on the same port that names the same model has its own list.
		other := r.plug("DP-2", sim.Aux, "twin", sim.Faults{Capabilities: "(model(RTK)vcp(10 12))"})
		r.port.Plug(other.Monitor())
		other.Unplug()
		if r.pass(time.Minute); len(r.now().Features) != 2 {
			r.Errorf("features %v", r.now().Features)
		}
	})
}

func TestMonitorThatNeedsTheWholeDelayIsSeldomHurried(t *testing.T) {
	withReady(t, sim.Faults{ReplyMS: 40}, func(r *rig) {
		before := r.sim.Activity().Gets
		for range 100 {
			r.timeRead(mccs.Contrast, nil)
		}
		if repeated := r.sim.Activity().Gets - before - 100; repeated != 1 {
			r.Errorf("%d requests were repeated", repeated)
		}
	})
}
