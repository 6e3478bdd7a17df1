package ddcservice

import (
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/edid"
)

// probeWait bounds the wait for monitors that have just come. Clients give up after 10 s.
const probeWait = 4 * time.Second

// display is a monitor with an EDID.
type display struct {
	client.Monitor
	// number counts the working displays from 1, and is -1 for the others.
	number int32
}

func number(monitors []client.Monitor) (displays []display) {
	var working int32
	for _, m := range monitors {
		if m.Control != nil && len(m.EDID) >= 128 {
			working++
			displays = append(displays, display{m, working})
		} else if len(m.EDID) >= 128 {
			displays = append(displays, display{m, -1})
		}
	}
	return displays
}

func (d display) edidText() string {
	return base64.StdEncoding.EncodeToString(d.EDID[:128])
}

// entry is a display in the list of Detect.
type entry struct {
	Number, USBBus, USBDevice   int32
	Manufacturer, Model, Serial string
	ProductCode                 uint16
	EDID                        string
	BinarySerial                uint32
}

// entry has the base block's own names, whatever the locale: clients file their settings under them.
func (d display) entry() entry {
	e := entry{Number: d.number, USBBus: -1, USBDevice: -1, Manufacturer: d.ManufacturerID, ProductCode: d.ProductCode, EDID: d.edidText()}
	if decoded, err := edid.Parse(d.EDID[:128]); err == nil {
		e.Model, e.Serial, e.BinarySerial = decoded.Name, decoded.Serial, decoded.SerialNumber
	}
	return e
}

// await returns the displays once enough holds of them, or none is being probed.
func (s *Service) await(enough func(display) bool) ([]display, error) {
	for limit := time.After(probeWait); ; {
		s.mu.Lock()
		updated := s.updated
		s.mu.Unlock()
		monitors, err := s.daemon.List(s.ctx)
		displays := number(monitors)
		if slices.ContainsFunc(displays, enough) || !slices.ContainsFunc(displays, func(d display) bool { return d.ControlState == "probing" }) {
			return displays, err
		}
		select {
		case <-updated:
		case <-limit:
			return displays, nil
		}
	}
}

// choose returns the first working display that has the number or the EDID.
func (s *Service) choose(number int32, text string, flags uint32) (display, error) {
	hasEDID := func(d display) bool {
		return d.edidText() == text || flags&edidPrefix != 0 && text != "" && strings.HasPrefix(d.edidText(), text)
	}
	// A number is not final while a display before it is being probed.
	displays, err := s.await(func(d display) bool { return d.number > 0 && hasEDID(d) })
	if err != nil {
		return display{}, err
	}
	if at := slices.IndexFunc(displays, func(d display) bool { return d.number > 0 && (d.number == number || hasEDID(d)) }); at >= 0 {
		return displays[at], nil
	}
	if slices.ContainsFunc(displays, func(d display) bool { return d.ControlState == "asleep" && hasEDID(d) }) {
		return display{}, &client.Error{Reason: "Asleep", Message: "the display is asleep"}
	}
	return display{}, &client.Error{Reason: "Gone", Message: "no working display matches"}
}

func (s *Service) list(flags uint32) ([]entry, error) {
	displays, err := s.await(func(display) bool { return false })
	entries := []entry{}
	for _, d := range displays {
		if d.number > 0 || flags&(detectAll|edidPrefix) != 0 {
			entries = append(entries, d.entry())
		}
	}
	return entries, err
}
