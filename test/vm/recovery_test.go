//go:build vm

package vm

import (
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim/testbus"
)

// serving starts the service with one monitor, after the script has run. The
// function that it returns checks that the service works, and what it has been
// through: its restarts, its warnings and errors, and a journal that is not flooded.
func serving(t *testing.T, script string) (*rig, func(restarts string, warnings ...string)) {
	r := newRig(t)
	m := r.plug("DP-1", "office")
	cursor := r.run("%s\njournalctl --sync; journalctl -n 0 --show-cursor | sed -n 's/^-- cursor: //p'", script)
	r.run("systemctl start edidd")
	r.awaitSurveyed("DP-1")
	return r, func(restarts string, warnings ...string) {
		t.Helper()
		r.plug("DP-2", "gaming")
		r.awaitSurveyed("DP-2")
		r.awaitSurveyed("DP-1")
		if r.run("edidctl set DP-1 brightness 21"); m.Setting(0x10).Current != 21 {
			t.Error("the brightness was not set")
		}
		if got := r.run("systemctl show --property NRestarts --value edidd"); got != restarts {
			t.Errorf("%s restarts", got)
		}
		const journal = "journalctl --sync; journalctl -q -o cat -t edidd --after-cursor '%s' -p %s"
		all, warned := r.run(journal, cursor, "debug"), strings.FieldsFunc(r.run(journal, cursor, "warning"), func(c rune) bool { return c == '\n' })
		if lines := strings.Count(all, "\n"); lines < 2 || lines > 20 || len(warned) != len(warnings) {
			t.Fatalf("warnings %q in the journal:\n%s", warned, all)
		}
		for i, want := range warnings {
			if !strings.Contains(warned[i], want) {
				t.Errorf("%q lacks %q", warned[i], want)
			}
		}
	}
}

func TestStormOfEvents(t *testing.T) {
	r, check := serving(t, "")
	for range 400 {
		gpu.tell(opPlug, "DP-1")
	}
	r.run("udevadm settle")
	check("0")
}

func TestKill(t *testing.T) {
	r, check := serving(t, "")
	old := r.pid()
	r.run("kill -9 %s", old)
	testbus.Await(t, "a new process", true, func() bool { now := r.pid(); return now != old && now != "0" })
	check("1")
}

func TestUdevAndPolkitRestart(t *testing.T) {
	r, check := serving(t, "")
	const refused = "! setpriv --reuid tester --regid tester --clear-groups edidctl set DP-1 brightness 1"
	before := r.run(refused)
	if after := r.run("systemctl restart systemd-udevd polkit; %s", refused); after != before || strings.Contains(after, "only root") {
		t.Errorf("before: %s\nafter: %s", before, after)
	}
	check("0")
}

func TestStateDirectoryThatCannotBeWritten(t *testing.T) {
	for cause, script := range map[string]string{
		"no space left": "! cat /dev/zero >/var/lib/edidd/filler", "read-only": "chown edidd: /var/lib/edidd; mount -o remount,ro /var/lib/edidd",
	} {
		t.Run(cause, func(t *testing.T) {
			t.Cleanup(func() { _, _ = shell("umount /var/lib/edidd") })
			_, check := serving(t, "mkdir -p /var/lib/edidd; mount -t tmpfs -o size=16k,mode=755 tmpfs /var/lib/edidd; { "+script+"; } 2>/dev/null")
			check("0", cause)
		})
	}
}

func TestDamagedState(t *testing.T) {
	r, check := serving(t, "")
	testbus.Eventually(t, func() error { _, err := shell("ls /var/lib/edidd/*.json"); return err })
	r.run(`systemctl stop edidd; truncate -s 20 /var/lib/edidd/*.json; systemctl start edidd`)
	check("0", "Ignoring a state file")
}

func TestUnderDbusBroker(t *testing.T) {
	const restart = "systemctl stop dbus.socket dbus.service; systemctl %s dbus-broker; systemctl daemon-reload; systemctl start dbus.service; systemctl restart systemd-logind"
	switchBus := func(verb string) {
		if out, err := shell(strings.Replace(restart, "%s", verb, 1)); err != nil {
			t.Fatal(out, err)
		}
	}
	switchBus("enable")
	defer switchBus("disable")
	if out, err := shell("pgrep dbus-broker"); err != nil {
		t.Fatal("dbus-broker does not run", out)
	}
	t.Run("activation", TestAnyUserActivatesTheService)
	t.Run("polkit", TestPolkit)
	t.Run("hotplug", TestTwinsAndSwap)
}
