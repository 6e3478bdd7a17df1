package kwin_test

import (
	"context"
	"encoding/base64"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/daemon"
	"github.com/edidd/edidd/internal/session/kwin"
	"github.com/edidd/edidd/internal/session/wayland"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
	"github.com/edidd/edidd/pkg/client"
)

// server is as much of a compositor as the protocol needs.
type server struct {
	*testing.T
	listener net.Listener
	conn     net.Conn
}

func (s *server) accept(version uint32) {
	var err error
	if s.conn, err = s.listener.Accept(); err != nil {
		s.Fatal(err)
	}
	_ = s.conn.SetDeadline(time.Now().Add(time.Minute))
	s.expect(1, 1, uint32(2))
	s.send(2, uint32(7), "wl_seat", uint32(9))
	s.send(2, uint32(8), "kde_external_brightness_v1", version)
	s.expect(2, 0, uint32(8), "kde_external_brightness_v1", min(version, 3), uint32(3))
}

// send sends event 0, the only one of a registry and a device that matters.
func (s *server) send(object uint32, args ...any) {
	if err := wayland.Write(s.conn, object, 0, args...); err != nil {
		s.Fatal(err)
	}
}

func (s *server) expect(object uint32, opcode uint16, args ...any) {
	s.Helper()
	m, err := wayland.Read(s.conn)
	var got []any
	for _, arg := range args {
		if _, text := arg.(string); text {
			got = append(got, m.Text())
		} else {
			got = append(got, m.Uint())
		}
	}
	if err != nil || m.Object != object || m.Opcode != opcode || !slices.Equal(got, args) {
		s.Fatalf("got %d.%d%v, %v; want %d.%d%v", m.Object, m.Opcode, got, err, object, opcode, args)
	}
}

func (s *server) expectDevice(id, version uint32, edid []byte, brightness uint32) {
	s.Helper()
	s.expect(3, 1, id)
	s.expect(id, 1, uint32(0))
	s.expect(id, 2, base64.StdEncoding.EncodeToString(edid[:128]))
	s.expect(id, 3, uint32(100))
	if version >= 3 {
		s.expect(id, 6, uint32(1))
	}
	if version >= 2 {
		s.expect(id, 5, brightness)
	}
	s.expect(id, 4)
}

// With an old NVIDIA driver, the service reads no brightness unasked.
func TestBridge(t *testing.T) {
	for _, driver := range []sim.Driver{sim.I915, sim.NvidiaOldX11} {
		t.Run(driver.Name, func(t *testing.T) { checkBridge(t, driver) })
	}
}

func checkBridge(t *testing.T, driver sim.Driver) {
	bus, machine := testbus.Start(t), sim.NewMachine(t.TempDir())
	edid, _ := sim.Sample("office")
	monitor, port := sim.NewMonitor(edid), machine.AddCard(driver).AddConnector("DP-1")
	port.Plug(monitor)
	dir, _ := os.MkdirTemp("", "wl") // a test's own directory can be too long for a socket
	defer os.RemoveAll(dir)
	listener, err := net.Listen("unix", filepath.Join(dir, "wayland-0"))
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()

	var seconds atomic.Int64
	var parts sync.WaitGroup
	defer parts.Wait()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	edidd, log := client.New(bus.Connect()), slog.New(slog.DiscardHandler)
	bridge := kwin.New(edidd, func() time.Time { return time.Unix(seconds.Load(), 0) }, log)
	bridge.StandBack(false)
	parts.Go(func() { bridge.Run(ctx, listener.Addr().String()) })
	parts.Go(func() { _ = edidd.Watch(ctx, bridge.Update) })
	parts.Go(func() {
		_ = daemon.Run(ctx, daemon.Options{
			Machine: daemon.Simulated(machine), Connect: bus.Dial, ConfigFile: os.DevNull, Log: log,
			Ready: func(context.Context, func(context.Context) error) {},
		})
	})
	reaches := func(want uint16) {
		t.Helper()
		testbus.Await(t, "the brightness", want, func() uint16 { return monitor.Setting(0x10).Current })
		testbus.Await(t, "the published brightness", int32(want), func() int32 {
			monitors, _ := edidd.List(ctx)
			return monitors[0].Control.Brightness
		})
	}

	s := &server{T: t, listener: listener}
	s.accept(2)
	s.expectDevice(4, 2, edid, 80)
	for percent := range uint32(41) {
		s.send(4, percent)
	}
	reaches(40)

	// The next message shows that KWin's own requests were not reported back.
	monitors, _ := edidd.List(ctx)
	changeElsewhere := func(percent uint32) {
		t.Helper()
		if err := edidd.Set(ctx, monitors[0].ID, client.Brightness, percent); err != nil {
			t.Fatal(err)
		}
		s.expect(4, 5, percent)
		s.expect(4, 4)
	}
	changeElsewhere(65)
	writes := len(monitor.Activity().Writes)
	s.send(4, uint32(40)) // KWin insists
	changeElsewhere(66)
	if got := len(monitor.Activity().Writes) - writes; got != 1 {
		t.Errorf("%d writes, want only the one from elsewhere", got)
	}
	seconds.Add(2)
	s.send(4, uint32(40)) // a person asks
	reaches(40)

	bridge.StandBack(true)
	s.expect(4, 0)
	bridge.StandBack(false)
	s.expectDevice(5, 2, edid, 40)
	bridge.Withhold(func(client.Monitor) bool { return true }) // a rule is switched on
	s.expect(5, 0)
	bridge.Withhold(func(client.Monitor) bool { return false })
	s.expectDevice(6, 2, edid, 40)

	for _, version := range []uint32{1, 9} { // the compositor restarts
		s.conn.Close()
		s.accept(version)
		s.expectDevice(4, version, edid, 40)
	}
	port.Unplug()
	s.expect(4, 0)
}
