package service

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/busobj"
	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/internal/daemon/polkit"
	"github.com/edidd/edidd/internal/daemon/seat"
	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
)

// reasons gives each error its published name, and advice where its own text has none.
var reasons = []struct {
	err          error
	name, advice string
}{
	{polkit.ErrDenied, "NotAuthorized", ""},
	{display.ErrInvalid, "InvalidValue", ""},
	{display.ErrGone, "Gone", ""},
	{display.ErrAsleep, "Asleep", ""},
	{display.ErrTooMany, "TooManyRequests", ""},
	{seat.ErrTooMany, "TooManyRequests", ""},
	{display.ErrUnavailable, "Unavailable", ""},
	{display.ErrNotApplied, "NotApplied", "; a picture mode or HDR may be locking it"},
	{ddc.ErrUnsupported, "Unsupported", "; edidctl capabilities lists what it has"},
	{ddc.ErrNotReady, "NotReady", "; try again in a moment"},
	{ddc.ErrNoAnswer, "NoAnswer", "; it may be asleep or showing another input"},
	{ddc.ErrCorrupt, "Corrupt", "; try again, or try another cable"},
	{i2c.ErrBusy, "Busy", "; try again when it is done"},
	{unix.EBUSY, "Busy", "; try again in a moment"},
	{wire.ErrStuck, "Stuck", "; plug the monitor in again"},
	{unix.ENODEV, "Gone", ""},
	{fs.ErrNotExist, "Unavailable", "; check that the i2c-dev module is loaded"},
	{fs.ErrPermission, "Unavailable", "; check that edidd's udev rule is installed"},
}

// finish replies with the values, or with err.
func finish(c *busobj.Call, err error, values ...any) {
	if err == nil {
		c.Reply(values...)
		return
	}
	for _, r := range reasons {
		if errors.Is(err, r.err) {
			c.Fail(client.BusName+".Error."+r.name, "%v%s", err, r.advice)
			return
		}
	}
	c.Fail(client.BusName+".Error.Failed", "%v", err)
}
