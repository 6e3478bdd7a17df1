package client

// State says whether a monitor can be controlled, or why not. More may be
// added. It is an error too, so that errors.Is finds it in Monitor.ControlError.
type State string

// The values of Monitor.ControlState.
const (
	StateProbing      State = "probing"
	StateReady        State = "ready"
	StateAsleep       State = "asleep"
	StateBuiltin      State = "builtin"
	StateNoBus        State = "no-bus"
	StateNoEDID       State = "no-edid"
	StateDisabled     State = "disabled"
	StateBlocked      State = "blocked"
	StateUnstable     State = "unstable"
	StateNoAnswer     State = "no-answer"
	StateNoAccess     State = "no-access"
	StateBusy         State = "busy"
	StateStuck        State = "stuck"
	StateKernelDriver State = "kernel-driver"
)

func (s State) Error() string { return string(s) }

// TakesCommands reports whether a command may be sent to a monitor in this
// state. One that is not ready is then asked again whether it answers.
func (s State) TakesCommands() bool {
	switch s {
	case StateBuiltin, StateNoBus, StateNoEDID, StateDisabled, StateBlocked:
		return false
	}
	return true
}

// State returns ControlState as a State.
func (m Monitor) State() State {
	return State(m.ControlState)
}

// ControlError returns nil for a monitor that is ready. Otherwise its text is
// the advice, and it is both ErrUnavailable and the monitor's State.
func (m Monitor) ControlError() error {
	if m.State() == StateReady {
		return nil
	}
	return controlError{state: m.State(), advice: m.ControlAdvice}
}

type controlError struct {
	state  State
	advice string
}

func (e controlError) Error() string   { return e.advice }
func (e controlError) Unwrap() []error { return []error{e.state, ErrUnavailable} }
