// Package polkit asks polkit whether a D-Bus caller may do something.
package polkit

import (
	"context"
	"errors"
	"maps"
	"sync"
	"sync/atomic"
	"time"
)

// Action is one of the service's polkit actions.
type Action string

// The actions, as declared in the policy file.
const (
	Read       Action = "io.github.edidd1.read"
	Control    Action = "io.github.edidd1.control"
	Administer Action = "io.github.edidd1.administer"
)

// Permission is what a call needs.
type Permission struct {
	Action Action
	// Interactive says that a person may be asked for a password.
	Interactive bool
}

// grantLife is how long a yes to an everyday action stands, so that a slider
// does not ask sixty times a second.
const grantLife = time.Second

// Why a call is not authorized.
var (
	ErrDenied  = errors.New("not authorized")
	ErrPending = errors.New("polkit has not answered yet, so the request was not carried out; authenticate, and send it again")
)

// Ask puts one question to polkit. A refusal wraps ErrDenied.
type Ask func(sender string, permission Permission) error

// Authority spares polkit and people needless questions. It is safe for concurrent use.
type Authority struct {
	ask Ask

	mu        sync.Mutex
	grantedAt map[grant]time.Time
	open      map[question]*answer
}

type grant struct {
	sender string
	action Action
}

type question struct {
	sender     string
	permission Permission
}

type answer struct {
	// given is closed once err is set.
	given chan struct{}
	err   error
	used  atomic.Bool
}

// New returns an authority that asks with ask.
func New(ask Ask) *Authority {
	return &Authority{ask: ask, grantedAt: map[grant]time.Time{}, open: map[question]*answer{}}
}

// Check returns nil if the connection with that unique name has the permission.
// If ctx ends first, it returns ErrPending and the question stays open: a person
// may need longer for a password than a call can wait.
func (a *Authority) Check(ctx context.Context, sender string, permission Permission) error {
	for {
		pending := a.join(question{sender: sender, permission: permission})
		if pending == nil {
			return nil
		}
		select {
		case <-pending.given:
		case <-ctx.Done():
			return ErrPending
		}
		// An administrator's yes is for one call. Whether it lasts is up to polkit.
		usedUp := pending.err == nil && permission.Action == Administer && pending.used.Swap(true)
		if !usedUp {
			return pending.err
		}
	}
}

// join returns the answer to wait for, or nil if a recent yes still stands. A
// connection has one prompt at a time for an action, whatever its number of calls.
func (a *Authority) join(q question) *answer {
	a.mu.Lock()
	defer a.mu.Unlock()
	grantedAt, granted := a.grantedAt[grant{sender: q.sender, action: q.permission.Action}]
	if granted && time.Since(grantedAt) < grantLife {
		return nil
	}
	if pending := a.open[q]; pending != nil {
		return pending
	}
	pending := &answer{given: make(chan struct{})}
	a.open[q] = pending
	go func() {
		pending.err = a.ask(q.sender, q.permission)
		a.note(q, pending.err)
		close(pending.given)
	}()
	return pending
}

func (a *Authority) note(q question, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.open, q)
	maps.DeleteFunc(a.grantedAt, func(_ grant, at time.Time) bool { return time.Since(at) >= grantLife })
	if err == nil && q.permission.Action != Administer {
		a.grantedAt[grant{sender: q.sender, action: q.permission.Action}] = time.Now()
	}
}
