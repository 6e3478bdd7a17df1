package session_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/session/ddcservice"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
)

// newDesk also waits until both monitors have been surveyed. Display 1 is on
// DP-1, and display 2 on HDMI-A-1.
func newDesk(t testing.TB) *desk {
	d := startDaemon(t)
	d.startSession()
	c := d.client()
	for _, number := range []int32{1, 2} {
		testbus.Eventually(t, func() error { return c.result(c.start("GetCapabilitiesString", number, "", uint32(0))) })
	}
	return d
}

const noVerify = 4

// ddcutilClient is a connection to the session bus.
type ddcutilClient struct{ *dbus.Conn }

func (d *desk) client() ddcutilClient { return ddcutilClient{d.user.Connect()} }

func (c ddcutilClient) start(method string, args ...any) *dbus.Call {
	return c.Object(ddcservice.BusName, "/com/ddcutil/DdcutilObject").Go("com.ddcutil.DdcutilInterface."+method, 0, nil, args...)
}

func (c ddcutilClient) set(number int32, code byte, value uint16) *dbus.Call {
	return c.start("SetVcp", number, "", code, value, uint32(0))
}

func (c ddcutilClient) get(number int32, code byte) *dbus.Call {
	return c.start("GetVcp", number, "", code, uint32(0))
}

// result waits for a reply, and gives its status as an error.
func (c ddcutilClient) result(call *dbus.Call) error {
	<-call.Done
	if call.Err != nil {
		return call.Err
	}
	if text := call.Body[len(call.Body)-1].(string); text != "OK" {
		return errors.New(text)
	}
	return nil
}

// holdBus keeps a monitor's bus locked until the function that it returns is called.
func (d *desk) holdBus(connector string) (release func()) {
	other, err := d.machine.Open(d.port(connector).Bus())
	if err == nil {
		err = other.Lock(d.Context())
	}
	if err != nil {
		d.Fatal(err)
	}
	return func() { other.Close() }
}

func TestBurstCollapsesAndAReadAfterItSeesItsLastValue(t *testing.T) {
	d := newDesk(t)
	c, signals := d.client(), make(chan *dbus.Signal, 1000)
	c.Signal(signals)
	if err := c.AddMatchSignal(dbus.WithMatchMember("VcpValueChanged")); err != nil {
		t.Fatal(err)
	}
	release := d.holdBus("DP-1")
	var calls []*dbus.Call
	for i := range uint16(500) { // more than the system bus lets go unanswered
		calls = append(calls, c.set(1, 0x10, i%101))
	}
	read := c.get(1, 0x10)
	if err := c.result(c.set(2, 0x12, 41)); err != nil || d.second.Setting(0x12).Current != 41 {
		t.Errorf("the other display has %d: %v", d.second.Setting(0x12).Current, err)
	}
	if err := c.result(calls[498]); err != nil { // the last value has replaced it
		t.Fatal(err)
	}
	release()
	for _, call := range append(slices.Delete(calls, 498, 499), read) {
		if err := c.result(call); err != nil {
			t.Fatal(err)
		}
	}
	if writes := d.first.Activity().Writes; !slices.Equal(writes, []sim.Write{{Code: 0x10, Value: 95}}) || read.Body[0] != uint16(95) {
		t.Errorf("writes %v, and then read %v", writes, read.Body[0])
	}
	if err := c.result(c.set(1, 0x12, 1)); err != nil {
		t.Fatal(err)
	}
	var last any
	for s := range signals {
		if strings.HasSuffix(s.Name, ".VcpValueChanged") && s.Body[0] == int32(1) {
			if s.Body[2] == byte(0x12) {
				break
			}
			last = s.Body[3]
		}
	}
	if last != uint16(95) {
		t.Errorf("the last signal has %v", last)
	}
}

func TestBacklogDoesNotGoToTheNextMonitor(t *testing.T) {
	d := newDesk(t)
	c := d.client()
	defer d.holdBus("DP-1")()
	var calls []*dbus.Call
	for i := range uint16(5) {
		calls = append(calls, c.set(1, 0x10, i), c.set(1, 0x14, 1))
	}
	if err := c.result(c.get(2, 0x10)); err != nil { // the others have arrived by then
		t.Fatal(err)
	}
	d.port("DP-1").Unplug()
	for _, call := range calls {
		if err := c.result(call); err == nil || !strings.Contains(err.Error(), "INVALID_DISPLAY") {
			t.Errorf("got %v", err)
		}
	}
	if writes := d.second.Activity().Writes; writes != nil {
		t.Errorf("the next monitor got %v", writes)
	}
	testbus.Eventually(t, func() error {
		return errors.Join(c.result(c.start("ListDetected", uint32(0))), c.result(c.set(1, 0x10, 7)))
	})
	if d.second.Setting(0x10).Current != 7 {
		t.Error("display 1 is not the monitor that is left")
	}
}

func TestBurstThatCannotCollapseLosesNoWrite(t *testing.T) {
	d := newDesk(t)
	c := d.client()
	var calls []*dbus.Call
	var want []sim.Write
	for i := range uint16(30) {
		calls = append(calls, c.start("SetVcp", int32(1), "", byte(0xe9), i, uint32(noVerify)))
		want = append(want, sim.Write{Code: 0xe9, Value: i})
	}
	for _, call := range calls {
		if err := c.result(call); err != nil {
			t.Fatal(err)
		}
	}
	if got := d.first.Activity().Writes; !slices.Equal(got, want) {
		t.Errorf("writes %v", got)
	}
}
