package display

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/edidd/edidd/internal/config"
	"github.com/edidd/edidd/internal/daemon/link"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/mccs"
)

// levelNames are the features that are published as percentages. A level is named
// by its code in the standard, and a model may have it on another.
var levelNames = []mccs.Code{mccs.Brightness, mccs.Contrast, mccs.Volume}

// backlightCodes stand in, in this order, on a monitor that lacks 10h.
var backlightCodes = []mccs.Code{0x6b, 0x13}

func (o *Owner) forgetValues() {
	o.input = inputHint{}
	o.mute = muteUnknown
	o.levels = map[mccs.Code]*level{}
	o.placeLevels()
}

// placeLevels gives each level its code and its description. One for which
// either has changed starts anew.
func (o *Owner) placeLevels() {
	for _, name := range levelNames {
		code := o.codeFor(name)
		described := o.settings.Levels[name]
		old := o.levels[name]
		if old != nil && old.code == code && old.described == described {
			continue
		}
		o.levels[name] = newLevel(code, described)
		o.levels[name].highest = o.memory.Highest[code.String()]
		if old != nil {
			o.dropFollowUpOf(old.code)
			o.survey.unread = append(slices.Clip(o.survey.unread), name)
		}
	}
	o.queue.setLevelCodes(o.levelCodes())
	o.shareFacts()
}

func (o *Owner) levelCodes() levelCodes {
	codes := levelCodes{}
	for name, l := range o.levels {
		codes[name] = l.code
	}
	return codes
}

func (o *Owner) codeFor(name mccs.Code) mccs.Code {
	described := o.settings.Levels[name]
	hasStandardCode := name != mccs.Brightness || o.lists(name) && !o.survey.lacksBrightness
	if described.Code != 0 || hasStandardCode {
		return cmp.Or(described.Code, name)
	}
	for _, code := range backlightCodes {
		if o.lists(code) && o.settings.LevelOn(code) == (config.Level{}) {
			return code
		}
	}
	return name
}

// levelOn returns the level that has a code on the wire, or nil.
func (o *Owner) levelOn(code mccs.Code) *level {
	for _, l := range o.levels {
		if l.code == code {
			return l
		}
	}
	return nil
}

func (o *Owner) distrustLevels() {
	for _, l := range o.levels {
		l.distrust()
	}
}

func (o *Owner) takeLevelReply(l *level, reply ddc.Value, err error) {
	l.tried = true
	// An Odyssey G40B always reads 1. Without read-back, only a reading that has changed is news.
	if err == nil && o.settings.NoReadBack && l.repeats(reply) {
		return
	}
	l.takeReply(reply, err)
	o.memory.rememberScale(l)
	o.shareFacts()
}

// percent is the level to publish.
func (o *Owner) percent(name mccs.Code) int {
	if l := o.levels[name]; l.known && l.usable() && o.mayHave(l.code, l.described.Presence) {
		return l.percent()
	}
	return Unknown
}

// canRead reports whether a read of the feature tells what a write did.
func (o *Owner) canRead(code mccs.Code) bool {
	l := o.levelOn(code)
	return !o.settings.NoReadBack && (l == nil || l.support != unreadable)
}

// mustReadFirst is true only where the answer decides what is written, or
// whether anything is: reading costs time, and writing wears the monitor.
func (o *Owner) mustReadFirst(l *level, w wanted) bool {
	switch {
	case !l.usable(), !l.tried:
		return true
	case !o.canRead(l.code):
		return false
	case l.support == unasked:
		return true
	case l.trusted():
		return false
	}
	target := w.from(l.position, l.scale)
	// A monitor with a scale of its own may have gone back to the usual one.
	restsOnMaximum := l.maximumTrust != steady || l.scale.raw(target) > usualMaximum
	return w.isRelative() || w.origin == fromMemory || l.isAt(target) || restsOnMaximum
}

// changeLevel gives a level its wanted value, and reports whether that took a write.
func (o *Owner) changeLevel(ctx context.Context, l *level, w wanted) (written bool, err error) {
	present := o.mayHave(l.code, l.described.Presence)
	if present && o.mustReadFirst(l, w) {
		// Without read-back, a monitor need not answer.
		if _, err := o.get(ctx, l.code); interrupted(ctx, err) || err != nil && !o.settings.NoReadBack {
			return false, err
		}
	}
	switch {
	case !present || l.support == absent:
		return false, fmt.Errorf("%s: %w", l.code, ddc.ErrUnsupported)
	case l.support == unscaled:
		return false, fmt.Errorf("%w: the monitor gives %s no maximum that fits; give its maximum in edidd.toml", ErrInvalid, l.code)
	case !l.known && w.isRelative():
		return false, fmt.Errorf("%w: the present %s is not known; set a value first", ErrInvalid, l.code)
	}
	target := w.from(l.position, l.scale)
	written = !l.trusted() || !l.isAt(target)
	if written {
		if err := o.writeContinuous(ctx, l.code, l.scale.raw(target)); err != nil {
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
	if l := o.levelOn(code); l != nil && err == nil {
		l.learn(value)
		l.sent = value
	}
	return err
}

// corrected returns a reply as the owner understands it: without junk, and with
// the highest value that may be written as its maximum.
func (o *Owner) corrected(code mccs.Code, reply ddc.Value) ddc.Value {
	l := o.levelOn(code)
	if l == nil || l.support == absent {
		return reply
	}
	return ddc.Value{Current: l.read(reply).value, Maximum: uint16(l.scale.high)}
}

func (o *Owner) levelRanges() map[mccs.Code][]uint16 {
	ranges := map[mccs.Code][]uint16{}
	for name, l := range o.levels {
		if o.percent(name) != Unknown {
			ranges[name] = []uint16{uint16(l.scale.low), uint16(l.scale.high)}
		}
	}
	return ranges
}
