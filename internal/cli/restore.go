package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/edidd/edidd/internal/cli/profile"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/mccs"
)

func (a *app) restoreCommand() *cobra.Command {
	return a.profileCommand("restore", "Set monitors as they were saved", a.restore)
}

// restore fails if it leaves out any setting of a connected monitor.
func (a *app) restore(ctx context.Context, s session, path string) error {
	p, err := profile.Load(path)
	if err != nil {
		return err
	}
	monitors := s.afterProbing(ctx, a.monitor)
	if a.monitor != "" || len(monitors) == 0 {
		m, err := find(monitors, a.monitor)
		if err != nil {
			return err
		}
		monitors = []client.Monitor{m}
	}
	targets := slices.DeleteFunc(slices.Clone(monitors), func(m client.Monitor) bool { return p.SettingsOf(m) == nil })
	if len(targets) == 0 {
		return fmt.Errorf("%s has no settings for %s", path, titles(monitors))
	}
	restored := make([]profile.Settings, len(targets))
	err = a.forEach(targets, func(i int, m client.Monitor) error {
		named := a.monitor != "" && m.State().TakesCommands()
		if !named && !safeToRetry(m) {
			return fmt.Errorf("it cannot be controlled. %w", m.ControlError())
		}
		settings := p.SettingsOf(m).ToRestore()
		err := s.writeSettings(ctx, m, settings)
		if err == nil {
			restored[i] = settings
		}
		return err
	})
	a.printOutcome("restored", path, targets, restored)
	return err
}

// writeSettings goes on after a feature that the monitor will not take.
func (s session) writeSettings(ctx context.Context, m client.Monitor, values profile.Settings) (problems error) {
	presetFailed := false
	for _, name := range profile.Features {
		value, saved := values[name]
		// The gains would go to another preset than they were saved from.
		if !saved || presetFailed && profile.IsGain(name) {
			continue
		}
		err := s.writeSetting(ctx, m, name, value)
		if err == nil {
			continue
		}
		problems = errors.Join(problems, fmt.Errorf("%s: %w", name, err))
		if concernsWholeMonitor(err) {
			break
		}
		presetFailed = presetFailed || name == profile.Preset
	}
	return problems
}

// writeSetting spares the monitor a value that it has.
func (s session) writeSetting(ctx context.Context, m client.Monitor, name string, wanted uint16) error {
	code, _ := mccs.ParseCode(name)
	current, err := s.readSetting(ctx, m, code)
	switch {
	case errors.Is(err, errJunk):
	case err != nil:
		return err
	case current == wanted:
		return nil
	}
	return s.SetVCP(ctx, m.ID, byte(code), wanted, true)
}
