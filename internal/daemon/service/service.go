// Package service publishes monitors on D-Bus, and passes callers' requests on.
package service

import (
	"context"
	"log/slog"
	"maps"
	"sync"
	"time"

	"github.com/edidd/edidd/internal/busobj"
	"github.com/edidd/edidd/internal/daemon/discovery"
	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/internal/daemon/polkit"
	"github.com/edidd/edidd/internal/locale"
	"github.com/edidd/edidd/internal/names"
	"github.com/edidd/edidd/internal/version"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/edid/lsext"
)

// managerTimeout is just under that of D-Bus clients.
const managerTimeout = 20 * time.Second

// Options are what the service needs from the rest of the daemon.
type Options struct {
	Server  *busobj.Server
	Vendors *names.Vendors
	Log     *slog.Logger

	Authorize func(ctx context.Context, sender string, action polkit.Action, interactive bool) error
	Rescan    func(context.Context) error
	Announce  func(ctx context.Context, sender, locale string) error
	// Extra holds further interfaces of the root object.
	Extra busobj.Object
}

// Service is a display.Sink. It is safe for concurrent use.
type Service struct {
	options Options
	ctx     context.Context
	callers callers

	mu       sync.Mutex
	locale   string
	resolver names.Resolver
	monitors map[string]*entry
}

// New publishes the Manager. Calls that are under way end with ctx.
func New(ctx context.Context, options Options) *Service {
	s := &Service{
		options: options, ctx: ctx, callers: callers{lines: map[string]*line{}},
		resolver: names.Resolver{Vendors: options.Vendors}, monitors: map[string]*entry{},
	}
	s.SetLocale(locale.Default)
	return s
}

// SetLocale resolves every monitor's names for a valid locale.
func (s *Service) SetLocale(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.locale = name
	s.resolver.Locales, _ = locale.Parse(name)
	s.rename()
}

// SetVeto resolves every monitor's names without the vetoed tables.
func (s *Service) SetVeto(veto lsext.Veto) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.resolver.Veto = veto
	s.rename()
}

func (s *Service) rename() {
	for _, e := range s.monitors {
		s.publish(e)
	}
	root := busobj.Object{client.ManagerInterface: {
		Properties: map[string]any{"Version": version.Version, "Locale": s.locale},
		Methods:    map[string]func(*busobj.Call){"Rescan": s.rescan, "SetLocale": s.announce},
	}}
	maps.Copy(root, s.options.Extra)
	s.options.Server.Put(client.RootPath, root)
}

func (s *Service) rescan(c *busobj.Call) {
	s.inTurn(c, func() func() {
		return func() {
			ctx, cancel := context.WithTimeout(s.ctx, managerTimeout)
			defer cancel()
			finish(c, s.options.Rescan(ctx))
		}
	})
}

func (s *Service) announce(c *busobj.Call) {
	name := c.Args[0].(string)
	if _, err := locale.Parse(name); err != nil {
		c.Fail(busobj.InvalidArgs, "%v", err)
		return
	}
	s.inTurn(c, func() func() {
		err := s.options.Announce(s.ctx, c.Sender, name)
		return func() { finish(c, err) }
	})
}

// Put adds or replaces a monitor.
func (s *Service) Put(info discovery.Info, status display.Status, controller display.Controller) {
	e := newEntry(info)
	e.status, e.controller = status, controller
	s.mu.Lock()
	defer s.mu.Unlock()
	s.monitors[info.ID] = e
	s.publish(e)
}

// Update changes a monitor's controls.
func (s *Service) Update(id string, status display.Status, controller display.Controller) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.monitors[id]
	e.status, e.controller = status, controller
	s.publish(e)
}

// Remove withdraws a monitor.
func (s *Service) Remove(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.monitors, id)
	s.options.Server.Put(client.Path(id), nil)
}

// Announce signals a write.
func (s *Service) Announce(id string, event display.Event) {
	if !event.NotApplied {
		s.options.Server.Emit(client.Path(id), client.ControlInterface+".Written", byte(event.Code), event.Value)
		return
	}
	s.options.Log.Warn("The monitor did not apply a value", "monitor", id, "feature", event.Code.String(), "wanted", event.Wanted, "actual", event.Value)
	s.options.Server.Emit(client.Path(id), client.ControlInterface+".NotApplied", byte(event.Code), event.Wanted, event.Value)
}

func (s *Service) publish(e *entry) {
	object := busobj.Object{client.MonitorInterface: e.monitorInterface(s)}
	if e.status.State == display.Ready {
		object[client.ControlInterface] = s.controlInterface(e)
	}
	s.options.Server.Put(client.Path(e.info.ID), object)
}
