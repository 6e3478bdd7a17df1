package usbswitch

import (
	"github.com/edidd/edidd/internal/config"
	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/pkg/mccs"
)

// monitor is one that is connected.
type monitor struct {
	subject config.Subject
	owner   *display.Owner
}

// Before returns a sink that tells the switcher of the monitors, and passes everything on to next.
func (s *Switcher) Before(next display.Sink) display.Sink {
	return sink{Sink: next, switcher: s}
}

type sink struct {
	display.Sink
	switcher *Switcher
}

func (k sink) Put(info discovery.Info, status display.Status, owner *display.Owner) {
	k.Sink.Put(info, status, owner)
	k.switcher.inbox.post(func() { k.switcher.monitors[info.ID] = monitor{subject: info.Subject(), owner: owner} })
}

func (k sink) Remove(id string) {
	k.Sink.Remove(id)
	k.switcher.inbox.post(func() { delete(k.switcher.monitors, id) })
}

func (k sink) Announce(id string, event display.Event) {
	k.Sink.Announce(id, event)
	if event.Code == mccs.Input {
		k.switcher.inbox.post(func() { k.switcher.onInputWritten(id) })
	}
}

// onInputWritten ends the tries for a monitor whose input somebody else has set since the press.
func (s *Switcher) onInputWritten(id string) {
	if _, mayBeOurs := s.requests[id]; mayBeOurs {
		return
	}
	for _, w := range s.wishes {
		if e := w.errands[id]; e != nil {
			s.callOff(id, e)
		}
	}
}
