// Package polkit asks polkit whether a D-Bus caller may do something.
package polkit

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/godbus/dbus/v5"
)

// Action is one of the service's polkit actions.
type Action string

// The actions, as declared in the policy file.
const (
	Read       Action = "io.github.edidd1.read"
	Control    Action = "io.github.edidd1.control"
	Administer Action = "io.github.edidd1.administer"
)

const (
	// grantLife is how long a yes to an everyday action stands, so that a
	// slider does not ask sixty times a second.
	grantLife = time.Second
	// checkTimeout bounds a check for which no person is asked.
	checkTimeout  = 15 * time.Second
	promptTimeout = 5 * time.Minute
)

// ErrDenied is wrapped by every refusal.
var ErrDenied = errors.New("not authorized")

// Authority is safe for concurrent use.
type Authority struct {
	conn *dbus.Conn
	// trusted is the user who is allowed everything where polkit does not answer.
	trusted uint32

	mu      sync.Mutex
	granted map[grant]time.Time
}

type grant struct {
	sender string
	action Action
}

// New returns an authority that, without polkit, allows only root and trusted.
func New(conn *dbus.Conn, trusted uint32) *Authority {
	return &Authority{conn: conn, trusted: trusted, granted: map[grant]time.Time{}}
}

// Check returns nil if the connection with that unique name may do the action.
func (a *Authority) Check(ctx context.Context, sender string, action Action, interactive bool) error {
	key := grant{sender: sender, action: action}
	a.mu.Lock()
	recent := time.Since(a.granted[key]) < grantLife
	a.mu.Unlock()
	if recent {
		return nil
	}
	if err := a.ask(ctx, sender, action, interactive); err != nil || action == Administer {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	maps.DeleteFunc(a.granted, func(_ grant, at time.Time) bool { return time.Since(at) >= grantLife })
	a.granted[key] = time.Now()
	return nil
}

func (a *Authority) ask(ctx context.Context, sender string, action Action, interactive bool) error {
	subject := struct {
		Kind    string
		Details map[string]dbus.Variant
	}{Kind: "system-bus-name", Details: map[string]dbus.Variant{"name": dbus.MakeVariant(sender)}}
	var result struct {
		Authorized, Challenge bool
		Details               map[string]string
	}
	flags, timeout := uint32(0), checkTimeout
	if interactive {
		flags, timeout = 1, promptTimeout
	}
	asking, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	err := a.conn.Object("org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority").CallWithContext(asking,
		"org.freedesktop.PolicyKit1.Authority.CheckAuthorization", 0, subject, string(action), map[string]string{}, flags, "").Store(&result)
	switch {
	case err != nil:
		return a.withoutPolkit(ctx, sender, err)
	case result.Authorized:
		return nil
	case action == Administer:
		return fmt.Errorf("%w: this needs an administrator; use sudo, or authenticate for %s", ErrDenied, action)
	}
	return fmt.Errorf("%w: only the user at the screen may do this; use sudo, or authenticate for %s", ErrDenied, action)
}

func (a *Authority) withoutPolkit(ctx context.Context, sender string, cause error) error {
	var uid uint32
	err := a.conn.BusObject().CallWithContext(ctx, "org.freedesktop.DBus.GetConnectionUnixUser", 0, sender).Store(&uid)
	if err == nil && (uid == 0 || uid == a.trusted) {
		return nil
	}
	return fmt.Errorf("%w: only root may do this while polkit does not answer (%w)", ErrDenied, cause)
}
