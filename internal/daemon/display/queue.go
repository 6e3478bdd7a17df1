package display

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/edidd/edidd/pkg/mccs"
)

const (
	// maxPerCaller jobs of one caller may wait. Past maxShared in all, only
	// callers with nothing waiting get in, so that a flood starves nobody.
	maxPerCaller = 16
	maxShared    = 64
	maxJobs      = 256
	// maxWaiters calls may have collapsed into one job.
	maxWaiters = 1024
)

// Result is the outcome of a request.
type Result struct {
	Current, Maximum uint16
	Err              error
}

// job is a request in the queue.
type job struct {
	caller string
	code   mccs.Code
	writes bool
	// change is set for a level, which collapses with others; run for the rest.
	change *change
	run    func(context.Context, *worker) Result

	// round orders the jobs: each caller has one job in a round.
	round   int
	added   time.Time
	waiters []chan<- Result
}

func (j *job) finish(r Result) {
	for _, w := range j.waiters {
		w <- r
	}
	j.waiters = nil
}

// change maps a level x to clamp(x+delta, low, high). Any run of sets and
// steps is one such function.
type change struct {
	delta, low, high int
}

func setTo(percent int) change { return change{low: percent, high: percent} }
func stepBy(delta int) change  { return change{delta: min(max(delta, -100), 100), high: 100} }

func (c change) absolute() bool  { return c.low == c.high }
func (c change) apply(x int) int { return min(max(x+c.delta, c.low), c.high) }

// then returns the change that has the effect of c followed by next.
func (c change) then(next change) change {
	return change{delta: c.delta + next.delta, low: next.apply(c.low), high: next.apply(c.high)}
}

// queue serves callers in turn. A caller's jobs keep their order, and no job
// overtakes an earlier write to its feature.
type queue struct {
	mu     sync.Mutex
	jobs   []*job
	round  int
	closed error
	// wake has a value when a job has been added.
	wake chan struct{}
}

// add returns the channel on which the job's one result arrives.
func (q *queue) add(j *job) <-chan Result {
	result := make(chan Result, 1)
	j.waiters = append(j.waiters, result)
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed != nil {
		j.finish(Result{Err: q.closed})
		return result
	}
	if !q.collapse(j) && q.full(j.caller) {
		j.finish(Result{Err: ErrTooMany})
		return result
	}
	j.round, j.added = q.round, time.Now()
	for _, other := range q.jobs {
		if other.caller == j.caller {
			j.round = max(j.round, other.round+1)
		} else if other.code == j.code && other.writes {
			j.round = max(j.round, other.round)
		}
	}
	at := len(q.jobs)
	for at > 0 && q.jobs[at-1].round > j.round {
		at--
	}
	q.jobs = slices.Insert(q.jobs, at, j)
	q.poke()
	return result
}

func (q *queue) poke() {
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

// collapse merges into j the waiting change of the same level, unless a job
// that came between them would notice.
func (q *queue) collapse(j *job) bool {
	if j.change == nil {
		return false
	}
	for i, old := range slices.Backward(q.jobs) {
		if old.code != j.code {
			continue
		}
		noticed := slices.ContainsFunc(q.jobs[i+1:], func(later *job) bool { return later.change == nil && later.caller == old.caller })
		if old.change == nil || noticed || len(old.waiters) >= maxWaiters {
			return false
		}
		*j.change = old.change.then(*j.change)
		j.waiters = append(old.waiters, j.waiters...)
		q.jobs = slices.Delete(q.jobs, i, i+1)
		return true
	}
	return false
}

func (q *queue) full(caller string) bool {
	own := 0
	for _, j := range q.jobs {
		if j.caller == caller {
			own++
		}
	}
	return own >= maxPerCaller || own > 0 && len(q.jobs) >= maxShared || len(q.jobs) >= maxJobs
}

func (q *queue) waiting() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.jobs) > 0
}

// take returns the next job, or nil.
func (q *queue) take() *job {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.jobs) == 0 {
		return nil
	}
	j := q.jobs[0]
	q.jobs, q.round = slices.Delete(q.jobs, 0, 1), j.round
	return j
}

// fail ends the waiting jobs with err; if final, all later ones too.
func (q *queue) fail(err error, final bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, j := range q.jobs {
		j.finish(Result{Err: err})
	}
	if q.jobs = nil; final {
		q.closed = err
	}
}
