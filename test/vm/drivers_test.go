//go:build vm

package vm

import (
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// become binds the card anew with a driver's personality, until the test ends.
func (r *rig) become(personality int) {
	rebind := func(personality int) {
		r.run(`cd /sys/bus/pci/drivers/edidd_bench; device=$(basename 0000:*); echo $device >unbind
			echo %d >/sys/module/edidd_bench/parameters/personality; echo $device >bind; udevadm settle`, personality)
	}
	rebind(personality)
	r.Cleanup(func() {
		r.run("systemctl stop edidd")
		gpu.connect(spare, nil)
		r.decoys[0] = transfers()[len(ports)]
		rebind(plain)
	})
}

// atTheSeat is the start of a command that runs in a login on the first console.
const atTheSeat = "systemd-run --uid tester -p PAMName=login -p TTYPath=/dev/tty1 -p StandardInput=tty -E XDG_SEAT=seat0 -E XDG_VTNR=1 "

func (r *rig) expectControl(port string, m *sim.Monitor) {
	r.Helper()
	if r.run("edidctl set %s contrast 33", port); m.Setting(0x12).Current != 33 {
		r.Errorf("the monitor on %s has the contrast %d", port, m.Setting(0x12).Current)
	}
}

var digest = regexp.MustCompile(`_[0-9a-f]{8}`)

// expectReplay compares the service with a simulation of its report, but for the
// part of each Id that is made from the serial number.
func (r *rig) expectReplay(monitor string) {
	r.Helper()
	answers := func(environment string) string {
		return digest.ReplaceAllString(r.run("%s\nedidctl doctor || true; edidctl list; edidctl capabilities %s", environment, monitor), "")
	}
	want := answers("")
	r.Log("\n" + want)
	r.run("cd /tmp; edidctl report")
	host := r.run("cat /proc/sys/kernel/hostname")
	if text := r.run("cat /tmp/edidd-report.txt"); regexp.MustCompile(`OF24-00017|ST27-00342|tester|\b` + host + `\b`).MatchString(text) {
		r.Errorf("the report tells too much:\n%s", text)
	}
	bus := testbus.Start(r)
	simulator := exec.CommandContext(r.Context(), "edidd", "--simulate", "--machine", "/tmp/edidd-report.txt")
	simulator.Env = []string{"DBUS_SYSTEM_BUS_ADDRESS=" + bus.Address}
	if err := simulator.Start(); err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { _ = simulator.Wait() })
	testbus.Eventually(r, func() error { _, err := client.New(bus.Connect()).List(r.Context()); return err })
	testbus.Await(r, "the replay", want, func() string { return answers("export DBUS_SYSTEM_BUS_ADDRESS='" + bus.Address + "'") })
}

func TestAmdgpu(t *testing.T) {
	r := newRig(t)
	r.become(amdgpu)
	native, passive := r.plug("DP-1", "localized"), r.sample("office")
	gpu.connect(spare, passive)
	gpu.tell(opPlug, "DP-2")
	r.run("systemctl start edidd")
	r.awaitSurveyed("DP-1")
	r.awaitSurveyed("DP-2")
	r.expectControl("DP-1", native)
	r.expectControl("DP-2", passive)
	r.expectReplay("DP-2")

	r.awaitClosed()
	before := transfers()
	// From systemd 258 on, logind sends these events itself.
	r.run(atTheSeat + "--wait true; udevadm trigger --settle --action change --subsystem-match drm --subsystem-match i2c-dev")
	if r.run("edidctl list"); !slices.Equal(transfers(), before) {
		t.Errorf("a login made the transfers %v from %v", transfers(), before)
	}

	gpu.tell(opSleep, "DP-1")
	if r.run("edidctl set DP-1 input hdmi-2; ! edidctl get DP-1 brightness"); native.Setting(0x60).Current != 0x12 {
		t.Errorf("the output that is off has the input %#x", native.Setting(0x60).Current)
	}
}

func TestNvidiaUnderX11(t *testing.T) {
	r := newRig(t)
	lit, chip := r.plug("DP-1", "localized"), r.sample("office")
	chip.SetFaults(sim.Faults{Garbage: true})
	gpu.connect(spare, chip)
	r.become(nvidiaX11)
	gpu.probe("DP-1")
	r.run("systemctl start edidd")
	if r.await("DP-1", func(m client.Monitor) bool { return m.Control != nil }); lit.Activity().Messages != 0 {
		t.Errorf("%d messages that nobody asked for", lit.Activity().Messages)
	}
	r.expectControl("DP-1", lit)

	late := r.plug("HDMI-A-2", "office")
	r.await("NVIDIA-2", func(m client.Monitor) bool { return m.Control != nil })
	r.expectControl("NVIDIA-2", late)
	gpu.attach("DP-1", nil)
	r.awaitCount(1)
	if n := chip.Transfers(); n == 0 || n > 8 || chip.Activity().Messages != 0 {
		t.Errorf("the chip got %d messages for three events, %d of them to 37h", n, chip.Activity().Messages)
	}
	r.expectReplay("NVIDIA-2")
}
