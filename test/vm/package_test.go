//go:build vm

package vm

import (
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

func TestUpgradeAndPurge(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	r.run("echo '# mine' >>/etc/edidd/edidd.toml; systemctl start edidd")
	testbus.Eventually(t, func() error { _, err := shell("ls /var/lib/edidd/*.json"); return err })
	old := r.pid()
	r.run(`dpkg-deb -R edidd_*.deb /tmp/next; sed -i '/^Version/s/$/+next/' /tmp/next/DEBIAN/control
		echo '# new' >>/tmp/next/etc/edidd/edidd.toml; dpkg-deb -Znone -b /tmp/next /tmp/next.deb; dpkg -i --force-confold /tmp/next.deb`)
	if now := r.pid(); now == old || now == "0" {
		t.Errorf("process %s, and after the upgrade %s", old, now)
	}
	r.expectOutput("cat /etc/edidd/edidd.toml /var/lib/edidd/*.json; edidctl list", "# mine", "capabilities", "Office 24")

	defer r.run("dpkg -i edidd_*.deb")
	left := r.run(`dpkg --purge edidd >/dev/null; pgrep -a edidd || true; getfacl -p /dev/i2c-* | grep edidd || true
		ls -d /etc/edidd /var/lib/edidd /usr/bin/edid[dc]* /usr/lib/systemd/*/edidd* 2>/dev/null || true`)
	if left != "" {
		t.Errorf("left behind:\n%s", left)
	}
}

func TestUserUnit(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	user := "user@" + r.run("id -u tester")
	r.run("systemctl start edidd %s", user)
	defer r.run("systemctl stop %s", user)
	r.expectOutput(`setpriv --reuid tester --regid tester --clear-groups env XDG_RUNTIME_DIR=/run/user/$(id -u tester) sh -ec '
		busctl --user call com.ddcutil.DdcutilService /com/ddcutil/DdcutilObject com.ddcutil.DdcutilInterface ListDetected u 0
		systemctl --user show --property ActiveState edidd-session'`, `"Office 24"`, "ActiveState=active")
}

func TestUpgradeFromTheFirstRelease(t *testing.T) {
	r := newRig(t)
	m := r.plug("DP-1", "office")
	blocked := r.plug("DP-2", "gaming")
	defer r.run("dpkg --purge edidd; dpkg -i edidd_*.deb; rm /tmp/saved.json")
	r.run(`dpkg --purge edidd; dpkg -i first.deb
		printf '[[monitor]]\nconnector = "DP-2"\nddc = false\n' >>/etc/edidd/edidd.toml; systemctl restart edidd`)
	r.awaitSurveyed("DP-1")
	r.run("edidctl set DP-1 contrast 33; edidctl save /tmp/saved.json; edidctl set DP-1 contrast 66")
	testbus.Eventually(t, func() error { _, err := shell("grep -l capabilities /var/lib/edidd/*.json"); return err })

	m.SetFaults(sim.Faults{NoCapabilities: true}) // so they can come only from the state
	r.run("dpkg -i --force-confold edidd_*.deb")
	r.expectOutput("edidctl restore /tmp/saved.json; edidctl capabilities DP-1", "restored", "hdmi-2")
	r.await("DP-2", func(m client.Monitor) bool { return m.State() == client.StateDisabled })
	if contrast, messages := m.Setting(0x12).Current, blocked.Activity().Messages; contrast != 33 || messages > 0 {
		t.Errorf("contrast %d, and %d messages to the blocked monitor", contrast, messages)
	}
}
