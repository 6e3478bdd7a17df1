package sense

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/session/wayland"
)

const (
	// recentInput is how long after a key or a click a change may be its result.
	recentInput = 1500 * time.Millisecond
	// mutterPatience keeps a busy GNOME Shell from holding up a key.
	mutterPatience = 100 * time.Millisecond

	idleMonitor  = "org.gnome.Mutter.IdleMonitor"
	idleNotifier = "ext_idle_notifier_v1"
)

// Presence tells whether a person has just used a key or the pointer. It asks
// GNOME's Mutter, and listens to any compositor with ext-idle-notify.
type Presence struct {
	Session *dbus.Conn
	// busy is the compositor's word.
	busy atomic.Bool
}

// IsThere is false where nothing can tell.
func (p *Presence) IsThere(ctx context.Context) bool {
	if p.busy.Load() {
		return true
	}
	ctx, stop := context.WithTimeout(ctx, mutterPatience)
	defer stop()
	var idleMilliseconds uint64
	err := call(ctx, p.Session.Object(idleMonitor, "/org/gnome/Mutter/IdleMonitor/Core"), idleMonitor+".GetIdletime").Store(&idleMilliseconds)
	return err == nil && idleMilliseconds < uint64(recentInput.Milliseconds())
}

// The objects of the connection, in the order in which they are made.
const (
	display uint32 = 1 + iota
	registry
	firstBound
)

// The opcodes of wl_display, wl_registry and ext-idle-notify.
const (
	displayGetRegistry           = 1
	registryBind, registryGlobal = 0, 0
	// getInputIdle, since version 2, is not held off by a film that is playing.
	getIdle, getInputIdle = 1, 2
	resumed               = 1
)

// Listen follows the compositor at a socket, until ctx or the connection ends.
func (p *Presence) Listen(ctx context.Context, socket string) error {
	conn, err := net.Dial("unix", socket)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer p.busy.Store(false)
	defer context.AfterFunc(ctx, func() { conn.Close() })()

	w := idleWatch{conn: conn, nextID: firstBound}
	w.send(display, displayGetRegistry, registry)
	for {
		event, err := wayland.Read(conn)
		switch {
		case err != nil:
			return err
		case event.Object == registry && event.Opcode == registryGlobal:
			w.offered(event.Uint(), event.Text(), event.Uint())
		case event.Object == w.notification:
			p.busy.Store(event.Opcode == resumed)
		}
	}
}

// idleWatch holds the objects of one connection. Each is 0 until it is made.
type idleWatch struct {
	conn                         net.Conn
	nextID                       uint32
	seat, notifier, notification uint32
	request                      uint16
}

func (w *idleWatch) send(object uint32, opcode uint16, args ...any) {
	_ = wayland.Write(w.conn, object, opcode, args...) // the next read fails too
}

func (w *idleWatch) newID() uint32 {
	w.nextID++
	return w.nextID - 1
}

// offered takes a global, and asks for the notification once it has the two that it needs.
func (w *idleWatch) offered(name uint32, iface string, version uint32) {
	switch {
	case iface == "wl_seat" && w.seat == 0:
		w.seat = w.newID()
		w.send(registry, registryBind, name, iface, uint32(1), w.seat)
	case iface == idleNotifier && w.notifier == 0:
		w.notifier = w.newID()
		w.send(registry, registryBind, name, iface, min(version, 2), w.notifier)
		w.request = getIdle
		if version >= 2 {
			w.request = getInputIdle
		}
	}
	if w.seat != 0 && w.notifier != 0 && w.notification == 0 {
		w.notification = w.newID()
		w.send(w.notifier, w.request, w.notification, uint32(recentInput.Milliseconds()), w.seat)
	}
}
