package discovery

import (
	"context"
	"time"
)

// burstGap merges the events that follow a read into one further read.
const burstGap = 100 * time.Millisecond

// schedule plans the reads of one bus or connector.
type schedule struct {
	// cancel is set while a read is under way.
	cancel context.CancelFunc
	// stale says that an event has come since the last read began.
	stale bool
	// due is when the next read may begin, or zero if none is planned.
	due      time.Time
	lastRead time.Time
	// attempts counts the reads that have ended since that event.
	attempts int
}

// invalidate plans a fresh round of attempts.
func (s *schedule) invalidate(now time.Time) {
	s.stale = true
	s.due = later(now, s.lastRead.Add(burstGap))
}

// busy reports whether an event has yet to be answered.
func (s *schedule) busy() bool {
	return s.stale || s.cancel != nil && s.attempts == 0
}

// next is when the manager is needed for a read, or zero.
func (s *schedule) next() time.Time {
	if s.cancel != nil {
		return time.Time{}
	}
	return s.due
}

// begin returns the context of a read, if one is due.
func (s *schedule) begin(parent context.Context, now time.Time) (ctx context.Context, due bool) {
	if !reached(s.next(), now) {
		return nil, false
	}
	if s.stale {
		s.attempts = 0
	}
	s.stale = false
	s.due = time.Time{}
	ctx, s.cancel = context.WithCancel(parent)
	return ctx, true
}

// finish ends a read. The pauses come before the retries that are worth making.
func (s *schedule) finish(now time.Time, pauses []time.Duration) {
	s.abandon()
	s.lastRead = now
	if s.stale {
		s.invalidate(now)
	} else if s.attempts < len(pauses) {
		s.due = now.Add(pauses[s.attempts])
	}
	s.attempts++
}

// abandon ends a read that is under way, whose outcome is then not reported.
func (s *schedule) abandon() {
	if s.cancel != nil {
		s.cancel()
		s.cancel = nil
	}
}

// reached reports whether a time is set and has come.
func reached(t, now time.Time) bool {
	return !t.IsZero() && !t.After(now)
}

// earliest ignores a zero time.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || reached(b, a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
