package service

import (
	"sync"

	"github.com/edidd/edidd/internal/busobj"
	"github.com/edidd/edidd/internal/daemon/display"
)

// maxPending calls of one connection can be unanswered: four seconds of a slider.
const maxPending = 256

// callers keeps each connection's calls in order while they are authorized.
type callers struct {
	mu    sync.Mutex
	lines map[string]*line
}

type line struct {
	pending int
	// last is closed when the newest call has had its turn.
	last chan struct{}
}

// inTurn runs first once the caller's earlier calls have had their turn, and
// then, out of turn, the function that it returns. It does not block.
func (s *Service) inTurn(c *busobj.Call, first func() (then func())) {
	done := make(chan struct{})
	previous, admitted := s.callers.join(c.Sender, done)
	if !admitted {
		finish(c, display.ErrTooMany)
		return
	}
	c.Go(func() {
		defer s.callers.leave(c.Sender)
		if previous != nil {
			<-previous
		}
		then := func() func() {
			defer close(done)
			return first()
		}()
		then()
	})
}

func (c *callers) join(sender string, done chan struct{}) (previous chan struct{}, admitted bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	l := c.lines[sender]
	if l == nil {
		l = &line{}
		c.lines[sender] = l
	}
	if l.pending == maxPending {
		return nil, false
	}
	l.pending++
	previous, l.last = l.last, done
	return previous, true
}

func (c *callers) leave(sender string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.lines[sender].pending--; c.lines[sender].pending == 0 {
		delete(c.lines, sender)
	}
}
