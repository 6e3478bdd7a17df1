package display

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/mccs"
)

// These are the field faults in inputs. Tests without a number name their reports.

func input(value uint16) sim.Write { return sim.Write{Code: 0x60, Value: value} }

func listing(values string, oddity sim.Oddity) sim.Faults {
	faults := odd(0x60, oddity)
	faults.Capabilities = "(vcp(10 60(" + values + ")))"
	return faults
}

// expectInput reads the input again first.
func (r *rig) expectInput(want string) {
	r.Helper()
	r.do(Refresh(), nil)
	if got := r.now().Input; got != want {
		r.Errorf("with %#x, the input is %q, want %q", r.sim.Setting(0x60).Current, got, want)
	}
}

func (r *rig) expectInputs(want ...string) {
	r.Helper()
	if got := r.now().Inputs; !slices.Equal(got, want) {
		r.Errorf("inputs %q, want %q", got, want)
	}
}

func TestFault39InputNeverReadsAsAnother(t *testing.T) {
	for name, wantAfter := range map[string]string{"HP Z27n": "hdmi-1", "HP Z99": "displayport-1"} {
		withRig(t, none, func(r *rig) {
			r.become(edidgen.Display{Vendor: "HWP", Name: name}, odd(0x60, sim.Oddity{AlwaysReads: new(uint16(0x0f))}))
			r.start(time.Minute)
			r.do(SetInput("hdmi-1"), nil)
			r.expectInput(wantAfter)
			r.do(SetInput("displayport-1"), nil)
			r.do(SetInput("displayport-1"), nil)
			r.expectWrites(input(0x11), input(0x0f), input(0x0f))
		})
	}
}

func TestFault40ListedInputsAreNotTheRealOnes(t *testing.T) {
	faults := listing("01 03", sim.Oddity{Takes: []uint16{0x05, 0x0f}, ReadsAs: map[uint16]uint16{0x0f: 0x06}})
	withRig(t, none, func(r *rig) {
		r.become(edidgen.Display{Vendor: "SAM", Name: "LS32A70"}, faults)
		r.start(time.Minute)
		r.expectInputs("hdmi-1", "displayport-1")
		r.expectInput("displayport-1")
		r.do(SetInput("vga-1"), ErrInvalid)
		r.do(SetInput("HDMI"), nil)
		r.expectInput("hdmi-1")
		r.expectWrites(input(0x05))
	})
	withReady(t, faults, func(r *rig) { // without a description
		r.expectInput("0x06")
		r.do(SetInput("0x05"), nil)
		r.expectInput("0x05")
	})
}

// https://github.com/xanderfrangos/twinkle-tray/issues/1156
func TestListedInputsThatDoNothing(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.become(edidgen.Display{Vendor: "HKC", Name: "G27M7Pro"}, listing("0F 10 11 12", sim.Oddity{Takes: []uint16{5, 6, 7, 8}}))
		r.config = "inputs.laptop = 8"
		r.start(time.Minute)
		r.expectInputs("hdmi-1", "hdmi-2", "displayport-1", "laptop")
		r.do(SetInput("USB-C"), nil)
		r.expectInput("laptop")
	})
}

func TestFault41USBCHasNoStandardValue(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.become(edidgen.Display{Vendor: "DEL"}, listing("1B 0F", sim.Oddity{}))
		r.start(time.Minute)
		r.expectInputs("usb-c", "displayport-1")
		r.do(SetInput("usb-c"), nil)
		r.expectInput("usb-c")
		r.expectWrites(input(0x1b))

		r.become(edidgen.Display{Vendor: "DEL", Product: 2}, none)
		r.pass(time.Minute)
		r.expectInputs("displayport-1", "hdmi-1", "hdmi-2")
	})
	withReady(t, listing("1B 0F", sim.Oddity{}), func(r *rig) { // of another maker
		r.expectInputs("0x1b", "displayport-1")
		r.do(SetInput("usb-c"), ErrInvalid)
	})
}

func TestFault43InputIsNotReadAsItIsWritten(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.become(edidgen.Display{Vendor: "ACR", Name: "ED320QR"}, listing("01 0F 11", sim.Oddity{ReadsAs: map[uint16]uint16{0x01: 0x0f, 0x0f: 0x11, 0x11: 0x12}}))
		r.start(time.Minute)
		for _, name := range []string{"displayport-1", "hdmi-2", "hdmi-1"} {
			r.do(SetInput(name), nil)
			r.expectInput(name)
		}
		r.expectWrites(input(0x01), input(0x0f), input(0x11))
	})
}

// An iiyama XUB3493WQSU reads 2F0Fh: https://github.com/rockowitz/ddcutil/issues/195
// An AOC U27N3R reads 0 on USB-C: https://github.com/rockowitz/ddcutil/issues/580
func TestInputIsNamedOnlyWhereNothingContradictsIt(t *testing.T) {
	withReady(t, none, func(r *rig) {
		for _, tt := range []struct {
			reads uint16
			want  string
		}{{0x2f0f, "displayport-1"}, {0, ""}, {0x1111, "hdmi-1"}, {0x0305, "0x05"}, {0x02, "0x02"}} {
			r.sim.Adjust(0x60, sim.Setting{Current: tt.reads, Maximum: 0x200e})
			r.expectInput(tt.want)
		}
		r.do(SetInput("0x0111"), nil)
		if got := r.now().Input; got != "0x111" {
			r.Errorf("a value with a high byte is named %q", got)
		}
	})
	withRig(t, sim.Faults{NoCapabilities: true}, func(r *rig) {
		r.sim.Adjust(0x60, sim.Setting{Current: 5, Maximum: 0x12})
		r.start(time.Minute)
		r.expectInput("0x05")
	})
}

// An ASUS PA248Q loses its menu: https://github.com/rockowitz/ddcutil/issues/566
func TestInputThatDoesHarm(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.become(edidgen.Display{Vendor: "ACI", Name: "PA248"}, none)
		r.start(time.Minute)
		r.do(SetInput("composite-1"), ErrInvalid)
		r.do(Set(mccs.Input, 5, false), ErrInvalid)
		r.expectWrites()
	})
}

func TestInputAsPeopleTypeIt(t *testing.T) {
	withReady(t, none, func(r *rig) {
		for typed, want := range map[string]uint16{"HDMI1": 0x11, "hdmi 2": 0x12, "dp1": 0x0f, "DisplayPort-1": 0x0f, "dp": 0x0f, "dvi1": 3, "17": 0x11} {
			r.do(SetInput(typed), nil)
			if got := r.sim.Setting(0x60).Current; got != want {
				r.Errorf("%q switches to %#x", typed, got)
			}
		}
		for typed, want := range map[string]string{"hdmi": "did you mean hdmi-1 or hdmi-2?", "": "there are displayport-1, hdmi-1, hdmi-2"} {
			if err := r.do(SetInput(typed), ErrInvalid).Err; !strings.HasSuffix(err.Error(), want) {
				r.Errorf("%q: %v", typed, err)
			}
		}
	})
}
