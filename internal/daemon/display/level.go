package display

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/edidd/edidd/internal/daemon/link"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// levelCodes are the features that are published as percentages.
var levelCodes = []mccs.Code{mccs.Brightness, mccs.Contrast, mccs.Volume}

// trust is how long a known value counts as the monitor's. After that, its menu
// or another program may have changed it.
const trust = 500 * time.Millisecond

// support is what the monitor's last reply said of a level.
type support int

const (
	unasked support = iota
	readable
	// unreadable reports more than its maximum, as the Samsung LF27T35 does. Its
	// value is the last one written.
	unreadable
	// absent is unsupported, or has a maximum of 0. A picture mode can make it
	// so for a while, so each request asks again.
	absent
)

// level is what is known of brightness, contrast or volume.
type level struct {
	support support
	// maximum is taken to be 100 until a reply gives it.
	maximum int

	known    bool
	position position
	// trustedUntil is when the position has to be read again before it is relied on.
	trustedUntil time.Time
}

func (l *level) trusted() bool {
	return l.known && time.Now().Before(l.trustedUntil)
}

// percent is that of the raw value, which the monitor's own menu shows too.
func (l *level) percent() int {
	return positionOf(l.position.raw()).percent(l.maximum)
}

func (l *level) learn(p position) {
	l.known = true
	l.position = p
	l.trustedUntil = time.Now().Add(trust)
}

// takeReply notes the outcome of a Get.
func (l *level) takeReply(v ddc.Value, err error) {
	switch {
	case !answered(err):
	case err != nil, v.Maximum == 0:
		l.support = absent
	case v.Current > v.Maximum:
		l.support = unreadable
		l.maximum = int(v.Maximum)
	case l.known && l.maximum == int(v.Maximum) && l.position.raw() == v.Current:
		l.support = readable
		l.learn(l.position) // with the part of a step that was too small to write
	default:
		l.support = readable
		l.maximum = int(v.Maximum)
		l.learn(positionOf(v.Current))
	}
}

func (o *Owner) forgetValues() {
	o.input = Unknown
	o.levels = map[mccs.Code]*level{}
	for _, code := range levelCodes {
		o.levels[code] = &level{maximum: 100}
	}
}

func (o *Owner) distrustLevels() {
	for _, l := range o.levels {
		l.trustedUntil = time.Time{}
	}
}

// percent is the level to publish.
func (o *Owner) percent(code mccs.Code) int {
	if l := o.levels[code]; l.known && l.support != absent && o.listed(code) {
		return l.percent()
	}
	return Unknown
}

// canRead reports whether a read of the feature tells what a write did.
func (o *Owner) canRead(code mccs.Code) bool {
	l := o.levels[code]
	return !o.settings.NoReadBack && (l == nil || l.support != unreadable)
}

// mustReadFirst is true only where the answer decides what is written, or
// whether anything is: reading costs time, and writing wears the monitor.
func (o *Owner) mustReadFirst(code mccs.Code, w wanted) bool {
	l := o.levels[code]
	switch {
	case l.support == absent:
		return true
	case !o.canRead(code):
		return false
	case l.support == unasked:
		return true
	}
	seemsSet := w.from(l.position, l.maximum).raw() == l.position.raw()
	return !l.trusted() && (w.isRelative() || w.origin == fromMemory || seemsSet)
}

// changeLevel gives a level its wanted value, and reports whether that took a write.
func (o *Owner) changeLevel(ctx context.Context, code mccs.Code, w wanted) (written bool, err error) {
	l := o.levels[code]
	if o.listed(code) && o.mustReadFirst(code, w) {
		if _, err := o.get(ctx, code); err != nil {
			return false, err
		}
	}
	if !o.listed(code) || l.support == absent {
		return false, fmt.Errorf("%s: %w", code, ddc.ErrUnsupported)
	}
	if !l.known && w.isRelative() {
		return false, fmt.Errorf("%w: the present %s is not known; set a value first", ErrInvalid, code)
	}
	target := w.from(l.position, l.maximum)
	written = !l.trusted() || target.raw() != l.position.raw()
	if written {
		if err := o.writeContinuous(ctx, code, target.raw()); err != nil {
			return false, err
		}
	}
	l.position = target
	return written, nil
}

// writeAttempts are made for a continuous feature, since writing one twice does no harm.
const writeAttempts = 3

func (o *Owner) writeContinuous(ctx context.Context, code mccs.Code, value uint16) (err error) {
	for range writeAttempts {
		err = o.set(ctx, link.Write{Code: code, Value: value})
		if !errors.Is(err, ddc.ErrNoAnswer) {
			break
		}
	}
	if l := o.levels[code]; l != nil && err == nil {
		l.learn(rawValue(value).from(0, l.maximum))
	}
	return err
}
