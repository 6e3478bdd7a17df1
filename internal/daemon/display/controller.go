package display

import (
	"context"
	"fmt"

	"github.com/edidd/edidd/pkg/mccs"
)

// Controller takes the requests for one monitor. Its methods never block: the
// order in which they are called is the order of the requests. Each returns
// the channel on which its one result arrives. The caller's name is what the
// queue shares the monitor by.
type Controller struct {
	worker *worker
}

func failed(err error) <-chan Result {
	result := make(chan Result, 1)
	result <- Result{Err: err}
	return result
}

// SetLevel sets brightness, contrast or volume. The result comes once that
// value, or a newer one, is on the wire.
func (c Controller) SetLevel(caller string, code mccs.Code, percent uint32) <-chan Result {
	if percent > 100 {
		return failed(fmt.Errorf("%w: %d is not a percentage from 0 to 100", ErrInvalid, percent))
	}
	return c.worker.queue.add(&job{caller: caller, code: code, writes: true, change: new(setTo(int(percent)))})
}

// StepLevel changes a level by percentage points, stopping at 0 and 100.
func (c Controller) StepLevel(caller string, code mccs.Code, delta int32) <-chan Result {
	return c.worker.queue.add(&job{caller: caller, code: code, writes: true, change: new(stepBy(int(delta)))})
}

// SetInput switches to an input, given by name or number.
func (c Controller) SetInput(caller, name string) <-chan Result {
	input, err := c.worker.settings.inputValue(name)
	if err != nil {
		return failed(err)
	}
	return c.write(caller, mccs.Input, func(ctx context.Context, w *worker) error { return w.setInput(ctx, input) })
}

// Set writes any feature, once. With verify, a value that the monitor does not
// then report gives ErrNotApplied.
func (c Controller) Set(caller string, code mccs.Code, value uint16, verify bool) <-chan Result {
	return c.write(caller, code, func(ctx context.Context, w *worker) error { return w.setRaw(ctx, code, value, verify) })
}

func (c Controller) write(caller string, code mccs.Code, run func(context.Context, *worker) error) <-chan Result {
	return c.worker.queue.add(&job{caller: caller, code: code, writes: true, run: func(ctx context.Context, w *worker) Result {
		return Result{Err: run(ctx, w)}
	}})
}

// Get reads any feature from the wire.
func (c Controller) Get(caller string, code mccs.Code) <-chan Result {
	return c.worker.queue.add(&job{caller: caller, code: code, run: func(ctx context.Context, w *worker) Result {
		value, err := w.get(ctx, code)
		return Result{Current: value.Current, Maximum: value.Maximum, Err: err}
	}})
}

// Refresh reads the values of the Status again.
func (c Controller) Refresh(caller string) <-chan Result {
	return c.worker.queue.add(&job{caller: caller, run: func(ctx context.Context, w *worker) Result {
		return Result{Err: w.refresh(ctx)}
	}})
}

// AwaitCapabilities gives its result once the Status has the capabilities.
// Other requests go ahead while they are read. With reread, what is remembered
// is replaced.
func (c Controller) AwaitCapabilities(caller string, reread bool) <-chan Result {
	j := &job{caller: caller}
	j.run = func(_ context.Context, w *worker) Result {
		if len(w.survey.listeners) >= maxWaiters {
			return Result{Err: ErrTooMany}
		}
		w.awaitCapabilities(reread, j.waiters)
		j.waiters = nil
		return Result{}
	}
	return c.worker.queue.add(j)
}
