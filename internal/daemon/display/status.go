// Package display owns the DDC/CI conversation with each monitor: one bounded
// queue and one goroutine for each, shared by all callers.
package display

import (
	"errors"
	"fmt"
	"io/fs"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
	"github.com/edidd/edidd/pkg/mccs"
)

// State says whether a monitor can be controlled, or why not.
type State string

// The states. They are published, and must not change.
const (
	Probing      State = "probing"
	Ready        State = "ready"
	Asleep       State = "asleep"
	Builtin      State = "builtin"
	NoBus        State = "no-bus"
	NoEDID       State = "no-edid"
	Disabled     State = "disabled"
	Blocked      State = "blocked"
	Unstable     State = "unstable"
	NoAnswer     State = "no-answer"
	NoAccess     State = "no-access"
	Busy         State = "busy"
	Stuck        State = "stuck"
	KernelDriver State = "kernel-driver"
)

var advice = map[State]string{
	Probing:      "The monitor is being asked whether it speaks DDC/CI. This can take up to a minute.",
	Asleep:       "The output is switched off, so nothing is sent to the monitor. Control starts when it is switched on.",
	Builtin:      "A built-in panel has no DDC/CI. Use the desktop's own brightness control, or /sys/class/backlight.",
	NoBus:        "No I2C bus is known to lead to this monitor. Check that the i2c-dev module is loaded, or try another port or driver.",
	NoEDID:       "No valid EDID came over the monitor's bus, so it is not safe to send commands there. Check that the i2c-dev module is loaded, and try another cable or port.",
	Disabled:     "DDC/CI is switched off for this monitor in edidd.toml, or that file has an error, which the journal names.",
	Blocked:      "This model is known to restart or lock up on DDC/CI. To try at your own risk, set ddc = true for it in edidd.toml.",
	Unstable:     "The monitor kept disconnecting right after it was asked for its brightness. Set ddc = false for it in edidd.toml, or plug it in again in a minute to retry.",
	NoAnswer:     "The monitor does not answer DDC/CI. Switch DDC/CI on in its menu, and try without a dock, switch or converter. If it takes commands but cannot be read, set read_back = false for it in edidd.toml.",
	NoAccess:     "The service cannot open the monitor's bus. Check that the i2c-dev module is loaded and that edidd's udev rule is installed.",
	Busy:         "Another program keeps the monitor's bus locked. Find it with: fuser -v /dev/i2c-*",
	Stuck:        "The graphics driver has not finished a transfer on the monitor's bus. Plug the monitor in again, or reboot.",
	KernelDriver: "The ddcci kernel driver owns the monitor's DDC/CI address. Use its backlight device, or unload it with: modprobe -r ddcci_backlight ddcci",
}

// Advice says what the state means and what to do about it; "" for Ready.
func (s State) Advice() string {
	return advice[s]
}

// Unknown is the level of a feature that is absent or has not been read.
const Unknown = -1

// Status is what is known of a monitor's controls. It is never changed once reported.
type Status struct {
	State State
	// Brightness, Contrast and Volume are percentages, or Unknown.
	Brightness, Contrast, Volume int
	Input                        string
	Inputs                       []string
	// Capabilities need not be text.
	Capabilities []byte
	Features     map[mccs.Code][]byte
	// Writes counts the settings sent since the monitor was plugged in.
	Writes int
}

// Why a request can fail, besides the errors of packages ddc, i2c and wire.
var (
	ErrGone         = errors.New("the monitor has been unplugged")
	ErrUnavailable  = errors.New("the monitor cannot be controlled now")
	ErrAsleep       = errors.New("the output is switched off, so nothing is sent to the monitor")
	ErrTooMany      = errors.New("too many requests are waiting for this monitor; wait for their replies")
	ErrNotApplied   = errors.New("the monitor did not apply the value")
	ErrInvalid      = errors.New("invalid value")
	errHeld         = fmt.Errorf("%w; the value will be set when it is switched on", ErrAsleep)
	errKernelDriver = fmt.Errorf("%w: a kernel driver owns the DDC/CI address", i2c.ErrBusy)
)

// stateAfter is the state of a monitor whose probe ended in err.
func stateAfter(err error) State {
	switch {
	case errors.Is(err, errKernelDriver):
		return KernelDriver
	case errors.Is(err, i2c.ErrBusy), errors.Is(err, unix.EBUSY):
		return Busy
	case errors.Is(err, wire.ErrStuck):
		return Stuck
	case errors.Is(err, fs.ErrPermission), errors.Is(err, fs.ErrNotExist):
		return NoAccess
	}
	return NoAnswer
}

// heard reports whether an exchange that ended in err got a proper reply.
func heard(err error) bool {
	return err == nil || errors.Is(err, ddc.ErrUnsupported)
}
