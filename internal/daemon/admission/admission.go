// Package admission holds requests while they are authorized. Those of one
// connection for one display stay in the order of their arrival, and wait for
// no others.
package admission

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/internal/daemon/polkit"
)

// maxWaiting requests of one connection can wait. The system bus allows it 128
// unanswered calls, and refuses the newest of any more.
const maxWaiting = 64

// Authorize returns nil if a connection has a permission. It returns when ctx ends.
type Authorize func(ctx context.Context, connection string, permission polkit.Permission) error

// Gate is safe for concurrent use.
type Gate struct {
	ctx       context.Context
	authorize Authorize

	mu sync.Mutex
	// lanes holds each connection's requests, for each display. The first of a
	// lane is being authorized.
	lanes map[string]map[*display.Owner][]entry
}

type entry struct {
	request    *display.Request
	permission polkit.Permission
}

// New returns a gate whose authorizations end with ctx.
func New(ctx context.Context, authorize Authorize) *Gate {
	return &Gate{ctx: ctx, authorize: authorize, lanes: map[string]map[*display.Owner][]entry{}}
}

// Enter passes a request to its owner once it is authorized. It does not block.
func (g *Gate) Enter(owner *display.Owner, request *display.Request, permission polkit.Permission) {
	absorbed, admitted := g.add(owner, entry{request: request, permission: permission})
	if absorbed != nil {
		absorbed.Finish(nil) // the newer call tells the outcome
	}
	if !admitted {
		request.Finish(display.ErrTooMany)
	}
}

// add always has room for an adjustment: it takes the place of an older one.
func (g *Gate) add(owner *display.Owner, e entry) (absorbed *display.Request, admitted bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	connection := e.request.Caller.Connection
	lane := g.lanes[connection][owner]
	if g.waiting(connection) >= maxWaiting {
		if !e.request.Adjusts() {
			return nil, false
		}
		lane, absorbed = absorb(lane, e.request)
	}
	if g.lanes[connection] == nil {
		g.lanes[connection] = map[*display.Owner][]entry{}
	}
	g.lanes[connection][owner] = append(lane, e)
	if len(lane) == 0 {
		go g.serve(connection, owner, e)
	}
	return absorbed, true
}

func (g *Gate) waiting(connection string) (n int) {
	for _, lane := range g.lanes[connection] {
		n += len(lane)
	}
	return n
}

// absorb removes the older request that a newer one replaces, if nothing but
// other adjustments stands between them.
func absorb(lane []entry, newer *display.Request) (rest []entry, absorbed *display.Request) {
	for i := len(lane) - 1; i > 0 && lane[i].request.Adjusts(); i-- {
		if older := lane[i].request; newer.Absorb(older) {
			return slices.Delete(lane, i, i+1), older
		}
	}
	return lane, nil
}

// serve works through a lane until it is empty.
func (g *Gate) serve(connection string, owner *display.Owner, first entry) {
	for e, more := first, true; more; {
		err := g.check(e)
		if err == nil {
			owner.Submit(e.request)
		}
		var refused []*display.Request
		refused, e, more = g.advance(connection, owner, err)
		for _, request := range refused {
			request.Finish(err)
		}
	}
}

func (g *Gate) check(e entry) error {
	if !time.Now().Before(e.request.Deadline()) {
		return display.ErrExpired
	}
	ctx, cancel := context.WithDeadline(g.ctx, e.request.Deadline())
	defer cancel()
	return g.authorize(ctx, e.request.Caller.Connection, e.permission)
}

// advance removes the first request of a lane, and returns the next. A denial
// also ends the others that need the same permission, so that a person who
// dismisses a prompt is not asked again for each movement of a slider.
func (g *Gate) advance(connection string, owner *display.Owner, verdict error) (refused []*display.Request, next entry, more bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	lane := g.lanes[connection][owner]
	if verdict != nil {
		refused = append(refused, lane[0].request)
	}
	var rest []entry
	for _, e := range lane[1:] {
		if errors.Is(verdict, polkit.ErrDenied) && e.permission == lane[0].permission {
			refused = append(refused, e.request)
		} else {
			rest = append(rest, e)
		}
	}
	if len(rest) > 0 {
		g.lanes[connection][owner] = rest
		return refused, rest[0], true
	}
	delete(g.lanes[connection], owner)
	if len(g.lanes[connection]) == 0 {
		delete(g.lanes, connection)
	}
	return refused, entry{}, false
}
