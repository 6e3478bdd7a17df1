package display

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

const (
	// trust is how long a known value counts as the monitor's. After that, its
	// menu or another program may have changed it.
	trust = 500 * time.Millisecond
	// burstEnd is the pause after which the last value written is read back.
	burstEnd = 150 * time.Millisecond
	// writeAttempts are made for a level, since writing one twice does no harm.
	writeAttempts = 3
)

// level is the state of brightness, contrast or volume.
type level struct {
	// maximum is 0 until a reply has given it. Absent says that none will.
	maximum uint16
	absent  bool
	// unreadable says that the monitor reports nonsense, so that the value is
	// the last one written.
	unreadable bool

	known  bool
	value  uint16
	learnt time.Time
	held   *change
	resent bool
	// verifyAt is when to read back the last write, or zero.
	verifyAt time.Time
}

// scale is the maximum, which is taken to be 100 on a monitor that cannot be read.
func (l *level) scale() int {
	if l.maximum == 0 {
		return 100
	}
	return int(l.maximum)
}

func (l *level) percent() int {
	return (int(l.value)*100 + l.scale()/2) / l.scale()
}

// target is the raw value that c leads to. A step moves it even on a scale
// that is coarser than the step.
func (l *level) target(c change) uint16 {
	wanted := c.apply(l.percent())
	raw := (wanted*l.scale() + 50) / 100
	if !c.absolute() && raw == int(l.value) {
		raw += min(max(wanted-l.percent(), -1), 1)
	}
	return uint16(min(max(raw, 0), l.scale()))
}

func (l *level) learn(value uint16) {
	l.known, l.value, l.learnt = true, value, time.Now()
}

// hold keeps a change until the output wakes.
func (l *level) hold(c change) {
	if l.held != nil {
		c = l.held.then(c)
	}
	l.held = &c
}

// takeReply notes the outcome of a Get. A maximum of 0 is how some monitors
// say that they lack a feature.
func (l *level) takeReply(v ddc.Value, err error) {
	if !heard(err) {
		return
	}
	if l.absent = err != nil || v.Maximum == 0; l.absent {
		return
	}
	if l.maximum, l.unreadable = v.Maximum, v.Current > v.Maximum; !l.unreadable {
		l.learn(v.Current)
	}
}

// percent is the level to publish.
func (w *worker) percent(code mccs.Code) int {
	if l := w.levels[code]; l.known && w.has(code) {
		return l.percent()
	}
	return Unknown
}

// has is false for a level that the monitor lacks.
func (w *worker) has(code mccs.Code) bool {
	return !w.levels[code].absent && w.listed(code)
}

func (w *worker) canRead(l *level) bool {
	return !w.settings.NoReadBack && !l.unreadable
}

// changeLevel writes a level, unless the monitor is known to have that value.
func (w *worker) changeLevel(ctx context.Context, code mccs.Code, c change) error {
	l := w.levels[code]
	if l.held != nil {
		c, l.held = l.held.then(c), nil
	}
	// Reading costs time, and writing wears the monitor: read first only where the
	// answer decides what is written, or whether anything is.
	stale := !l.known || time.Since(l.learnt) > trust
	if w.has(code) && w.canRead(l) && (l.maximum == 0 || stale && (!c.absolute() || l.known && l.target(c) == l.value)) {
		if _, err := w.get(ctx, code); err != nil {
			return err
		}
		stale = l.unreadable
	}
	if !w.has(code) {
		return fmt.Errorf("%s: %w", code, ddc.ErrUnsupported)
	}
	if !l.known && !c.absolute() {
		return fmt.Errorf("%w: the present %s is not known; set a value first", ErrInvalid, code)
	}
	value := l.target(c)
	if code == mccs.Brightness && w.settings.RestoreBrightness {
		w.record.Brightness = new(c.apply(l.percent()))
	}
	if !stale && value == l.value {
		return nil
	}
	l.resent = false
	return w.writeLevel(ctx, code, value)
}

func (w *worker) writeLevel(ctx context.Context, code mccs.Code, value uint16) (err error) {
	for range writeAttempts {
		if err = w.set(ctx, code, value); !errors.Is(err, ddc.ErrNoAnswer) {
			break
		}
	}
	return err
}

// nextUnverified returns the level that is to be read back first, or 0.
func (w *worker) nextUnverified() (code mccs.Code, at time.Time) {
	for c, l := range w.levels {
		if !l.verifyAt.IsZero() && (code == 0 || l.verifyAt.Before(at)) {
			code, at = c, l.verifyAt
		}
	}
	return code, at
}

// verify reads back the last value of a burst, so that what is published is
// what the monitor has. It sends the value again once, and no more.
func (w *worker) verify(ctx context.Context, code mccs.Code) {
	l := w.levels[code]
	l.verifyAt = time.Time{}
	// After a gap for other programs, a different value may be theirs.
	ours := w.lease.session != nil && w.lease.since.Before(l.learnt)
	if w.lease.acquire(ctx, false) != nil || w.saveIfNeeded(ctx) != nil || !w.canRead(l) {
		return
	}
	wanted := l.value
	got, err := w.get(ctx, code)
	if err != nil || !w.canRead(l) || got.Current == wanted || !ours {
		return
	}
	if !l.resent {
		l.resent = true
		if w.writeLevel(ctx, code, wanted) == nil {
			return
		}
	}
	w.announce(Event{Code: code, Value: got.Current, NotApplied: true, Wanted: wanted})
}
