package session_test

import (
	"context"
	"log/slog"
	"path/filepath"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/daemon"
	"github.com/edidd/edidd/internal/session"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
)

// desk is edidd and edidd-session on the demo's machine.
type desk struct {
	testing.TB
	machine      *sim.Machine
	system, user *testbus.Bus
	// first is on DP-1, and second on HDMI-A-1.
	first, second *sim.Monitor
	// home has the user's files, and a made-up sysfs.
	home string
	// tamper sees each message from edidd-session to the system bus, unless it is nil.
	tamper dbus.Interceptor
}

var silent = slog.New(slog.DiscardHandler)

func startDaemon(t testing.TB) *desk {
	machine, err := daemon.DemoMachine(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	d := &desk{TB: t, machine: machine, system: testbus.Start(t), user: testbus.StartSession(t), home: t.TempDir()}
	d.first, d.second = d.port("DP-1").Monitor(), d.port("HDMI-A-1").Monitor()

	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	ready := make(chan struct{})
	running.Go(func() {
		if err := daemon.Run(t.Context(), daemon.Options{
			Machine: daemon.Simulated(machine), Connect: d.system.Dial, ConfigFile: "missing.toml", Log: silent,
			Ready: func(context.Context, func(context.Context) error) { close(ready) },
		}); err != nil {
			t.Error(err)
		}
	})
	<-ready
	return d
}

// startSession returns a function that ends it before the test does.
func (d *desk) startSession() (stop func()) {
	ctx, cancel := context.WithCancel(d.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if err := session.Run(ctx, session.Options{
			ConnectSystem: d.dialSystem, ConnectSession: d.user.Dial, Locale: "C", Log: silent,
			ConfigDir: filepath.Join(d.home, "config"), StateDir: filepath.Join(d.home, "state"), Sysfs: filepath.Join(d.home, "sys"),
		}); err != nil {
			d.Error(err)
		}
	})
	d.Cleanup(running.Wait)
	return func() {
		cancel()
		running.Wait()
	}
}

func (d *desk) dialSystem(options ...dbus.ConnOption) (*dbus.Conn, error) {
	return d.system.Dial(append(options, dbus.WithOutgoingInterceptor(d.tamper))...)
}

func (d *desk) port(name string) *sim.Port {
	port, err := d.machine.Port(name)
	if err != nil {
		d.Fatal(err)
	}
	return port
}
