package sense_test

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/session/sense"
	"github.com/edidd/edidd/internal/session/wayland"
	"github.com/edidd/edidd/internal/sim/testbus"
)

func TestPresenceUnderMutter(t *testing.T) {
	bus := testbus.StartSession(t)
	presence := &sense.Presence{Session: bus.Connect()}
	if presence.IsThere(t.Context()) {
		t.Error("somebody is there although nothing says so")
	}
	var idle atomic.Uint64
	mutter := bus.Connect()
	_ = mutter.ExportMethodTable(map[string]any{"GetIdletime": func() (uint64, *dbus.Error) { return idle.Load(), nil }},
		"/org/gnome/Mutter/IdleMonitor/Core", "org.gnome.Mutter.IdleMonitor")
	_, _ = mutter.RequestName("org.gnome.Mutter.IdleMonitor", 0)
	testbus.Await(t, "presence", true, func() bool { return presence.IsThere(t.Context()) })
	idle.Store(60_000)
	if presence.IsThere(t.Context()) {
		t.Error("somebody is there after an idle minute")
	}
}

func TestPresenceByIdleNotify(t *testing.T) {
	dir, _ := os.MkdirTemp("", "wl") // a test's own directory can be too long for a socket
	defer os.RemoveAll(dir)
	listener, err := net.Listen("unix", filepath.Join(dir, "wayland-0"))
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	presence := &sense.Presence{Session: testbus.StartSession(t).Connect()}
	go func() { _ = presence.Listen(t.Context(), listener.Addr().String()) }()
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()

	_ = wayland.Write(conn, 2, 0, uint32(7), "ext_idle_notifier_v1", uint32(2))
	_ = wayland.Write(conn, 2, 0, uint32(8), "wl_seat", uint32(9))
	var request wayland.Message
	for range 4 { // the registry, two binds, and the notification
		request, _ = wayland.Read(conn)
	}
	got := []uint32{request.Object, uint32(request.Opcode), request.Uint(), request.Uint(), request.Uint()}
	if !slices.Equal(got, []uint32{3, 2, 5, 1500, 4}) {
		t.Fatalf("the request is %v", got)
	}
	const idled, resumed = 0, 1
	for _, event := range []uint16{resumed, idled, resumed} {
		_ = wayland.Write(conn, 5, event)
		testbus.Await(t, "presence", event == resumed, func() bool { return presence.IsThere(t.Context()) })
	}
}
