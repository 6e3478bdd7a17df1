package control

import (
	"context"
	"time"

	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/internal/wire"
	"github.com/edidd/edidd/pkg/i2c"
)

const (
	addrControl = 0x37

	// ddcutil tries a locked bus every 100 ms and gives up after 3 s. A gap
	// lets it in: soon during background work, and as late as is safe while a
	// caller waits.
	gap            = 120 * time.Millisecond
	backgroundHold = 700 * time.Millisecond
	foregroundHold = 2400 * time.Millisecond
)

// lease is a bus that is opened and locked when it is needed.
type lease struct {
	buses   *wire.Buses
	adapter drm.Adapter
	// allowed says why nothing may be sent at this moment, or nil.
	allowed func() error

	session *wire.Session
	// since is the end of the last gap; released the start of the current one.
	since, released time.Time
}

func (l *lease) acquire(ctx context.Context, probing bool) error {
	if l.session == nil {
		session, err := l.buses.Hold(ctx, l.adapter)
		if err != nil {
			return err
		}
		if session.Claimed(addrControl) {
			session.Close()
			return errKernelDriver
		}
		if l.session = session; time.Since(l.released) >= gap {
			l.since = time.Now()
		}
	}
	l.session.Probing = probing
	return nil
}

func (l *lease) release() {
	if l.session != nil {
		l.session.Close()
		l.session, l.released = nil, time.Now()
	}
}

// overdue reports whether others have had no chance at the bus for longer than limit.
func (l *lease) overdue(limit time.Duration) bool {
	return time.Since(l.since) > limit && (l.session != nil || time.Since(l.released) < gap)
}

// Transfer must be called between acquire and release.
func (l *lease) Transfer(msgs ...i2c.Msg) error {
	if err := l.allowed(); err != nil {
		return err
	}
	return l.session.Transfer(msgs...)
}
