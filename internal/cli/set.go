package cli

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/mccs"
)

func (a *app) setCommand() *cobra.Command {
	var all, noVerify bool
	cmd := &cobra.Command{
		Use: "set [MONITOR] FEATURE VALUE", Short: "Change a monitor's setting", Args: cobra.RangeArgs(2, 3),
		Long: "Change a monitor's setting.\n\n" +
			"Brightness, contrast and volume take a percentage, or a step with + or -. Any other FEATURE, by\n" +
			"name or hexadecimal code, takes a value's name or a raw number. Resets need an administrator.",
		Example: "  edidctl set brightness 70\n  edidctl set --all brightness -10\n  edidctl set DP-1 input hdmi-1\n  edidctl set color-preset 6500k",
		RunE: run(func(ctx context.Context, args []string) (err error) {
			if len(args) == 3 {
				if args, err = a.takeMonitor(args); err != nil {
					return err
				}
			}
			write, err := parseChange(strings.ToLower(args[0]), args[1], !noVerify)
			if err != nil {
				return usageError{err}
			}
			return a.controlling(func(ctx context.Context, s session, _ []string) error {
				targets, err := s.targets(ctx, a.monitor, all)
				if err != nil {
					return err
				}
				return a.forEach(targets, func(_ int, m client.Monitor) error {
					if err := write(ctx, s.Client, m.ID); err != nil || !a.json {
						return err
					}
					return a.printJSON(map[string]string{"monitor": m.ID, "connector": m.Connector, "feature": args[0], "value": args[1]})
				})
			})(ctx, nil)
		}),
	}
	a.addTargetFlags(cmd, &all)
	cmd.Flags().BoolVar(&noVerify, "no-verify", false, "do not read a raw value back")
	return cmd
}

type change func(ctx context.Context, c *client.Client, id string) error

func parseChange(feature, value string, verify bool) (change, error) {
	if level, ok := levels[feature]; ok {
		return parseLevel(level, value)
	}
	if feature == "input" {
		return func(ctx context.Context, c *client.Client, id string) error { return c.SetInput(ctx, id, value) }, nil
	}
	code, err := mccs.ParseCode(feature)
	if err != nil {
		return nil, err
	}
	if f, _ := code.Feature(); f.Access == mccs.ReadOnly || f.Kind == mccs.Table {
		return nil, usagef("%s is a %s %s feature, which cannot be set to a value", code, f.Access, f.Kind)
	}
	raw, err := code.ParseValue(value)
	return func(ctx context.Context, c *client.Client, id string) error {
		return c.SetVCP(ctx, id, byte(code), raw, verify)
	}, err
}

func parseLevel(level client.Level, value string) (change, error) {
	n, err := strconv.Atoi(strings.TrimSuffix(value, "%"))
	if err != nil || n < -100 || n > 100 {
		return nil, usagef("%q is neither a percentage from 0 to 100 nor a step such as +10 or -10", value)
	}
	return func(ctx context.Context, c *client.Client, id string) error {
		if value[0] == '+' || value[0] == '-' {
			return c.Step(ctx, id, level, int32(n))
		}
		return c.Set(ctx, id, level, uint32(n))
	}, nil
}
