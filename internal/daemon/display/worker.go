package display

import (
	"context"
	"errors"
	"log/slog"
	"reflect"
	"sync/atomic"
	"time"

	"github.com/edidd/edidd/internal/daemon/state"
	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// sleepCheck is how often sysfs is looked at while work waits for a sleeping
// output. The kernel sends no event when it is switched on.
const sleepCheck = 2 * time.Second

// maxJobAge is just under the time-out of D-Bus clients: a request whose caller
// has given up is not carried out.
const maxJobAge = 20 * time.Second

// worker is the goroutine that talks to one monitor. Other goroutines use only
// its queue and its atomic fields.
type worker struct {
	settings Settings
	output   drm.Output
	store    *state.Store
	key      string
	log      *slog.Logger
	// report and announce pass on a new status and an event.
	report    func(Status)
	announce  func(Event)
	suspended *atomic.Bool

	queue   queue
	stirred atomic.Bool
	// probed is when the last probe began, in Unix nanoseconds.
	probed atomic.Int64

	lease   lease
	monitor *ddc.Monitor
	state   State
	// asleep says that the output was off when it was last looked at.
	asleep bool
	levels map[mccs.Code]*level
	input  int
	writes int
	survey survey
	// record is what should be remembered, and saved what is.
	record, saved state.Record
	features      map[mccs.Code][]byte
	reported      Status
}

// run serves the monitor until ctx ends, with the cause that callers are to get.
func (w *worker) run(ctx context.Context) {
	w.begin()
	for ctx.Err() == nil {
		next := w.step(ctx)
		w.publish()
		w.wait(ctx, next)
	}
	w.queue.fail(context.Cause(ctx), true)
	w.survey.tell(context.Cause(ctx))
	if !errors.Is(context.Cause(ctx), ErrGone) {
		time.Sleep(time.Until(w.monitor.QuietUntil())) // for whoever has the bus next
	}
	w.lease.release()
	w.remember()
}

func (w *worker) begin() {
	w.lease.allowed = w.awake
	w.monitor = ddc.NewMonitor(&w.lease)
	w.state, w.input = Probing, Unknown
	w.levels = map[mccs.Code]*level{mccs.Brightness: {}, mccs.Contrast: {}, mccs.Volume: {}}
	w.saved = w.store.Load(w.key)
	if w.record = w.saved; w.record.ReplyDelayMS != 0 {
		w.monitor.SetReplyDelay(time.Duration(w.record.ReplyDelayMS) * time.Millisecond)
	}
	w.setCapabilities(w.record.Capabilities)
	w.survey.restart()
}

func (w *worker) awake() error {
	if w.suspended.Load() || w.output.Asleep() {
		w.asleep = true
		return ErrAsleep
	}
	return nil
}

// step does one piece of work if any is due, callers' first. It returns when
// it is to be called again if no job comes; zero means never.
func (w *worker) step(ctx context.Context) time.Time {
	now := time.Now()
	if quiet := w.monitor.QuietUntil(); now.Before(quiet) {
		return quiet // jobs are taken as late as possible, so that more collapse
	}
	if w.stirred.Swap(false) {
		w.stir(now)
	}
	if w.awake() != nil {
		return w.stepAsleep(now)
	}
	if w.asleep {
		w.asleep = false
		w.wake()
	}
	unverified, verifyAt := w.nextUnverified()
	switch gapEnd, yielding := w.lease.yield(); {
	case yielding:
		return gapEnd
	case unverified != 0 && !now.Before(verifyAt):
		w.verify(ctx, unverified)
	case w.queue.waiting():
		w.serve(ctx)
	case unverified != 0: // the lock is kept, so that what is read back is our own write
		return now.Add(min(wantedCheck, verifyAt.Sub(now)))
	case w.survey.due(now):
		w.surveyStep(ctx)
	default:
		w.lease.release()
		w.remember()
		return w.survey.next
	}
	return now
}

func (w *worker) serve(ctx context.Context) {
	// The lock comes first: jobs go on collapsing while another program has it.
	err := w.lease.acquire(ctx, false)
	if err != nil {
		w.queue.fail(orCause(ctx, err), false)
		return
	}
	j := w.queue.take()
	var result Result
	switch {
	case time.Since(j.added) > maxJobAge:
		result.Err = ErrTooMany
	case j.change != nil:
		result.Err = w.changeLevel(ctx, j.code, *j.change)
	default:
		result = j.run(ctx, w)
	}
	w.publish() // the caller finds the new value once it has its reply
	result.Err = orCause(ctx, result.Err)
	j.finish(result)
	if errors.Is(result.Err, wire.ErrStuck) {
		w.lease.release()
	}
}

// orCause prefers "unplugged" to whatever the unplugging did to a transfer.
func orCause(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// stepAsleep holds level changes, refuses other jobs, and looks again later if
// anything waits for the output to wake.
func (w *worker) stepAsleep(now time.Time) time.Time {
	w.lease.release()
	if w.state == Probing {
		w.state = Asleep
	}
	for j := w.queue.take(); j != nil; j = w.queue.take() {
		err := ErrAsleep
		if j.change != nil {
			w.levels[j.code].hold(*j.change)
			err = errHeld
		}
		j.finish(Result{Err: err})
	}
	w.survey.tell(ErrAsleep)
	waiting := !w.survey.next.IsZero() || w.settings.RestoreBrightness
	for _, l := range w.levels {
		l.verifyAt = time.Time{}
		waiting = waiting || l.held != nil
	}
	if !waiting {
		return time.Time{}
	}
	return now.Add(sleepCheck)
}

func (w *worker) wait(ctx context.Context, until time.Time) {
	var timeout <-chan time.Time
	if !until.IsZero() {
		timeout = time.After(time.Until(until))
	}
	select {
	case <-ctx.Done():
	case <-w.queue.wake:
	case <-timeout:
	}
}

// publish reports the status if it has changed.
func (w *worker) publish() {
	status := Status{
		State: w.state, Brightness: w.percent(mccs.Brightness), Contrast: w.percent(mccs.Contrast), Volume: w.percent(mccs.Volume),
		Inputs: w.inputNames(), Capabilities: w.record.Capabilities, Features: w.features, Writes: w.writes,
	}
	if w.input != Unknown {
		status.Input = w.settings.inputName(uint16(w.input))
	}
	if !reflect.DeepEqual(status, w.reported) {
		w.reported = status
		w.report(status)
	}
}

// remember saves what has been learnt, if anything has.
func (w *worker) remember() {
	if w.state == Ready {
		w.record.ReplyDelayMS = int(w.monitor.ReplyDelay().Milliseconds())
	}
	if !reflect.DeepEqual(w.record, w.saved) {
		w.saved = w.record
		w.store.Save(w.key, w.record)
	}
}
