package ddc

import "time"

// The delays that DDC/CI specifies.
const (
	specReplyDelay = 40 * time.Millisecond
	afterWrite     = 50 * time.Millisecond
	afterFragment  = 50 * time.Millisecond
	afterSave      = 200 * time.Millisecond
)

const (
	minReplyDelay = 20 * time.Millisecond
	maxReplyDelay = 400 * time.Millisecond

	// A shorter delay is tried after minPatience first-time successes in a row.
	// Each trial that fails costs a whole exchange, and a monitor seldom gets
	// faster, so it multiplies that by patienceGrowth, up to maxPatience.
	minPatience    = 8
	patienceGrowth = 16
	maxPatience    = 1024
)

// pace learns how long a monitor needs between a request and its reply.
type pace struct {
	// delay is zero until something is learnt.
	delay time.Duration
	// proven is the delay to return to, while a shorter one is on trial.
	proven           time.Duration
	streak, patience int
	// wasLate says that the previous reply, too, came only after a longer wait.
	wasLate bool
}

func (p *pace) current() time.Duration {
	if p.delay == 0 {
		return specReplyDelay
	}
	return p.delay
}

// wait is the delay for an attempt, counted from 0. One failure may be noise,
// so only the third attempt waits longer.
func (p *pace) wait(attempt int) time.Duration {
	if attempt == 0 {
		return p.current()
	}
	d := max(p.current(), specReplyDelay)
	for range attempt - 1 {
		d = min(d*8/5, maxReplyDelay)
	}
	return d
}

// answered notes that the attempt succeeded. Exchanges that fail altogether
// teach nothing: the feature may just be missing.
func (p *pace) answered(attempt int) {
	waited := p.wait(attempt)
	late := waited > p.current()
	switch {
	case attempt == 0:
		if p.streak++; p.streak >= max(p.patience, minPatience) {
			p.proven, p.streak = p.current(), 0
			p.delay = max(p.current()*3/4, minReplyDelay).Round(time.Millisecond)
		}
	case p.proven != 0:
		p.delay, p.proven, p.streak = p.proven, 0, 0
		p.patience = min(patienceGrowth*max(p.patience, minPatience), maxPatience)
		late = false
	default:
		if p.streak = 0; late && p.wasLate {
			p.delay, late = waited.Round(time.Millisecond), false
		}
	}
	p.wasLate = late
}
