package usbswitch

import (
	"slices"
	"time"

	"github.com/edidd/edidd/internal/daemon/display"
)

// wishLife is how long after a press a monitor may still be switched. Later,
// the person has reached for the monitor's buttons.
const wishLife = 15 * time.Second

// retryPauses follow the tries that fail. They outlast the eight seconds for
// which an AOC Q27P1B is deaf after an input switch (field fault 31).
var retryPauses = []time.Duration{time.Second, 2 * time.Second, 3 * time.Second, 4 * time.Second}

// caller is the switcher's name in the owners' queues. No connection to the bus can have it.
var caller = display.Caller{Connection: "usb-switch"}

// wish is what one press of a switch asks for. It lasts for wishLife, also for
// the monitors that connect meanwhile.
type wish struct {
	watch   *watch
	expires time.Time
	// errands holds, by Id, each monitor with an input in this wish that has been seen.
	errands map[string]*errand
	// tried says that some monitor has been asked.
	tried bool
}

// errand is the part of a wish that concerns one monitor.
type errand struct {
	wish  *wish
	input string
	// over says that it has succeeded, or that no more tries are wanted.
	over     bool
	failures int
	retryAt  time.Time
	// lastErr is nil until a try has failed.
	lastErr error
}

// request is an errand's try that is with the monitor's owner.
type request struct {
	*display.Request
	errand *errand
}

func (s *Switcher) addWish(w *watch, now time.Time) {
	newest := &wish{watch: w, expires: now.Add(wishLife), errands: map[string]*errand{}}
	s.wishes = slices.Insert(s.wishes, 0, newest)
}

// dropWishOf ends what a table has asked for, if anything.
func (s *Switcher) dropWishOf(w *watch) {
	at := slices.IndexFunc(s.wishes, func(candidate *wish) bool { return candidate.watch == w })
	if at < 0 {
		return
	}
	for id, e := range s.wishes[at].errands {
		s.callOff(id, e)
	}
	s.wishes = slices.Delete(s.wishes, at, at+1)
}

// callOff ends an errand. Its request may be waiting for a busy bus, and must not go out later.
func (s *Switcher) callOff(id string, e *errand) {
	e.over = true
	if r := s.requests[id]; r.errand == e {
		r.Withdraw()
	}
}

// errandFor returns nil if the wish has no input for that monitor.
func (w *wish) errandFor(id string, m monitor) *errand {
	if e := w.errands[id]; e != nil {
		return e
	}
	input, onLeaving := w.watch.table.Inputs(m.subject)
	if w.watch.settled == away {
		input = onLeaving
	}
	if input == "" {
		return nil
	}
	w.errands[id] = &errand{wish: w, input: input}
	return w.errands[id]
}

// serveWishes makes the tries that are due, and returns when it is needed again.
func (s *Switcher) serveWishes(now time.Time) (next time.Time) {
	for _, w := range slices.Clone(s.wishes) {
		if now.Before(w.expires) {
			next = earlier(next, w.expires)
		} else {
			s.expire(w)
		}
	}
	for id, m := range s.monitors {
		e := s.latestErrand(id, m)
		_, unanswered := s.requests[id]
		switch {
		case e == nil || e.over || unanswered:
		case e.wish.watch.moving(): // the wish may be about to be replaced
		case now.Before(e.retryAt):
			next = earlier(next, e.retryAt)
		default:
			s.try(id, m, e)
		}
	}
	return next
}

// latestErrand returns that of the newest wish for a monitor, or nil. It calls off the older ones.
func (s *Switcher) latestErrand(id string, m monitor) (latest *errand) {
	for _, w := range s.wishes {
		e := w.errandFor(id, m)
		switch {
		case e == nil:
		case latest == nil:
			latest = e
		default:
			s.callOff(id, e)
		}
	}
	return latest
}

func (s *Switcher) try(id string, m monitor, e *errand) {
	if !e.wish.tried {
		e.wish.tried = true
		e.wish.watch.inARow++
	}
	r := display.NewRequest(caller, display.SetInput(e.input), func(result display.Result) {
		s.inbox.post(func() { s.answered(id, e, result.Err) })
	})
	s.requests[id] = request{Request: r, errand: e}
	m.owner.Submit(r)
}

// answered takes the outcome of a try.
func (s *Switcher) answered(id string, e *errand, err error) {
	now := time.Now()
	delete(s.requests, id)
	s.lastTry = now
	switch {
	case err == nil:
		e.over = true
		e.wish.watch.switchedAt = now
		s.log.Info("Input switched for a USB switch", "monitor", id, "input", e.input)
	case e.over:
	case e.failures < len(retryPauses):
		e.lastErr = err
		e.retryAt = now.Add(retryPauses[e.failures])
		e.failures++
	default:
		s.giveUp(id, e, err)
	}
}

// expire drops a wish whose time is up, and says what has not come of it.
func (s *Switcher) expire(w *wish) {
	for id, e := range w.errands {
		if !e.over {
			s.giveUp(id, e, e.lastErr)
		}
	}
	if len(w.errands) == 0 && w.hasInputs() {
		s.log.Warn("None of the monitors of a USB switch is connected", "device", w.watch.table.ID.String())
	}
	s.dropWishOf(w.watch)
}

// hasInputs reports whether the table names any for this position.
func (w *wish) hasInputs() bool {
	for _, m := range w.watch.table.Monitors {
		if w.watch.settled == here && m.Arrive != "" || w.watch.settled == away && m.Leave != "" {
			return true
		}
	}
	return false
}

func (s *Switcher) giveUp(id string, e *errand, err error) {
	cause := "the monitor could not be reached in time"
	if err != nil {
		cause = err.Error()
	}
	s.log.Warn("Cannot switch the input for a USB switch", "monitor", id, "input", e.input, "error", cause)
	s.callOff(id, e)
}
