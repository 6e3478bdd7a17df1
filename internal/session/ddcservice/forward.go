package ddcservice

import (
	"context"
	"time"
)

const (
	// maxInFlight calls to edidd can be unanswered. The system bus allows a
	// connection 128, and refuses the newest of any more.
	maxInFlight = 96
	// maxPerFlow keeps a flow below the 16 requests past which edidd refuses a
	// caller's newest, as it would in a drag of a manufacturer's feature.
	maxPerFlow = 12
	// maxBacklog calls can be held back for that, for up to maxAge.
	maxBacklog = 1024
	maxAge     = 20 * time.Second
)

// flow is one client's calls to one display.
type flow struct {
	sender, monitor string
}

func (c *call) flow() flow {
	return flow{sender: c.Sender, monitor: c.target.ID}
}

// forwarder sends calls on to edidd in their order, without waiting for replies
// while there is room. One goroutine owns it.
type forwarder struct {
	backlog  []*call
	inFlight map[flow]int
	total    int
	answered chan flow
}

func forward(ctx context.Context, calls <-chan *call) {
	f := forwarder{inFlight: map[flow]int{}, answered: make(chan flow, maxInFlight)}
	for {
		select {
		case <-ctx.Done():
			return
		case c := <-calls:
			f.add(c)
		case answered := <-f.answered:
			f.total--
			f.inFlight[answered]--
			if f.inFlight[answered] == 0 {
				delete(f.inFlight, answered)
			}
		}
		f.sendWhatFits()
	}
}

// add makes room by refusing the oldest call, so that the newest value wins.
func (f *forwarder) add(c *call) {
	f.backlog = append(f.backlog, c)
	if len(f.backlog) > maxBacklog {
		oldest := f.backlog[0]
		f.backlog = f.backlog[1:]
		oldest.finish(oldest.blank, errTooMany)
	}
}

func (f *forwarder) sendWhatFits() {
	var rest []*call
	for _, c := range f.backlog {
		switch {
		case time.Since(c.arrived) > maxAge:
			c.finish(c.blank, errTooMany)
		case f.total < maxInFlight && f.inFlight[c.flow()] < maxPerFlow:
			f.send(c)
		default:
			rest = append(rest, c)
		}
	}
	f.backlog = rest
}

func (f *forwarder) send(c *call) {
	f.total++
	f.inFlight[c.flow()]++
	outcome := c.work(c.Call, c.target)
	c.Go(func() {
		defer func() { f.answered <- c.flow() }()
		c.finish(outcome())
	})
}
