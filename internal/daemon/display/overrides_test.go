package display

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/client"
)

// These are about the keys of edidd.toml for a driver that is not known.

func TestIgnoreDPMS(t *testing.T) {
	withRig(t, none, func(r *rig) {
		r.port.SetAttribute("dpms", "Off\n") // although it is lit
		r.start(time.Minute)
		r.expectState(client.StateAsleep)
		r.reconfigure("ignore_dpms = true")
		if r.pass(time.Minute); r.sim.Activity().Messages != 0 {
			r.Errorf("%d messages that nobody asked for", r.sim.Activity().Messages)
		}
		r.expectState(client.StateReady)
		r.setBrightness(10)
		r.expectBrightness(10, 10)
	})
}

// withUnknownDriver has a monitor on VGA-1 whose bus nothing points at, and whose
// adapter has a name that nobody has seen.
func withUnknownDriver(t *testing.T, faults sim.Faults, test func(r *rig, port *sim.Port)) {
	withRig(t, none, func(r *rig) {
		port := r.card.AddPort("VGA-1", sim.Unlinked)
		name := filepath.Join(r.machine.Sysfs(), "bus/i2c/devices", fmt.Sprint("i2c-", port.Bus()), "name")
		if err := os.WriteFile(name, []byte("odd ddc\n"), 0o600); err != nil {
			r.Fatal(err)
		}
		port.Plug(sim.SampleMonitor("huge", faults))
		r.start(time.Minute)
		if r.on("VGA-1").Control != client.StateNoBus || port.Monitor().Transfers() != 0 {
			r.Fatalf("%s after %d transfers", r.on("VGA-1").Control, port.Monitor().Transfers())
		}
		test(r, port)
	})
}

func (r *rig) assign(key string) {
	r.reconfigure("[[connector]]\nname = 'VGA-1'\n" + key)
	r.pass(time.Minute)
}

func TestNamedBusIsUsedUntilItIsNoLongerNamed(t *testing.T) {
	withUnknownDriver(t, none, func(r *rig, port *sim.Port) {
		for _, key := range []string{fmt.Sprint("bus = ", port.Bus()), "adapter = 'odd ddc'"} {
			r.assign(key)
			r.expectControl("VGA-1", port.Monitor())
			if info := r.on("VGA-1").info; info.Source != discovery.SourceDDC || !bytes.Equal(info.EDID, port.Monitor().EDID()) {
				r.Errorf("%d bytes from %s", len(info.EDID), info.Source)
			}
		}
		r.reconfigure("")
		if r.pass(time.Minute); r.on("VGA-1").Control != client.StateNoBus {
			r.Errorf("control %s", r.on("VGA-1").Control)
		}
	})
}

// The rig fails on any use of the SMBus, which is bus 0.
func TestNamedBusIsRefusedWhereItCouldHarm(t *testing.T) {
	withUnknownDriver(t, sim.Faults{Garbage: true}, func(r *rig, port *sim.Port) {
		for key, want := range map[string]string{
			"bus = 0": "it is an SMBus", "bus = 99": "there are 0 such adapters",
			fmt.Sprint("bus = ", r.port.Bus()): "another connector's", "adapter = 'odd ddc'": "gives no valid EDID",
		} {
			r.assign(key)
			if s := r.on("VGA-1"); s.Control != client.StateNoBus || !strings.Contains(strings.Join(s.info.Problems, " "), want) {
				r.Errorf("%s: %s, %q", key, s.Control, s.info.Problems)
			}
		}
		if m := port.Monitor(); m.Activity().Messages != 0 || m.Transfers() > 2 {
			r.Errorf("%d transfers to what gives no EDID", m.Transfers())
		}
	})
}
