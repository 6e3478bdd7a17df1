package display

import (
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/edidd/edidd/pkg/mccs"
)

// maxAge is just under the time-out of D-Bus clients: a request whose caller
// has given up is not carried out.
const maxAge = 20 * time.Second

// kind is the way in which an action is carried out and ordered.
type kind int

const (
	// adjustment gives a continuous feature a wanted value. A newer one replaces it.
	adjustment kind = iota
	// command writes any other feature. Each is sent.
	command
	inputSwitch
	read
	refresh
	capabilities
)

// Action is what a caller wants of a monitor.
type Action struct {
	kind kind
	code mccs.Code
	// wanted belongs to an adjustment, value to a command, input to an inputSwitch.
	wanted wanted
	value  uint16
	input  string

	verify, reread bool
}

// SetLevel sets brightness, contrast or volume.
func SetLevel(code mccs.Code, percent uint32) (Action, error) {
	if percent > 100 {
		return Action{}, fmt.Errorf("%w: %d is not a percentage from 0 to 100", ErrInvalid, percent)
	}
	return Action{kind: adjustment, code: code, wanted: setTo(int(percent))}, nil
}

// StepLevel changes a level by percentage points, stopping at 0 and 100.
func StepLevel(code mccs.Code, delta int32) Action {
	return Action{kind: adjustment, code: code, wanted: stepBy(int(delta))}
}

// SetInput switches to an input, given by name or number.
func SetInput(name string) Action {
	return Action{kind: inputSwitch, code: mccs.Input, input: name}
}

// Set writes any feature. With verify, a value that the monitor does not then
// report gives ErrNotApplied.
func Set(code mccs.Code, value uint16, verify bool) Action {
	if feature, _ := code.Feature(); feature.Kind == mccs.Continuous && feature.Access == mccs.ReadWrite {
		return Action{kind: adjustment, code: code, wanted: rawValue(value), verify: verify}
	}
	return Action{kind: command, code: code, value: value, verify: verify}
}

// Get reads any feature from the wire.
func Get(code mccs.Code) Action {
	return Action{kind: read, code: code}
}

// Refresh reads the values of the Status again.
func Refresh() Action {
	return Action{kind: refresh}
}

// AwaitCapabilities is answered once the Status has the capabilities. Other
// requests go ahead while they are read. With reread, what is remembered is replaced.
func AwaitCapabilities(reread bool) Action {
	return Action{kind: capabilities, reread: reread}
}

func (a Action) writes() bool {
	return a.kind == adjustment || a.kind == command || a.kind == inputSwitch
}

// concerns reports whether the action reads or writes a feature.
func (a Action) concerns(code mccs.Code) bool {
	if a.kind == refresh {
		return slices.Contains(surveyed, code)
	}
	return a.kind != capabilities && a.code == code
}

// resets may change any other feature; so may a choice of preset or picture mode.
var resets = []mccs.Code{0x04, 0x05, 0x06, 0x08, 0x0a, 0x14, 0xb0, 0xdc}

// changesEverything reports whether other writes mean something else after
// this one, or may not be heard at all.
func (a Action) changesEverything() bool {
	return a.rouses() || a.writes() && slices.Contains(resets, a.code)
}

// rouses reports whether the action may go to an output that is off.
func (a Action) rouses() bool {
	return a.writes() && (a.code == mccs.Input || a.code == mccs.Power)
}

// Caller is who sent a request.
type Caller struct {
	Connection string
	// Client tells apart the programs that one connection speaks for, or is empty.
	Client string
}

// Result is the outcome of a request.
type Result struct {
	Current, Maximum uint16
	Capabilities     []byte
	Err              error
}

// Request is one call.
type Request struct {
	Caller Caller

	action Action
	reply  func(Result)
	// arrived gives the request's age, and serial its place among all others.
	arrived time.Time
	serial  uint64
}

var serials atomic.Uint64

// NewRequest is to be called as the call arrives, before it is authorized.
// Reply is called once, from any goroutine, and must not block.
func NewRequest(caller Caller, action Action, reply func(Result)) *Request {
	return &Request{Caller: caller, action: action, reply: reply, arrived: time.Now(), serial: serials.Add(1)}
}

// Deadline is the time after which the request is no longer carried out.
func (r *Request) Deadline() time.Time {
	return r.arrived.Add(maxAge)
}

// Finish answers the request, with err or with success.
func (r *Request) Finish(err error) {
	r.reply(Result{Err: err})
}

// Adjusts reports whether the request is one that a newer one can replace.
func (r *Request) Adjusts() bool {
	return r.action.kind == adjustment
}

// Absorb takes over the effect of an older adjustment of the same feature, and
// reports whether it is one. Neither may have been submitted.
func (r *Request) Absorb(older *Request) bool {
	if !r.Adjusts() || !older.Adjusts() || older.action.code != r.action.code {
		return false
	}
	r.action.wanted = older.action.wanted.then(r.action.wanted)
	return true
}
