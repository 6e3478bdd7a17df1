//go:build vm

// Package vm tests the installed package on a real kernel. It runs as root
// inside the virtual machine that the script "run" starts.
package vm

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

var gpu *card

func TestMain(m *testing.M) {
	out, err := shell("modprobe -a drm_kms_helper drm_display_helper && insmod module/edidd_bench.ko && udevadm settle && useradd -m tester && dpkg -i edidd_*.deb")
	if err == nil {
		gpu, err = openCard()
	}
	if err != nil {
		log.Fatal(out, err)
	}
	os.Exit(m.Run())
}

func shell(script string) (string, error) {
	out, err := exec.Command("sh", "-ec", script).CombinedOutput()
	return strings.TrimSpace(string(out)), err
}

// rig is one test's use of the machine, which starts with the service stopped
// and no monitor.
type rig struct {
	testing.TB
	client   *client.Client
	monitors []*sim.Monitor
	// decoys holds the counts of transfers that the decoy buses may have.
	decoys []int
}

func newRig(t testing.TB) *rig {
	c, err := client.Connect()
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{TB: t, client: c, decoys: transfers()[len(ports):]}
	t.Cleanup(func() {
		c.Close()
		for _, m := range r.monitors {
			if m.SetFaults(sim.Faults{}); m.Violations() != nil {
				t.Errorf("harm to a monitor: %q", m.Violations())
			}
		}
		r.run("systemctl stop edidd; systemctl reset-failed; rm -f /var/lib/edidd/*")
		for _, port := range ports {
			gpu.attach(port, nil)
		}
		if now := transfers()[len(ports):]; !slices.Equal(now, r.decoys) {
			t.Errorf("the decoy buses were touched: %v transfers, before %v", now, r.decoys)
		}
	})
	return r
}

func (r *rig) run(format string, args ...any) string {
	r.Helper()
	out, err := shell(fmt.Sprintf(format, args...))
	if err != nil {
		r.Fatalf("%s: %v\n%s", fmt.Sprintf(format, args...), err, out)
	}
	return out
}

func (r *rig) expectOutput(script string, wanted ...string) {
	r.Helper()
	out := r.run("%s", script)
	for _, want := range wanted {
		if !strings.Contains(out, want) {
			r.Errorf("%s lacks %q:\n%s", script, want, out)
		}
	}
}

func (r *rig) sample(name string) *sim.Monitor {
	edid, err := sim.Sample(name)
	if err != nil {
		r.Fatal(err)
	}
	m := sim.NewMonitor(edid)
	r.monitors = append(r.monitors, m)
	return m
}

func (r *rig) plug(port, sample string) *sim.Monitor {
	m := r.sample(sample)
	gpu.attach(port, m)
	return m
}

// await waits until the monitor on a port meets a condition.
func (r *rig) await(port string, meets func(client.Monitor) bool) (found client.Monitor) {
	r.Helper()
	testbus.Eventually(r, func() error {
		monitors, err := r.client.List(r.Context())
		at := slices.IndexFunc(monitors, func(m client.Monitor) bool { return m.Connector == port })
		if at < 0 {
			return fmt.Errorf("nothing on %s: %w", port, err)
		}
		if found = monitors[at]; !meets(found) {
			return fmt.Errorf("%s: %s from %s, %q, control %s %+v", port, found.ID, found.EDIDSource, found.Problems, found.ControlState, found.Control)
		}
		return nil
	})
	return found
}

// awaitRead waits for a port's monitor to be published byte for byte, from the wire.
func (r *rig) awaitRead(port string) client.Monitor {
	r.Helper()
	return r.await(port, func(m client.Monitor) bool { return m.EDIDSource == "ddc" && bytes.Equal(m.EDID, gpu.on(port).EDID()) })
}

// awaitSurveyed waits for the last thing that the service reads unasked.
func (r *rig) awaitSurveyed(port string) client.Monitor {
	r.Helper()
	return r.await(port, func(m client.Monitor) bool { return m.Control != nil && m.Control.Volume >= 0 })
}

func (r *rig) awaitCount(n int) {
	r.Helper()
	testbus.Await(r, "the number of monitors", n, func() int {
		monitors, err := r.client.List(r.Context())
		if err != nil {
			return -1
		}
		return len(monitors)
	})
}

func (r *rig) pid() string {
	return r.run("systemctl show --property MainPID --value edidd")
}

// awaitClosed waits until the service has no bus open.
func (r *rig) awaitClosed() {
	r.Helper()
	testbus.Await(r, "the list of open buses", "", func() string { return r.run("find /proc/%s/fd -lname '/dev/i2c-*' -printf %%l || true", r.pid()) })
}
