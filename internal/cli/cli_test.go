package cli_test

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/edidd/edidd/internal/cli"
	"github.com/edidd/edidd/internal/daemon"
	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/internal/sim/testbus"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"edidctl": cli.Main})
}

// TestScripts runs testdata/*.txtar, each with a bus of its own. They can use:
//
//	daemon                       start the service on the demo's machine
//	plug CONNECTOR [SAMPLE]      attach a monitor, or without a sample detach it
//	setting CONNECTOR CODE VALUE check the monitor's true state
//	sample NAME FILE             write a sample's EDID
//	await FILE PATTERN           wait until a file matches
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			bus := testbus.Start(t)
			env.Values["bus"] = bus
			env.Setenv("DBUS_SYSTEM_BUS_ADDRESS", bus.Address)
			env.Setenv("DBUS_SESSION_BUS_ADDRESS", bus.Address)
			env.Setenv("HOME", env.WorkDir)
			examples, err := filepath.Abs("../../pkg/edid/testdata")
			env.Setenv("EXAMPLES", examples)
			if err == nil {
				env.Values["machine"], err = daemon.DemoMachine(t.TempDir())
			}
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"daemon": startDaemon, "plug": plug, "setting": checkSetting,
			"sample": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(os.WriteFile(ts.MkAbs(args[1]), sample(ts, args[0]), 0o600))
			},
			"await": func(ts *testscript.TestScript, _ bool, args []string) {
				testbus.Eventually(t, func() error {
					if text, _ := os.ReadFile(ts.MkAbs(args[0])); !regexp.MustCompile(args[1]).Match(text) {
						return fmt.Errorf("%s lacks %s:\n%s", args[0], args[1], text)
					}
					return nil
				})
			},
		},
	})
}

func sample(ts *testscript.TestScript, name string) []byte {
	if name == "hostile" {
		return edidgen.Display{}.EDID(edidgen.LSExt(edidgen.StringTable{Model: "<script>&\x1b[2J"}))
	}
	edid, err := sim.Sample(name)
	ts.Check(err)
	return edid
}

func startDaemon(ts *testscript.TestScript, _ bool, _ []string) {
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 2)
	go func() {
		ended <- daemon.Run(ctx, daemon.Options{
			Machine: daemon.Simulated(ts.Value("machine").(*sim.Machine)), Connect: ts.Value("bus").(*testbus.Bus).Dial,
			ConfigFile: ts.MkAbs("edidd.toml"), Log: slog.New(slog.DiscardHandler),
			Ready: func(context.Context, func(context.Context) error) { ended <- nil },
		})
	}()
	ts.Check(<-ended)
	ts.Defer(func() { cancel(); ts.Check(<-ended) })
}

func port(ts *testscript.TestScript, name string) *sim.Port {
	p, err := ts.Value("machine").(*sim.Machine).Port(name)
	ts.Check(err)
	return p
}

func plug(ts *testscript.TestScript, _ bool, args []string) {
	if len(args) == 1 {
		port(ts, args[0]).Unplug()
		return
	}
	m := sim.NewMonitor(sample(ts, args[1]))
	m.SetFaults(sim.Faults{NoControl: len(args) > 2})
	port(ts, args[0]).Plug(m)
}

func checkSetting(ts *testscript.TestScript, _ bool, args []string) {
	code, err := strconv.ParseUint(args[1], 0, 8)
	ts.Check(err)
	if got := port(ts, args[0]).Monitor().Setting(byte(code)).Current; fmt.Sprint(got) != args[2] {
		ts.Fatalf("the monitor has %d", got)
	}
}
