// Package testbus runs a private dbus-daemon for a test.
package testbus

import (
	"bufio"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"
)

//go:embed bus.conf
var configuration string

// Bus is a running message bus on which everything is allowed.
type Bus struct {
	Address string
	t       testing.TB
}

// Start starts a bus that has the limits of the system bus, and ends with the test.
func Start(t testing.TB) *Bus {
	t.Helper()
	return start(t, configuration)
}

// StartSession is Start with the session bus's limit on unanswered calls.
func StartSession(t testing.TB) *Bus {
	t.Helper()
	return start(t, strings.Replace(configuration, "<policy", `<limit name="max_replies_per_connection">50000</limit><policy`, 1))
}

func start(t testing.TB, configuration string) *Bus {
	t.Helper()
	dir, err := os.MkdirTemp("", "bus") // a test's own directory can be too long for a socket
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	file := filepath.Join(dir, "bus.conf")
	if err := os.WriteFile(file, []byte(configuration), 0o600); err != nil {
		t.Fatal(err)
	}
	daemon := exec.Command("dbus-daemon", "--nofork", "--print-address", "--config-file", file, "--address", "unix:path="+dir+"/bus")
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	out, err := daemon.StdoutPipe()
	if err == nil {
		err = daemon.Start()
	}
	if err != nil {
		t.Fatalf("cannot start dbus-daemon, which `make test` installs: %v", err)
	}
	t.Cleanup(func() { _, _ = daemon.Process.Kill(), daemon.Wait() })
	address, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("dbus-daemon gave no address: %v", err)
	}
	return &Bus{Address: strings.TrimSpace(address), t: t}
}

// Dial is dbus.Connect for this bus.
func (b *Bus) Dial(options ...dbus.ConnOption) (*dbus.Conn, error) {
	conn, err := dbus.Connect(b.Address, options...)
	if err == nil {
		b.t.Cleanup(func() { conn.Close() })
	}
	return conn, err
}

// Connect returns a new connection, on which signals arrive in order.
func (b *Bus) Connect() *dbus.Conn {
	b.t.Helper()
	conn, err := b.Dial(dbus.WithSignalHandler(dbus.NewSequentialSignalHandler()))
	if err != nil {
		b.t.Fatal(err)
	}
	return conn
}

// Eventually waits for a condition that another process brings about. Check
// returns nil once it holds, or else what is still wrong.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	poll := time.NewTicker(5 * time.Millisecond)
	defer poll.Stop()
	for deadline := time.Now().Add(90 * time.Second); ; <-poll.C {
		if err := check(); err == nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

// Await waits until get returns want.
func Await[T comparable](t testing.TB, what string, want T, get func() T) {
	t.Helper()
	Eventually(t, func() error {
		if got := get(); got != want {
			return fmt.Errorf("%s is %v, want %v", what, got, want)
		}
		return nil
	})
}
