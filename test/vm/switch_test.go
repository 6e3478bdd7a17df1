//go:build vm

package vm

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
)

// qemu is the machine's own emulator, whose monitor the script "run" wires to a port.
type qemu struct {
	*rig
	port    *os.File
	replies *json.Decoder
}

func (r *rig) openQEMU() *qemu {
	port, err := os.OpenFile("/dev/virtio-ports/qmp", os.O_RDWR, 0)
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { port.Close() })
	q := &qemu{rig: r, port: port, replies: json.NewDecoder(port)}
	_ = q.execute("qmp_capabilities", map[string]string{}) // it is refused from the second time on
	return q
}

// execute sends a command of QMP, and waits for its reply among the events.
func (q *qemu) execute(command string, arguments map[string]string) error {
	if err := json.NewEncoder(q.port).Encode(map[string]any{"execute": command, "arguments": arguments}); err != nil {
		return err
	}
	for {
		var reply struct{ Return, Error json.RawMessage }
		err := q.replies.Decode(&reply)
		switch {
		case err != nil:
			return err
		case reply.Error != nil:
			return fmt.Errorf("%s: %s", command, reply.Error)
		case reply.Return != nil:
			return nil
		}
	}
}

// plugKeyboard returns once the kernel has found it. All keyboards have the same ID and serial number.
func (q *qemu) plugKeyboard(port string) {
	q.Helper()
	if err := q.execute("device_add", map[string]string{"driver": "usb-kbd", "id": "keyboard" + port, "port": port, "serial": "1"}); err != nil {
		q.Fatal(err)
	}
	q.awaitShell("test -e /sys/bus/usb/devices/1-" + port)
}

func (q *qemu) unplugKeyboard(port string) {
	q.Helper()
	if err := q.execute("device_del", map[string]string{"id": "keyboard" + port}); err != nil {
		q.Fatal(err)
	}
	q.awaitShell("test ! -e /sys/bus/usb/devices/1-" + port)
}

func (r *rig) awaitShell(script string) {
	r.Helper()
	testbus.Eventually(r, func() error {
		if out, err := shell(script); err != nil {
			return fmt.Errorf("%s: %w\n%s", script, err, out)
		}
		return nil
	})
}

// restartAndFollow returns once the service's quiet time after its start is over.
func (r *rig) restartAndFollow() {
	r.Helper()
	r.run("systemctl restart edidd")
	r.awaitShell("journalctl _PID=" + r.pid() + " | grep 'Following a USB switch'")
}

func (r *rig) awaitInputs(m *sim.Monitor, values ...uint16) {
	r.Helper()
	var want []sim.Write
	for _, value := range values {
		want = append(want, sim.Write{Code: 0x60, Value: value})
	}
	testbus.Await(r, "the list of writes", fmt.Sprint(want), func() string { return fmt.Sprint(m.Activity().Writes) })
}

func TestUSBSwitch(t *testing.T) {
	const switched, staying = "1", "2"
	const hdmi2 = 0x12
	r := newRig(t)
	q := r.openQEMU()
	m := r.plug("DP-1", "office")
	own := m.Setting(0x60).Current
	r.run("cp /etc/edidd/edidd.toml /tmp/shipped.toml; systemctl start edidd")
	t.Cleanup(func() { r.run("cp /tmp/shipped.toml /etc/edidd/edidd.toml") })
	r.awaitSurveyed("DP-1")
	q.plugKeyboard(switched)
	q.plugKeyboard(staying)
	defer q.unplugKeyboard(staying)

	// A user without privileges finds the device, beside its twin.
	finder := exec.CommandContext(t.Context(), "sh", "-c", "setpriv --reuid tester --regid tester --clear-groups edidctl usb-switch >/tmp/lines 2>/tmp/prompts")
	if err := finder.Start(); err != nil {
		t.Fatal(err)
	}
	r.awaitShell("grep 'Press the button' /tmp/prompts")
	q.unplugKeyboard(switched)
	r.awaitShell("grep 'Press it again' /tmp/prompts")
	q.plugKeyboard(switched)
	if err := finder.Wait(); err != nil {
		t.Fatal(err, r.run("cat /tmp/prompts"))
	}
	t.Log(r.run("cat /tmp/prompts /tmp/lines"))
	r.expectOutput("cat /tmp/lines", `device = "0627:0001"`, `port = "usb-0000:00:`, "QEMU USB Keyboard")
	r.run(`sed 's/^#leave = ""/leave = "hdmi-2"/' /tmp/lines >>/etc/edidd/edidd.toml`)

	// Neither the reload, nor a start, nor made-up events switch anything.
	r.restartAndFollow()
	r.run("for action in remove add change; do udevadm trigger --settle --subsystem-match=usb --action=$action; done")
	if sessions := r.run("loginctl list-sessions --no-legend"); strings.Contains(sessions, "seat") {
		t.Errorf("somebody is logged in:\n%s", sessions)
	}
	q.unplugKeyboard(switched)
	r.awaitInputs(m, hdmi2)
	q.plugKeyboard(switched)
	r.awaitInputs(m, hdmi2, own)

	// With the output off. The restart keeps four quick presses from being taken for a loop.
	gpu.tell(opSleep, "DP-1")
	defer gpu.tell(opWake, "DP-1")
	r.restartAndFollow()
	q.unplugKeyboard(switched)
	r.awaitInputs(m, hdmi2, own, hdmi2)
	q.plugKeyboard(switched)
	r.awaitInputs(m, hdmi2, own, hdmi2, own)

	// The device vanishes at a resume. With pm_test, the kernel wakes again by itself.
	suspends := r.run("cat /sys/power/suspend_stats/success")
	r.run("echo freezer >/sys/power/pm_test; systemctl suspend")
	r.awaitShell("! grep -x " + suspends + " /sys/power/suspend_stats/success")
	q.unplugKeyboard(switched)
	r.awaitShell("journalctl _PID=" + r.pid() + " | grep 'Following a USB switch.*away'")
	r.awaitInputs(m, hdmi2, own, hdmi2, own)
	r.awaitClosed()
	t.Log(r.run("journalctl -u edidd --grep 'USB switch' -o short-precise; systemctl stop edidd"))
}
