package display

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// backoff is the pause before each further probe of a monitor that does not
// answer. After a minute the bus falls silent until the next event.
var backoff = []time.Duration{time.Second, 2 * time.Second, 4 * time.Second, 8 * time.Second, 15 * time.Second, 30 * time.Second}

const (
	// probingAttempts fail before the state says why.
	probingAttempts = 2
	// echoTime is how long after a probe an event may be the probe's own doing.
	echoTime = 5 * time.Second
	// maxRestarts of a capabilities read are made when a fragment stays bad.
	maxRestarts = 2
)

// surveyed are the features that are published, in the order in which they are read.
var surveyed = []mccs.Code{mccs.Brightness, mccs.Contrast, mccs.Input, mccs.Volume}

// survey is the work that nobody waits for: finding out whether the monitor
// answers, then its values and capabilities, one exchange at a time.
type survey struct {
	// next is when the next exchange is due, or zero.
	next time.Time
	// unread holds the features that are still to be read.
	unread   []mccs.Code
	failures int
	// restore says that the monitor has woken, and may have forgotten its brightness.
	restore bool

	capabilitiesDone bool
	fragments        []byte
	restarts         int
	// listeners wait for the capabilities.
	listeners []chan<- Result
}

func (s *survey) due(now time.Time) bool {
	return !s.next.IsZero() && !now.Before(s.next)
}

func (s *survey) reread(at time.Time) {
	s.next, s.unread, s.failures = at, surveyed, 0
}

func (s *survey) restart() {
	s.reread(time.Now())
	s.restore = true
}

func (s *survey) stop(err error) {
	s.next, s.unread = time.Time{}, nil
	s.tell(err)
}

func (s *survey) tell(err error) {
	for _, listener := range s.listeners {
		listener <- Result{Err: err}
	}
	s.listeners = nil
}

// stir answers a hotplug event or a resume. Some monitors answer a probe with
// an event, and must not be probed for that again.
func (w *worker) stir(now time.Time) {
	if now.Sub(time.Unix(0, w.probed.Load())) > echoTime {
		w.wake()
	}
}

// wake drops what was known, since some monitors wake with their factory values.
func (w *worker) wake() {
	for _, l := range w.levels {
		l.learnt = time.Time{}
	}
	if w.state == Asleep {
		w.state = Probing
	}
	w.survey.restart()
}

func (w *worker) surveyStep(ctx context.Context) {
	s := &w.survey
	if err := w.lease.acquire(ctx, true); err != nil {
		w.surveyFailed(err)
		return
	}
	switch {
	case len(s.unread) > 0 && s.unread[0] == mccs.Brightness:
		w.probe(ctx)
	// Some monitors answer for any feature, so volume waits for the list.
	case len(s.unread) > 0 && (s.unread[0] != mccs.Volume || s.capabilitiesDone):
		if code := s.unread[0]; w.listed(code) {
			_, _ = w.get(ctx, code) // a value that cannot be read stays unknown
		}
		s.unread = s.unread[1:]
	case !s.capabilitiesDone:
		w.readFragment(ctx)
	default:
		s.stop(nil)
	}
}

// probe finds out whether the monitor answers, and then does what waited for that.
func (w *worker) probe(ctx context.Context) {
	w.probed.Store(time.Now().UnixNano())
	_, err := w.get(ctx, mccs.Brightness)
	acknowledged := errors.Is(err, ddc.ErrNotReady) || errors.Is(err, ddc.ErrCorrupt)
	if !heard(err) && (!w.settings.NoReadBack || !acknowledged) {
		w.surveyFailed(err)
		return
	}
	s := &w.survey
	w.state, s.unread, s.failures = Ready, s.unread[1:], 0
	if l := w.levels[mccs.Brightness]; s.restore && w.settings.RestoreBrightness && w.record.Brightness != nil {
		restore := setTo(*w.record.Brightness)
		if l.held != nil {
			restore = restore.then(*l.held)
		}
		l.held = &restore
	}
	s.restore = false
	for code, l := range w.levels {
		if l.held != nil {
			if err := w.changeLevel(ctx, code, stepBy(0)); err != nil {
				w.log.Warn("Cannot set a level after waking", "feature", code.String(), "error", err)
			}
		}
	}
}

// surveyFailed plans another attempt. A monitor that has answered before stays
// ready: silence is not an unplug.
func (w *worker) surveyFailed(err error) {
	s := &w.survey
	if errors.Is(err, ErrAsleep) {
		return
	}
	w.lease.release()
	s.tell(err)
	if w.state != Ready && (s.failures >= probingAttempts || stateAfter(err) != NoAnswer) {
		w.state = stateAfter(err)
	}
	if s.failures == len(backoff) {
		s.stop(err)
		for _, l := range w.levels {
			l.held = nil // not to be applied out of the blue, hours later
		}
		return
	}
	s.next = time.Now().Add(backoff[s.failures])
	s.failures++
}

func (w *worker) readFragment(ctx context.Context) {
	s := &w.survey
	more, done, err := w.monitor.MoreCapabilities(ctx, s.fragments)
	switch {
	case errors.Is(err, ErrAsleep):
	case err == nil && !done:
		s.fragments = more
	case err == nil:
		w.setCapabilities(more)
		w.publish()
		s.fragments, s.capabilitiesDone = nil, true
		s.tell(nil)
	case !errors.Is(err, ddc.ErrUnsupported) && s.restarts < maxRestarts:
		s.fragments, s.restarts = nil, s.restarts+1
	default:
		s.fragments, s.capabilitiesDone = nil, true
		s.tell(err)
	}
}

// setCapabilities takes a string that was read or remembered.
func (w *worker) setCapabilities(raw []byte) {
	w.record.Capabilities, w.features = raw, mccs.ParseCapabilities(raw).Features
	w.survey.capabilitiesDone = len(raw) > 0
}

// listed is false for a feature that the capabilities rule out. A list without
// brightness is not believed: some monitors send their controller's template.
func (w *worker) listed(code mccs.Code) bool {
	_, believed := w.features[mccs.Brightness]
	_, ok := w.features[code]
	return ok || !believed
}

// awaitCapabilities sends a result once the capabilities are published, or cannot be read.
func (w *worker) awaitCapabilities(reread bool, listeners []chan<- Result) {
	s := &w.survey
	if s.listeners = slices.Concat(s.listeners, listeners); len(w.record.Capabilities) > 0 && s.capabilitiesDone && !reread {
		s.tell(nil)
		return
	}
	s.next, s.capabilitiesDone, s.restarts = time.Now(), false, 0
}
