//go:build vm

package vm

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// ddcutil runs the unmodified program. Its search may touch the decoys.
func (r *rig) ddcutil(format string, args ...any) string {
	r.Helper()
	if now := transfers()[len(ports):]; !slices.Equal(now, r.decoys) {
		r.Errorf("the decoy buses were touched: %v transfers, before %v", now, r.decoys)
	}
	defer func() { r.decoys = transfers()[len(ports):] }()
	// This version tries a locked bus only twice, which a slow machine can miss.
	// Such a refusal is no wrong value.
	command := "HOME=/tmp ddcutil " + fmt.Sprintf(format, args...)
	if out, err := shell(command); err == nil || !strings.Contains(out, "DDCRC_FLOCKED") {
		if err != nil {
			r.Errorf("%s: %v\n%s", command, err, out)
		}
		return out
	}
	r.Log("ddcutil found the bus locked, and runs again")
	return r.run("%[1]s || %[1]s", command)
}

func TestDdcutilDrivesTheSimulator(t *testing.T) {
	r := newRig(t)
	m := r.plug("HDMI-A-1", "office")
	detected, capabilities := r.ddcutil("detect"), r.ddcutil("capabilities")
	r.ddcutil("setvcp 10 37")
	if !strings.Contains(detected, "Display 1") || !strings.Contains(detected, "Office 24") ||
		!strings.Contains(capabilities, "11: HDMI-1") || m.Setting(0x10).Current != 37 {
		t.Errorf("brightness %d\n%s\n%s", m.Setting(0x10).Current, detected, capabilities)
	}
}

func TestDdcutilAndEdiddShareAMonitor(t *testing.T) {
	r := newRig(t)
	simulated := r.plug("HDMI-A-1", "office")
	r.run("systemctl start edidd")
	m, done := r.awaitSurveyed("HDMI-A-1"), make(chan struct{})
	var ours sync.WaitGroup
	ours.Go(func() {
		for rounds := 0; ; rounds++ {
			select {
			case <-done:
				return
			default:
			}
			want := uint16(rounds % 100)
			err := r.client.Set(t.Context(), m.ID, client.Brightness, uint32(want))
			if got, _, readErr := r.client.GetVCP(t.Context(), m.ID, 0x10); got != want || err != nil || readErr != nil {
				t.Errorf("edidd set %d and read %d: %v, %v", want, got, err, readErr)
			}
		}
	})
	defer ours.Wait()
	defer close(done)
	for want := range 5 {
		r.ddcutil("--bus %d setvcp 12 %d", m.I2CBus, want)
		if got := r.ddcutil("--bus %d --terse getvcp 12", m.I2CBus); !strings.Contains(got, fmt.Sprintf("VCP 12 C %d 100", want)) {
			t.Errorf("ddcutil set %d and read %q", want, got)
		}
	}
	writes := simulated.Activity().Writes
	if turns := slices.CompactFunc(writes, func(a, b sim.Write) bool { return a.Code == b.Code }); len(turns) < 6 {
		t.Errorf("the two hardly met: %v", turns)
	}
}

func TestPolkit(t *testing.T) {
	r := newRig(t)
	m := r.plug("DP-1", "office")
	r.run("systemctl start edidd")
	r.awaitSurveyed("DP-1")
	const sessionless = "setpriv --reuid tester --regid tester --clear-groups "
	r.expectOutput(sessionless+"edidctl show", "brightness 80%")
	r.expectOutput("! "+sessionless+"edidctl set brightness 1", "not authorized")

	// Without a terminal as its input, edidctl asks for no password.
	r.run(atTheSeat + `--wait -p StandardOutput=truncate:/tmp/seat \
		sh -c 'exec </dev/null; edidctl set brightness 42; edidctl get 0xc9; edidctl set reset-all 1; edidctl set power hard-off; true'`)
	if out := r.run("cat /tmp/seat"); !strings.HasPrefix(out, "256\n") || strings.Count(out, "needs an administrator") != 2 {
		t.Errorf("at the seat:\n%s", out)
	}
	r.run("edidctl set reset-all 1")
	if got, want := m.Activity().Writes, []sim.Write{{Code: 0x10, Value: 42}, {Code: 0x04, Value: 1}}; !slices.Equal(got, want) {
		t.Errorf("writes %v, want %v", got, want)
	}
}

func TestWithoutPolkitOnlyRoot(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	r.run("systemctl mask --runtime --now polkit; systemctl start edidd")
	defer r.run("systemctl unmask --runtime polkit")
	r.expectOutput("! setpriv --reuid tester --regid tester --clear-groups edidctl set brightness 1", "only root")
	r.expectOutput("edidctl set brightness 2; edidctl get brightness", "2")
}

func TestOutputThatSleeps(t *testing.T) {
	r := newRig(t)
	m := r.plug("DP-1", "office")
	m.Adjust(0x8d, sim.Setting{Current: 1, Maximum: 2}) // mute is the last thing that the survey reads
	r.run("systemctl start edidd")
	r.await("DP-1", func(m client.Monitor) bool { return m.Control != nil && m.Control.Muted })
	gpu.tell(opSleep, "DP-1")
	before := m.Transfers()
	if r.expectOutput("! edidctl set brightness 9", "switched off"); m.Transfers() != before {
		t.Errorf("%d transfers", m.Transfers()-before)
	}
	gpu.tell(opWake, "DP-1")
	testbus.Await(t, "the brightness", 9, func() uint16 { return m.Setting(0x10).Current })
}

func TestTransferThatNeverReturns(t *testing.T) {
	r := newRig(t)
	hung := r.plug("DP-1", "office")
	r.plug("DP-2", "twin")
	r.run("systemctl start edidd")
	r.awaitSurveyed("DP-1")
	hung.SetFaults(sim.Faults{Hang: true})
	r.expectOutput("! edidctl get DP-1 brightness", "has not finished a transfer")
	r.expectOutput("edidctl set DP-2 brightness 33; edidctl get DP-2 brightness", "33")
	// The process cannot be reaped while the driver holds one of its threads, but the unit stops.
	r.run("systemctl stop edidd; ! systemctl is-active edidd; ! busctl status io.github.edidd1")
}
