package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"github.com/edidd/edidd/internal/cli/profile"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/mccs"
)

// profileCommand makes a command that works on a file and on all monitors, or the one named.
func (a *app) profileCommand(use, short string, work func(context.Context, session, string, []client.Monitor) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: use + " [FILE]", Short: short, Args: cobra.MaximumNArgs(1),
		Long: short + ".\n\nThe FILE is ~/.config/edidd/settings.json unless one is named. It holds brightness, contrast,\nvolume, sharpness and colour, but neither input nor power.",
		RunE: run(a.connected(func(ctx context.Context, s session, args []string) error {
			path, err := profile.DefaultPath()
			if len(args) == 1 {
				path = args[0]
			} else if err != nil {
				return err
			}
			targets, err := s.targets(ctx, a.monitor, a.monitor == "")
			if err != nil {
				return err
			}
			return work(ctx, s, path, targets)
		})),
	}
	cmd.Flags().StringVarP(&a.monitor, "monitor", "m", "", "only this monitor, by connector, Id or part of its name")
	return cmd
}

// saveCommand keeps what the file has on other monitors.
func (a *app) saveCommand() *cobra.Command {
	return a.profileCommand("save", "Save monitors' settings to a file", func(ctx context.Context, s session, path string, targets []client.Monitor) error {
		p, err := profile.Load(path)
		if errors.Is(err, fs.ErrNotExist) {
			p = profile.New()
		} else if err != nil {
			return fmt.Errorf("%w; it is left as it is", err)
		}
		values := make([]map[string]uint16, len(targets))
		failed := a.forEach(targets, func(i int, m client.Monitor) (err error) {
			values[i], err = s.readSettings(ctx, m)
			return err
		})
		for i, m := range targets {
			if values[i] != nil {
				p.Monitors[m.ID] = profile.Monitor{Name: m.DisplayName, Settings: values[i]}
			}
		}
		if err := p.Save(path); err != nil {
			return err
		}
		a.printOutcome("saved", path, targets, values)
		return failed
	})
}

// readSettings reads only what the monitor lists, since some answer for any feature.
func (s session) readSettings(ctx context.Context, m client.Monitor) (map[string]uint16, error) {
	text, _ := s.Capabilities(ctx, m.ID, false) // without them, the levels are tried
	listed := mccs.ParseCapabilities([]byte(text)).Features
	values := map[string]uint16{}
	for _, name := range profile.Features {
		code, _ := mccs.ParseCode(name)
		if _, ok := listed[code]; !ok && code != mccs.Brightness && code != mccs.Contrast {
			continue
		}
		value, usable, err := s.readSetting(ctx, m, code)
		if err != nil {
			return nil, err
		} else if usable {
			values[name] = value
		}
	}
	return values, nil
}

func (s session) readSetting(ctx context.Context, m client.Monitor, code mccs.Code) (value uint16, usable bool, err error) {
	current, maximum, err := s.GetVCP(ctx, m.ID, byte(code))
	if hasReason(err, "Unsupported") {
		return 0, false, nil
	} else if err != nil {
		return 0, false, fmt.Errorf("%s: %w", code, err)
	}
	if feature, _ := code.Feature(); feature.Kind == mccs.NonContinuous {
		return current & 0xff, true, nil
	}
	return current, maximum > 0 && current <= maximum, nil
}

func (a *app) restoreCommand() *cobra.Command {
	return a.profileCommand("restore", "Set monitors as they were saved", func(ctx context.Context, s session, path string, targets []client.Monitor) error {
		p, err := profile.Load(path)
		if err != nil {
			return err
		}
		names := titles(targets)
		if targets = slices.DeleteFunc(targets, func(m client.Monitor) bool { return p.Monitors[m.ID].Settings == nil }); len(targets) == 0 {
			return fmt.Errorf("%s has no settings for %s", path, names)
		}
		values := make([]map[string]uint16, len(targets))
		err = a.forEach(targets, func(i int, m client.Monitor) (err error) {
			if err = s.writeSettings(ctx, m, p.Monitors[m.ID].Settings); err == nil {
				values[i] = p.Monitors[m.ID].Settings
			}
			return err
		})
		a.printOutcome("restored", path, targets, values)
		return err
	})
}

// writeSettings writes only what differs, and goes on after a value that the monitor will not take.
func (s session) writeSettings(ctx context.Context, m client.Monitor, values map[string]uint16) (problems error) {
	for _, name := range profile.Features {
		wanted, saved := values[name]
		if !saved {
			continue
		}
		code, _ := mccs.ParseCode(name)
		current, _, err := s.readSetting(ctx, m, code)
		if err == nil && current != wanted {
			err = s.SetVCP(ctx, m.ID, byte(code), wanted, true)
		}
		if problems = errors.Join(problems, err); err != nil && !hasReason(err, "NotApplied") {
			break
		}
	}
	return problems
}

// printOutcome lists the monitors that have values.
func (a *app) printOutcome(verb, path string, targets []client.Monitor, values []map[string]uint16) {
	for i, m := range targets {
		if values[i] != nil && a.json {
			_ = a.printJSON(map[string]any{"monitor": m.ID, "file": path, "settings": values[i]}) // a closed pipe ends the process
		} else if values[i] != nil {
			fmt.Fprintf(a.out, "%s: %d settings %s (%s)\n", title(m), len(values[i]), verb, safe(path))
		}
	}
}
