package ddcservice

import (
	"errors"
	"slices"

	"github.com/edidd/edidd/internal/busobj"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/mccs"
)

// work is a method of one display. It returns the results before the status.
type work func(c *busobj.Call, d display) ([]any, error)

func flagsOf(c *busobj.Call) uint32 { return c.Args[len(c.Args)-1].(uint32) }

func (s *Service) methods() map[string]func(*busobj.Call) {
	return map[string]func(*busobj.Call){
		"Detect": s.detect(true), "ListDetected": s.detect(false),
		"SetVcp": s.write, "SetVcpWithContext": s.write,
		"GetVcp":                  s.onDisplay(s.getVCP, uint16(0), uint16(0), ""),
		"GetMultipleVcp":          s.onDisplay(s.getMultiple, []reading{}),
		"GetVcpMetadata":          s.onDisplay(getMetadata, "", "", false, false, false, false, false),
		"GetCapabilitiesString":   s.onDisplay(s.getCapabilities, ""),
		"GetCapabilitiesMetadata": s.onDisplay(s.getCapabilitiesMetadata, metadata("", "")...),
		"GetDisplayState":         s.onDisplay(s.getState),
		"GetSleepMultiplier":      s.onDisplay(s.getMultiplier, 0.0),
		"SetSleepMultiplier":      s.onDisplay(s.setMultiplier),
		"Restart": func(c *busobj.Call) {
			c.Reply(status(nil)...)
			s.reset()
			s.announce()
		},
	}
}

func (s *Service) detect(rescan bool) func(*busobj.Call) {
	return func(c *busobj.Call) {
		c.Go(func() {
			if rescan {
				_ = s.daemon.Rescan(s.ctx) // the list is right without it, and reports a missing service
			}
			entries, err := s.list(flagsOf(c))
			c.Reply(append([]any{int32(len(entries)), entries}, status(err)...)...)
		})
	}
}

// onDisplay replies with blank as the results if there is no such display.
func (s *Service) onDisplay(do work, blank ...any) func(*busobj.Call) {
	return func(c *busobj.Call) { c.Go(func() { s.answer(c, do, blank) }) }
}

func (s *Service) answer(c *busobj.Call, do work, results []any) {
	d, err := s.choose(c.Args[0].(int32), c.Args[1].(string), flagsOf(c))
	if err == nil {
		results, err = do(c, d)
	}
	c.Reply(slices.Concat(results, status(err))...)
}

// write keeps the order of the calls, so that a slider ends on its last value.
func (s *Service) write(c *busobj.Call) {
	s.mu.Lock()
	defer s.mu.Unlock()
	previous, done := s.lastWrite, make(chan struct{})
	s.lastWrite = done
	c.Go(func() {
		defer close(done)
		<-previous
		s.answer(c, s.setVCP, nil)
	})
}

func (s *Service) setVCP(c *busobj.Call, d display) ([]any, error) {
	code, value := c.Args[2].(byte), c.Args[3].(uint16)
	context, _ := c.Args[4].(string) // SetVcp has its flags there
	err := s.daemon.SetVCP(s.ctx, d.ID, code, value, flagsOf(c)&noVerify == 0)
	if err == nil {
		s.server.Emit(path, iface+".VcpValueChanged", c.Args[0], c.Args[1], code, value, c.Sender, context, uint32(0))
	}
	return nil, err
}

func (s *Service) getVCP(c *busobj.Call, d display) ([]any, error) {
	r, err := s.read(d, c.Args[2].(byte), flagsOf(c))
	return []any{r.Current, r.Maximum, r.Text}, err
}

// getMultiple has the status of the last code.
func (s *Service) getMultiple(c *busobj.Call, d display) (_ []any, err error) {
	readings := []reading{}
	for _, code := range c.Args[2].([]byte) {
		var r reading
		if r, err = s.read(d, code, flagsOf(c)); err == nil {
			readings = append(readings, r)
		}
	}
	return []any{readings}, err
}

func getMetadata(c *busobj.Call, _ display) ([]any, error) {
	f := describe(mccs.Code(c.Args[2].(byte)))
	return []any{f.name, f.description, f.access == mccs.ReadOnly, f.access == mccs.WriteOnly, f.access == mccs.ReadWrite, f.complex, f.continuous}, nil
}

func (s *Service) getCapabilities(_ *busobj.Call, d display) ([]any, error) {
	raw, err := s.daemon.Capabilities(s.ctx, d.ID, false)
	return []any{raw}, err
}

func (s *Service) getCapabilitiesMetadata(_ *busobj.Call, d display) ([]any, error) {
	raw, err := s.daemon.Capabilities(s.ctx, d.ID, false)
	return metadata(d.entry().Model, raw), err
}

// getState finds a display asleep as a read does, which then sends nothing.
func (s *Service) getState(_ *busobj.Call, d display) ([]any, error) {
	_, _, err := s.daemon.GetVCP(s.ctx, d.ID, byte(mccs.Brightness))
	if cause, ok := errors.AsType[*client.Error](err); ok && cause.Reason == "Unsupported" {
		return nil, nil
	}
	return nil, err
}

func (s *Service) getMultiplier(_ *busobj.Call, d display) ([]any, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if multiplier, set := s.multipliers[d.ID]; set {
		return []any{multiplier}, nil
	}
	return []any{1.0}, nil
}

func (s *Service) setMultiplier(c *busobj.Call, d display) ([]any, error) {
	multiplier := c.Args[2].(float64)
	if valid := multiplier >= 0 && multiplier <= 10; !valid {
		return nil, &client.Error{Reason: "InvalidValue", Message: "a sleep multiplier is from 0 to 10"}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.multipliers[d.ID] = multiplier
	return nil, nil
}
