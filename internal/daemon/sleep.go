package daemon

import (
	"context"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/bussignal"
)

const loginName = "org.freedesktop.login1"

// followSleep stops all traffic while the machine sleeps.
func (d *daemon) followSleep(ctx context.Context) error {
	suspended := false
	setSuspended := func(now bool) {
		suspended = now
		d.hub.SetSuspended(suspended)
		_ = d.manager.SetSuspended(ctx, suspended) // it fails only when the daemon stops
	}
	rules := []bussignal.Rule{{dbus.WithMatchSender(loginName), dbus.WithMatchMember("PrepareForSleep")}, bussignal.OwnerChanges(loginName)}
	return bussignal.Follow(ctx, d.conn, rules, func() {}, func(signal *dbus.Signal) {
		if sleeping, ok := d.prepareForSleep(ctx, signal); ok {
			setSuspended(sleeping)
		}
		// A logind that goes away will not tell of the wake.
		if name, _, ok := bussignal.OwnerChange(signal); ok && name == loginName && suspended {
			setSuspended(false)
		}
	})
}

// prepareForSleep checks the sender, since anybody can address a signal to the daemon.
func (d *daemon) prepareForSleep(ctx context.Context, signal *dbus.Signal) (sleeping, ok bool) {
	if signal.Name != loginName+".Manager.PrepareForSleep" || dbus.Store(signal.Body, &sleeping) != nil {
		return false, false
	}
	var owner string
	err := d.conn.BusObject().CallWithContext(ctx, "org.freedesktop.DBus.GetNameOwner", 0, loginName).Store(&owner)
	return sleeping, err == nil && owner == signal.Sender
}
