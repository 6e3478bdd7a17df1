package display

import (
	"context"
	"time"

	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/pkg/i2c"
)

const (
	addrControl = 0x37

	// ddcutil tries a locked bus every 100 ms: for 3 s, or in version 2.2.0
	// only twice. A gap lets it in. One is left as soon as a program opens the
	// bus, and after maxHold for one that had it open before.
	gap     = 120 * time.Millisecond
	maxHold = 2400 * time.Millisecond
	// wantedCheck is how often a bus that is held between exchanges is looked at.
	wantedCheck = 25 * time.Millisecond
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
	// owed says that the current gap must not be cut short.
	owed bool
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
		l.owed = l.wanted()
		l.session.Close()
		l.session, l.released = nil, time.Now()
	}
}

func (l *lease) wanted() bool {
	return l.session.Wanted() || time.Since(l.since) > maxHold
}

// yield lets another program have the bus, if one may be waiting. It returns
// the end of the gap while one lasts.
func (l *lease) yield() (until time.Time, yielding bool) {
	if l.session != nil && l.wanted() {
		l.release()
	}
	until = l.released.Add(gap)
	return until, l.owed && time.Now().Before(until)
}

// Transfer must be called between acquire and release.
func (l *lease) Transfer(msgs ...i2c.Msg) error {
	if err := l.allowed(); err != nil {
		return err
	}
	return l.session.Transfer(msgs...)
}
