package display

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// Event tells of a write: that it was sent, or that it had no effect.
type Event struct {
	Code  mccs.Code
	Value uint16
	// NotApplied says that the monitor reports Value after being sent Wanted.
	NotApplied bool
	Wanted     uint16
}

// resets may change any other feature; so may a choice of preset or picture mode.
var resets = []mccs.Code{0x04, 0x05, 0x06, 0x08, 0x0a, 0x14, 0xb0, 0xdc}

// get reads a feature, and notes what that says of the published values.
func (w *worker) get(ctx context.Context, code mccs.Code) (ddc.Value, error) {
	value, err := w.monitor.Get(ctx, byte(code))
	if l := w.levels[code]; l != nil {
		l.takeReply(value, err)
	}
	// The high byte of an input can hold junk, and LG's monitors read 0.
	if input := int(value.Current & 0xff); code == mccs.Input && err == nil && input != 0 && !w.settings.LGInput {
		w.input = input
	}
	return value, err
}

// set writes a feature once, and notes what that does to the published values.
func (w *worker) set(ctx context.Context, code mccs.Code, value uint16) error {
	if err := w.monitor.Set(ctx, byte(code), value); err != nil {
		return err
	}
	w.writes++
	w.announce(Event{Code: code, Value: value})
	switch l := w.levels[code]; {
	case l != nil:
		l.learn(min(value, uint16(l.scale())))
		l.verifyAt = time.Now().Add(burstEnd)
	case code == mccs.Input:
		if !w.settings.LGInput {
			w.switched(value)
		}
	case code == mccs.Power && byte(value) == powerOn, slices.Contains(resets, code):
		w.survey.reread(time.Now().Add(settleTime))
	case code == mccs.Power:
		w.fallSilent()
	}
	return nil
}

const (
	powerOn = 1
	// settleTime is given to a monitor before its values are read again.
	settleTime = time.Second
)

// switched notes a change of input. It is never read back: a monitor is deaf
// while it switches, and may stay so.
func (w *worker) switched(input uint16) {
	w.input = int(input)
	w.fallSilent()
}

// fallSilent drops the work that nobody has asked for.
func (w *worker) fallSilent() {
	w.survey.stop(ddc.ErrNoAnswer)
	for _, l := range w.levels {
		l.verifyAt, l.learnt = time.Time{}, time.Time{}
	}
}

func (w *worker) saveIfNeeded(ctx context.Context) error {
	if !w.settings.SaveAfterSet {
		return nil
	}
	return w.monitor.Save(ctx)
}

// setRaw writes any feature. With verify it reads the value back, where the
// feature allows that.
func (w *worker) setRaw(ctx context.Context, code mccs.Code, value uint16, verify bool) error {
	if err := w.set(ctx, code, value); err != nil {
		return err
	}
	feature, _ := code.Feature()
	if code == mccs.Input || code == mccs.Power || feature.Access == mccs.WriteOnly {
		return nil
	}
	l := w.levels[code]
	if l != nil {
		if l.resent = true; !verify { // a raw write is sent once
			return nil
		}
		l.verifyAt = time.Time{}
	}
	const changeFlag, buttonState = 0x02, 0x03 // writing them changes what they read
	if err := w.saveIfNeeded(ctx); err != nil || !verify || w.settings.NoReadBack || code == changeFlag || code == buttonState {
		return err
	}
	got, err := w.get(ctx, code)
	same := got.Current == value || feature.Kind != mccs.Continuous && byte(got.Current) == byte(value)
	if err != nil || same || l != nil && l.unreadable {
		return err
	}
	w.announce(Event{Code: code, Value: got.Current, NotApplied: true, Wanted: value})
	return fmt.Errorf("%w: %s is %d, not %d", ErrNotApplied, code, got.Current, value)
}

func (w *worker) setInput(ctx context.Context, input uint16) error {
	if !w.settings.LGInput {
		// Some monitors blank for seconds even when told the input that they are on.
		if w.input == int(input) && !w.settings.NoReadBack {
			if got, err := w.get(ctx, mccs.Input); err == nil && got.Current&0xff == input {
				return nil
			}
		}
		return w.set(ctx, mccs.Input, input)
	}
	if err := w.monitor.SetLGInput(ctx, input); err != nil {
		return err
	}
	w.writes++
	w.switched(input)
	return nil
}

// refresh reads the published values again.
func (w *worker) refresh(ctx context.Context) error {
	if !w.survey.capabilitiesDone && w.survey.next.IsZero() {
		w.survey.next = time.Now() // it was cut short
	}
	for _, code := range surveyed {
		if l := w.levels[code]; l != nil && (!w.has(code) || !l.verifyAt.IsZero()) || !w.listed(code) {
			continue
		}
		if _, err := w.get(ctx, code); !heard(err) {
			return err
		}
		w.publish()
	}
	return nil
}
