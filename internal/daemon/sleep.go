package daemon

import (
	"context"

	"github.com/godbus/dbus/v5"
)

const loginName = "org.freedesktop.login1"

// followSleep stops all traffic while the machine sleeps.
func (d *daemon) followSleep(ctx context.Context) error {
	signals := make(chan *dbus.Signal, 16)
	d.conn.Signal(signals)
	defer d.conn.RemoveSignal(signals)
	if err := d.conn.AddMatchSignalContext(ctx, dbus.WithMatchSender(loginName), dbus.WithMatchMember("PrepareForSleep")); err != nil {
		return err
	}
	for suspended := false; ; {
		select {
		case <-ctx.Done():
			return nil
		case signal, open := <-signals:
			if !open {
				return nil
			}
			sleeping, told := d.sleepIn(ctx, signal)
			// A logind that goes away will not tell of the wake.
			if told || suspended && signal.Name == "org.freedesktop.DBus.NameOwnerChanged" && len(signal.Body) > 0 && signal.Body[0] == loginName {
				suspended = sleeping
				d.hub.SetSuspended(suspended)
				_ = d.manager.SetSuspended(ctx, suspended) // it fails only when the daemon stops
			}
		}
	}
}

// sleepIn checks the sender, since anybody can address a signal to the daemon.
func (d *daemon) sleepIn(ctx context.Context, signal *dbus.Signal) (sleeping, told bool) {
	var owner string
	told = signal.Name == loginName+".Manager.PrepareForSleep" && dbus.Store(signal.Body, &sleeping) == nil &&
		d.conn.BusObject().CallWithContext(ctx, "org.freedesktop.DBus.GetNameOwner", 0, loginName).Store(&owner) == nil && owner == signal.Sender
	return sleeping && told, told
}
