package service

import (
	"bytes"
	"fmt"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/busobj"
	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/internal/daemon/polkit"
	"github.com/edidd/edidd/pkg/mccs"
)

// request is a call of the Control interface, understood and not yet authorized.
type request struct {
	// action is what it needs. Without one, it is refused for err.
	action polkit.Action
	err    error
	submit func() <-chan display.Result
	// results, if not nil, gives the values to reply with.
	results func(display.Result) []any
}

// guarded is the only way from a call to a monitor.
func (s *Service) guarded(understand func(*busobj.Call) request) func(*busobj.Call) {
	return func(c *busobj.Call) {
		r := understand(c)
		if r.err != nil {
			finish(c, r.err)
			return
		}
		s.inTurn(c, func() func() {
			if err := s.options.Authorize(s.ctx, c.Sender, r.action, c.Interactive); err != nil {
				return func() { finish(c, err) }
			}
			pending := r.submit()
			return func() {
				if result := <-pending; result.Err != nil || r.results == nil {
					finish(c, result.Err)
				} else {
					c.Reply(r.results(result)...)
				}
			}
		})
	}
}

func (s *Service) controlInterface(e *entry) busobj.Interface {
	status, features := e.status, map[byte][]byte{}
	for code, values := range status.Features {
		features[byte(code)] = values
	}
	methods := map[string]func(*busobj.Call){}
	for name, understand := range s.requests(e.info.ID, e.controller) {
		methods[name] = s.guarded(understand)
	}
	return busobj.Interface{Methods: methods, Properties: map[string]any{
		"Brightness": int32(status.Brightness), "Contrast": int32(status.Contrast), "Volume": int32(status.Volume),
		"Input": status.Input, "Inputs": status.Inputs, "Capabilities": printable(status.Capabilities), "Features": features,
		"WriteCount": uint32(status.Writes),
	}}
}

func printable(raw []byte) string {
	text := bytes.Clone(raw)
	for i, b := range text {
		if b < ' ' || b > '~' {
			text[i] = '?'
		}
	}
	return string(text)
}

func (s *Service) requests(id string, m display.Controller) map[string]func(*busobj.Call) request {
	type pending = <-chan display.Result
	write := func(c *busobj.Call, code mccs.Code, value uint16, verify bool, err error) request {
		return request{action: actionToWrite(code, value), err: err, submit: func() pending { return m.Set(c.Sender, code, value, verify) }}
	}
	requests := map[string]func(*busobj.Call) request{
		"SetInput": func(c *busobj.Call) request {
			return request{action: polkit.Control, submit: func() pending { return m.SetInput(c.Sender, c.Args[0].(string)) }}
		},
		"SetPower": func(c *busobj.Call) request {
			state, err := powerState(c.Args[0].(string))
			return write(c, mccs.Power, state, false, err)
		},
		"SetVcp": func(c *busobj.Call) request {
			verify, err := option(c.Args[2], "verify")
			return write(c, mccs.Code(c.Args[0].(byte)), c.Args[1].(uint16), verify, err)
		},
		"Refresh": func(c *busobj.Call) request {
			return request{action: polkit.Read, submit: func() pending { return m.Refresh(c.Sender) }}
		},
		"GetVcp": func(c *busobj.Call) request {
			return request{
				action: polkit.Read, submit: func() pending { return m.Get(c.Sender, mccs.Code(c.Args[0].(byte))) },
				results: func(r display.Result) []any { return []any{r.Current, r.Maximum} },
			}
		},
		"GetCapabilities": func(c *busobj.Call) request {
			reread, err := option(c.Args[0], "reread")
			return request{
				action: polkit.Read, err: err, submit: func() pending { return m.AwaitCapabilities(c.Sender, reread) },
				results: func(display.Result) []any { return []any{s.capabilities(id)} },
			}
		},
	}
	for name, code := range map[string]mccs.Code{"Brightness": mccs.Brightness, "Contrast": mccs.Contrast, "Volume": mccs.Volume} {
		requests["Set"+name] = func(c *busobj.Call) request {
			return request{action: polkit.Control, submit: func() pending { return m.SetLevel(c.Sender, code, c.Args[0].(uint32)) }}
		}
		requests["Step"+name] = func(c *busobj.Call) request {
			return request{action: polkit.Control, submit: func() pending { return m.StepLevel(c.Sender, code, c.Args[0].(int32)) }}
		}
	}
	return requests
}

func (s *Service) capabilities(id string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e := s.monitors[id]; e != nil {
		return printable(e.status.Capabilities)
	}
	return ""
}

// option reads a boolean option. Unknown ones are ignored, for clients of later releases.
func option(options any, name string) (bool, error) {
	value, given := options.(map[string]dbus.Variant)[name]
	on, ok := value.Value().(bool)
	if given && !ok {
		return false, fmt.Errorf("%w: the option %q takes a boolean", display.ErrInvalid, name)
	}
	return on, nil
}

func powerState(name string) (uint16, error) {
	value, err := mccs.Power.ParseValue(name)
	if _, named := mccs.Power.ValueName(byte(value)); err != nil || !named || value > 0xff {
		return 0, fmt.Errorf("%w: %.40q is not one of on, standby, suspend, off and hard-off", display.ErrInvalid, name)
	}
	return value, nil
}

// actionToWrite allows as everyday only what the monitor's menu can undo as
// easily. Everything else needs an administrator.
func actionToWrite(code mccs.Code, value uint16) polkit.Action {
	switch code.String() {
	case "brightness", "contrast", "volume", "input", "backlight", "white-backlight", "sharpness", "saturation", "hue",
		"color-preset", "color-temperature", "picture-mode", "red-gain", "green-gain", "blue-gain", "treble", "bass", "balance":
		return polkit.Control
	case "mute": // its high byte blanks the picture
		if value == 1 || value == 2 {
			return polkit.Control
		}
	case "power":
		if value >= 1 && value <= 4 {
			return polkit.Control
		}
	}
	return polkit.Administer
}
