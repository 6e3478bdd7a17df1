//go:build vm

package vm

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"
	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// withBan starts the service with one monitor on DP-1, and returns that and
// another, not yet attached, which the configuration protects.
func withBan(t *testing.T) (r *rig, id string, banned *sim.Monitor) {
	r = newRig(t)
	r.run(`cp /etc/edidd/edidd.toml /tmp/shipped.toml
		printf 'control.restore_brightness = true\n[[monitor]]\nname = "Arena 32 HDR"\nddc = false\n' >/etc/edidd/edidd.toml`)
	t.Cleanup(func() { r.run("cp /tmp/shipped.toml /etc/edidd/edidd.toml") })
	r.plug("DP-1", "office")
	r.run("systemctl start edidd")
	return r, r.awaitSurveyed("DP-1").ID, r.sample("gaming")
}

func (r *rig) expectUntouched(banned *sim.Monitor) {
	r.Helper()
	r.await("DP-1", func(m client.Monitor) bool { return m.State() == client.StateDisabled })
	if r.awaitClosed(); banned.Activity().Messages != 0 {
		r.Errorf("the new monitor got %+v", banned.Activity())
	}
}

// udev is held up, so that only the kernel's own event can be in time.
func TestSwapDuringADrag(t *testing.T) {
	r, id, banned := withBan(t)
	r.run("udevadm control --stop-exec-queue")
	resumeUdev := func() { r.run("udevadm control --start-exec-queue") }
	defer resumeUdev()
	var keys sync.WaitGroup
	for range 3 {
		keys.Go(func() {
			var err error
			for percent := uint32(0); err == nil; percent++ {
				err = r.client.Set(t.Context(), id, client.Brightness, percent%101)
				if banned.Activity().Messages > 0 {
					return
				}
			}
			if !errors.Is(err, client.ErrGone) {
				t.Errorf("the drag ended with %v", err)
			}
		})
	}
	testbus.Await(t, "a drag", true, func() bool { return len(gpu.on("DP-1").Activity().Writes) > 10 })
	gpu.swapAtNextWrite("DP-1", banned)
	keys.Wait()
	resumeUdev()
	r.expectUntouched(banned)
}

func (r *rig) awaitDelayLock() {
	r.Helper()
	testbus.Await(r, "the service's delay locks", 1, func() int { return strings.Count(r.run("systemd-inhibit --list"), "To finish talking") })
}

// With pm_test, the kernel freezes every process and wakes again by itself.
func TestSwapDuringASuspend(t *testing.T) {
	r, id, banned := withBan(t)
	conn, err := dbus.ConnectSystemBus()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	var delay dbus.UnixFD
	err = errors.Join(r.client.Set(t.Context(), id, client.Brightness, 25),
		conn.Object("org.freedesktop.login1", "/org/freedesktop/login1").
			Call("org.freedesktop.login1.Manager.Inhibit", 0, "sleep", "tests", "to swap a monitor", "delay").Store(&delay))
	if err != nil {
		t.Fatal(err)
	}
	r.awaitDelayLock()
	before := r.run("cat /sys/power/suspend_stats/success")
	r.run("echo freezer >/sys/power/pm_test; systemctl suspend")
	testbus.Await(t, "asleep", true, func() bool { return errors.Is(r.client.Set(t.Context(), id, client.Contrast, 5), client.ErrAsleep) })
	gpu.connect("DP-1", banned) // the card is off, and sends no event
	unix.Close(int(delay))

	r.expectUntouched(banned)
	r.awaitDelayLock()
	if log := r.run("journalctl --sync; journalctl -u systemd-logind"); strings.Contains(log, "Delay lock is active") {
		t.Errorf("the suspend was held up:\n%s", log)
	}
	if after := r.run("cat /sys/power/suspend_stats/success"); after == before {
		t.Errorf("the kernel has not suspended: %s", r.run("journalctl -n 20 -u systemd-suspend -u systemd-logind"))
	}
}

func TestControlComesBackAfterAPlugStorm(t *testing.T) {
	r := newRig(t)
	r.run("systemctl start edidd")
	m := r.plug("DP-1", "office")
	// Three replugs that each follow a probe make a monitor suspect.
	for range 3 {
		r.await("DP-1", func(m client.Monitor) bool { return m.Control != nil })
		gpu.attach("DP-1", nil)
		r.awaitCount(0)
		gpu.attach("DP-1", m)
	}
	for range 200 {
		gpu.attach("DP-1", nil)
		gpu.attach("DP-1", m)
	}
	r.run("udevadm settle")
	r.awaitSurveyed("DP-1")
	if r.run("edidctl set brightness 21"); m.Setting(0x10).Current != 21 {
		t.Error("the brightness was not set")
	}
}
