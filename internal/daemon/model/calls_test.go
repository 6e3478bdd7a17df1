package model

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/internal/daemon/polkit"
	"github.com/edidd/edidd/pkg/mccs"
)

const (
	callerCount = 3
	// slowCaller has to authenticate, and may fail to.
	slowCaller = 2
	vendorCode = 0xe2
)

// method is a kind of call. Those of the contrast and the commands write their
// own number, so that each write shows whose it is.
type method string

const (
	setBrightness  method = "SetBrightness"
	stepBrightness method = "StepBrightness"
	rawBrightness  method = "SetVcp brightness"
	setContrast    method = "SetContrast"
	rawContrast    method = "SetVcp contrast"
	vendorCommand  method = "SetVcp E2"
	switchInput    method = "SetInput"
	getContrast    method = "GetVcp contrast"
	refresh        method = "Refresh"
	capabilities   method = "GetCapabilities"
)

var methods = []method{
	setContrast, stepBrightness, setBrightness, vendorCommand, rawContrast, getContrast, switchInput, rawBrightness, refresh, capabilities,
}

type plan struct {
	caller, port int
	method       method
	amount       int
	verify       bool
	prompt       time.Duration
	denied       bool
}

type call struct {
	plan
	// number counts all calls from 1.
	number  int
	monitor int
	owner   *display.Owner
	sent    time.Time
	// bannedSince says that ddc = false has applied to its monitor at some later time.
	bannedSince bool
	// metOutputOff says that its output was off at some time before the answer.
	metOutputOff bool

	results []display.Result
	took    time.Duration
}

func (c *call) String() string {
	var outcomes []error
	for _, result := range c.results {
		outcomes = append(outcomes, result.Err)
	}
	return fmt.Sprintf("call %d (%s by %d to monitor %d, after %v: %v)", c.number, c.method, c.caller, c.monitor, c.took, outcomes)
}

func (c *call) is(methods ...method) bool { return slices.Contains(methods, c.method) }

func (c *call) changesContrast() bool   { return c.is(setContrast, rawContrast) }
func (c *call) changesBrightness() bool { return c.is(setBrightness, stepBrightness, rawBrightness) }
func (c *call) succeeded() bool         { return c.results[0].Err == nil }
func (c *call) held() bool              { return errors.Is(c.results[0].Err, display.ErrAsleep) }

// unauthorized calls have never reached an owner.
func (c *call) unauthorized() bool {
	return errors.Is(c.results[0].Err, polkit.ErrDenied) || errors.Is(c.results[0].Err, polkit.ErrPending)
}

func (c *call) step() int { return c.amount/2 - 25 }

// firstInput keeps the calls' inputs apart from the one that the monitors start on.
const firstInput = 0x20

func (c *call) action() (action display.Action) {
	switch c.method {
	case setBrightness:
		action, _ = display.SetLevel(mccs.Brightness, uint32(c.amount))
	case stepBrightness:
		action = display.StepLevel(mccs.Brightness, int32(c.step()))
	case rawBrightness:
		action = display.Set(mccs.Brightness, uint16(c.amount), c.verify)
	case setContrast:
		action, _ = display.SetLevel(mccs.Contrast, uint32(c.number))
	case rawContrast:
		action = display.Set(mccs.Contrast, uint16(c.number*contrastScale), c.verify)
	case vendorCommand:
		action = display.Set(vendorCode, uint16(c.number), c.verify)
	case switchInput:
		action = display.SetInput(fmt.Sprint(firstInput + c.number))
	case getContrast:
		action = display.Get(mccs.Contrast)
	case refresh:
		action = display.Refresh()
	case capabilities:
		action = display.AwaitCapabilities(c.verify)
	}
	return action
}

// call sends a request to whatever is published for a port.
func (d *desk) call(p plan) {
	d.mu.Lock()
	target := d.published[p.port]
	if target == nil || target.monitor < 0 {
		d.mu.Unlock()
		return
	}
	c := &call{plan: p, number: len(d.calls) + 1, monitor: target.monitor, owner: target.owner, sent: time.Now(), metOutputOff: d.asleep[p.port]}
	if c.caller == slowCaller && c.changesBrightness() {
		c.method = setContrast // the sum of steps depends on when each is authorized
	}
	d.calls = append(d.calls, c)
	d.mu.Unlock()

	request := display.NewRequest(display.Caller{Connection: fmt.Sprint(c.caller)}, c.action(), func(result display.Result) {
		d.mu.Lock()
		defer d.mu.Unlock()
		c.results = append(c.results, result)
		c.took = time.Since(c.sent)
	})
	d.gate.Enter(c.owner, request, polkit.Permission{Action: polkit.Action(fmt.Sprint(c.number))})
}

// authorize plays polkit. The action is the number of the call.
func (d *desk) authorize(ctx context.Context, _ string, permission polkit.Permission) error {
	number, _ := strconv.Atoi(string(permission.Action))
	d.mu.Lock()
	c := d.calls[number-1]
	d.mu.Unlock()
	select {
	case <-time.After(c.prompt):
	case <-ctx.Done():
		return polkit.ErrPending
	}
	if c.denied {
		return polkit.ErrDenied
	}
	return nil
}
