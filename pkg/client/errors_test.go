package client

import (
	"errors"
	"fmt"
	"testing"

	"github.com/godbus/dbus/v5"
)

func TestErrorsHaveTheirReason(t *testing.T) {
	for name, want := range map[string]Reason{
		"io.github.edidd1.Error.Asleep":               ErrAsleep,
		"org.freedesktop.DBus.Error.ServiceUnknown":   ErrNotRunning,
		"org.freedesktop.DBus.Error.UnknownObject":    ErrGone,
		"org.freedesktop.DBus.Error.UnknownInterface": ErrUnavailable,
	} {
		err := fmt.Errorf("wrapped: %w", convert(dbus.Error{Name: name}))
		cause, _ := errors.AsType[*Error](err)
		if !errors.Is(err, want) || errors.Is(err, ErrBusy) || cause.Reason != string(want) {
			t.Errorf("%s gives %+v, want %s", name, cause, want)
		}
	}
}

func TestControlErrorHasTheState(t *testing.T) {
	err := Monitor{ControlState: "no-answer", ControlAdvice: "Look in its menu."}.ControlError()
	if !errors.Is(err, StateNoAnswer) || !errors.Is(err, ErrUnavailable) || errors.Is(err, StateBusy) || err.Error() != "Look in its menu." {
		t.Errorf("got %#v", err)
	}
	if err := (Monitor{ControlState: "ready"}).ControlError(); err != nil {
		t.Errorf("a ready monitor gives %v", err)
	}
}
