package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edidd/edidd/internal/cli/profile"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/mccs"
)

// profileCommand makes a command that works on a file and on all monitors, or the one named.
func (a *app) profileCommand(use, short string, work func(ctx context.Context, s session, path string) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: use + " [FILE]", Short: short, Args: cobra.MaximumNArgs(1),
		Long: short + ".\n\nThe FILE is ~/.config/edidd/settings.json unless one is named. It holds brightness, contrast,\nvolume, sharpness and colour, but neither input nor power.",
		RunE: run(a.controlling(func(ctx context.Context, s session, args []string) error {
			if len(args) == 1 {
				return work(ctx, s, args[0])
			}
			path, err := profile.DefaultPath()
			if err != nil {
				return err
			}
			return work(ctx, s, path)
		})),
	}
	cmd.Flags().StringVarP(&a.monitor, "monitor", "m", "", "only this monitor, by connector, Id or part of its name")
	_ = cmd.RegisterFlagCompletionFunc("monitor", completeMonitorFlag) // it fails only for a flag that is not there
	return cmd
}

func (a *app) saveCommand() *cobra.Command {
	return a.profileCommand("save", "Save monitors' settings to a file", a.save)
}

// save keeps what the file has on other monitors, and on features that cannot be read now.
func (a *app) save(ctx context.Context, s session, path string) error {
	targets, err := s.targets(ctx, a.monitor, a.monitor == "")
	if err != nil {
		return err
	}
	before, err := profile.LoadOrNew(path)
	if err != nil {
		return err
	}
	values := make([]profile.Settings, len(targets))
	failed := a.forEach(targets, func(i int, m client.Monitor) (err error) {
		values[i], err = s.readSettings(ctx, m, a.featuresToSave(ctx, s, m, before.SettingsOf(m)))
		return err
	})
	err = profile.Update(path, func(p *profile.Profile) {
		for i, m := range targets {
			if values[i] != nil {
				p.Merge(m, values[i])
			}
		}
	})
	if err != nil {
		return err
	}
	a.printOutcome("saved", path, targets, values)
	return failed
}

// featuresToSave are those that the monitor lists, since an LG 27UD58 answers for
// any feature. Without a list, they are those that were saved before.
func (a *app) featuresToSave(ctx context.Context, s session, m client.Monitor, before profile.Settings) (names []string) {
	text, err := s.Capabilities(ctx, m.ID, false)
	listed := mccs.ParseCapabilities([]byte(text)).Features
	for _, name := range profile.Features {
		code, _ := mccs.ParseCode(name)
		_, isListed := listed[code]
		// A backlight is saved only in the place of brightness. Elsewhere the two may be one setting.
		isListed = isListed && !strings.HasSuffix(name, "backlight")
		_, wasSaved := before[name]
		isLevel := byte(code) == m.CodeOf(client.Brightness) || byte(code) == m.CodeOf(client.Contrast)
		isVolume := byte(code) == m.CodeOf(client.Volume) && m.Control != nil && m.Control.Volume >= 0
		if isListed || wasSaved || isLevel || isVolume {
			names = append(names, name)
		}
	}
	if err != nil && !concernsWholeMonitor(err) {
		a.complain(title(m), fmt.Errorf("its capabilities cannot be read, so only these are tried: %s", strings.Join(names, ", ")))
	}
	return names
}

func (s session) readSettings(ctx context.Context, m client.Monitor, names []string) (profile.Settings, error) {
	values := profile.Settings{}
	for _, name := range names {
		code, _ := mccs.ParseCode(name)
		value, err := s.readSetting(ctx, m, code)
		switch {
		case err == nil:
			values[name] = value
		case !errors.Is(err, client.ErrUnsupported) && !errors.Is(err, errJunk):
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return values, nil
}

var errJunk = errors.New("the monitor reports a value outside its range")

func (s session) readSetting(ctx context.Context, m client.Monitor, code mccs.Code) (uint16, error) {
	current, maximum, err := s.GetCorrectedVCP(ctx, m.ID, byte(code))
	feature, _ := code.Feature()
	switch {
	case err != nil:
		return 0, err
	case feature.Kind == mccs.NonContinuous:
		return current & 0xff, nil
	case maximum == 0 || current > maximum:
		return 0, errJunk
	}
	return current, nil
}

// concernsWholeMonitor reports whether other features would fail in the same way.
func concernsWholeMonitor(err error) bool {
	ofOneFeature := []error{client.ErrUnsupported, client.ErrNotApplied, client.ErrInvalidValue, client.ErrNotReady, client.ErrCorrupt}
	return !slices.ContainsFunc(ofOneFeature, func(reason error) bool { return errors.Is(err, reason) })
}

// printOutcome lists the monitors that have values.
func (a *app) printOutcome(verb, path string, targets []client.Monitor, values []profile.Settings) {
	for i, m := range targets {
		switch {
		case values[i] == nil:
		case a.json:
			_ = a.printJSON(map[string]any{"monitor": m.ID, "file": path, "settings": values[i]}) // a closed pipe ends the process
		default:
			fmt.Fprintf(a.out, "%s: %d settings %s (%s)\n", title(m), len(values[i]), verb, safe(path))
		}
	}
}
