//go:build vm

package vm

import (
	"os"
	"slices"
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/client"
)

func TestMonitorsComeAndGo(t *testing.T) {
	r := newRig(t)
	r.plug("HDMI-A-1", "office")
	r.plug("DP-1", "localized")
	before := transfers()
	r.run("systemctl start edidd")
	if monitors, err := r.client.List(t.Context()); len(monitors) != 2 {
		t.Fatalf("%d monitors when the service says it is ready: %v", len(monitors), err)
	}
	r.plug("DP-2", "huge")
	r.plug("DP-3", "gaming")
	for _, port := range []string{"HDMI-A-1", "DP-1", "DP-2", "DP-3"} {
		m := r.awaitRead(port)
		if kernels, err := os.ReadFile("/sys/class/drm/" + m.Card + "-" + port + "/edid"); len(kernels) != 0 || err != nil || len(m.Problems) > 0 {
			t.Errorf("%s: the kernel has %d bytes, %v; problems %q", port, len(kernels), err, m.Problems)
		}
	}
	huge := r.awaitRead("DP-2")
	r.expectOutput("busctl introspect io.github.edidd1 "+string(client.Path(huge.ID)), `"EDD Archive 256"`, "32768 0 255")
	t.Log("\n" + r.run("edidctl list"))
	r.awaitClosed()
	if empty := slices.Index(ports, "HDMI-A-2"); transfers()[empty] != before[empty] {
		t.Error("an empty port was addressed")
	}
	for _, port := range ports {
		gpu.attach(port, nil)
	}
	r.awaitCount(0)
}

func TestTwinsAndSwap(t *testing.T) {
	r := newRig(t)
	r.run("systemctl start edidd")
	r.plug("HDMI-A-1", "twin")
	r.plug("HDMI-A-2", "twin")
	r.awaitCount(2)
	if a, b := r.awaitRead("HDMI-A-1"), r.awaitRead("HDMI-A-2"); a.ID == b.ID || a.I2CBus == b.I2CBus {
		t.Errorf("%s on bus %d and %s on bus %d", a.ID, a.I2CBus, b.ID, b.I2CBus)
	}
	r.plug("HDMI-A-2", "office")
	r.awaitRead("HDMI-A-2")
	r.awaitCount(2)
}

func TestBrokenMonitorsAreListed(t *testing.T) {
	r := newRig(t)
	r.plug("HDMI-A-1", "office").SetFaults(sim.Faults{Garbage: true})
	r.plug("HDMI-A-2", "office").SetFaults(sim.Faults{Silent: true})
	r.plug("HDMI-A-3", "huge").SetFaults(sim.Faults{NoSegmentPointer: true})
	r.plug("DP-1", "localized")
	r.run("systemctl start edidd")
	r.awaitRead("DP-1")
	for port, length := range map[string]int{"HDMI-A-1": 128, "HDMI-A-2": 0, "HDMI-A-3": 256} {
		r.await(port, func(m client.Monitor) bool { return len(m.EDID) == length && len(m.Problems) > 0 })
	}
	t.Log("\n" + r.run("! edidctl doctor"))
}

func TestLocaleFileChangesTheModel(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "localized")
	r.run("echo LANG=en_US.UTF-8 >/etc/locale.conf; systemctl start edidd")
	r.await("DP-1", func(m client.Monitor) bool { return m.Model == "Studio 27" })
	r.run("echo LANG=ja_JP.UTF-8 >/etc/locale.conf")
	r.await("DP-1", func(m client.Monitor) bool { return m.Model == "スタジオ 27" })
	r.run("echo LANG=de_AT.UTF-8 >/etc/locale.new; mv /etc/locale.new /etc/locale.conf")
	r.await("DP-1", func(m client.Monitor) bool { return m.Model == "Atelier 27" })
	r.run("rm /etc/locale.conf")
	r.await("DP-1", func(m client.Monitor) bool { return m.Model == "Studio 27" })
}

func TestModuleThatIsLoadedLate(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	r.run("rmmod i2c-dev; systemctl mask --runtime modprobe@i2c_dev.service; systemctl start edidd")
	defer r.run("systemctl unmask --runtime modprobe@i2c_dev.service")
	r.await("DP-1", func(m client.Monitor) bool { return m.EDIDSource == "none" && len(m.Problems) > 0 })
	r.expectOutput("! edidctl doctor", "modprobe i2c-dev")
	r.run("modprobe i2c-dev")
	r.awaitRead("DP-1")
	r.awaitSurveyed("DP-1")
}

func TestCardThatGoesAndComes(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	r.run("systemctl start edidd")
	id := r.awaitSurveyed("DP-1").ID
	const driver = "/sys/bus/pci/drivers/edidd_bench"
	device := r.run("basename %s/0000:*", driver)
	r.run("echo %s >%s/unbind", device, driver)
	r.awaitCount(0)
	r.run("systemctl restart edidd") // on a machine with no DRM device at all
	r.run("echo %s >%s/bind", device, driver)
	if m := r.awaitRead("DP-1"); m.ID != id {
		t.Errorf("Id %s became %s", id, m.ID)
	}
}
