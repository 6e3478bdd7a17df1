package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/edidd/edidd/internal/config"
)

func TestSwitchLinesAreValidAsTheyStand(t *testing.T) {
	const awkward = `"' \u0041 # ü 😀 \`
	known := switchedMonitor{ID: "A", Name: awkward, Arrive: awkward, Inputs: []string{awkward}}
	unknown := switchedMonitor{ID: "B"}
	loadLines := func(monitors ...switchedMonitor) []config.USBSwitch {
		var text bytes.Buffer
		switchLines{Device: "05e3:0610", Serial: awkward, Port: "usb-xhci-hcd.0.auto-1.2", Name: awkward, Monitors: monitors}.print(&text)
		path := filepath.Join(t.TempDir(), "edidd.toml")
		if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		c, err := config.Load(path)
		if err != nil {
			t.Fatalf("%v\n%s", err, &text)
		}
		return c.USBSwitches
	}
	got := loadLines(unknown, known)
	if len(got) != 1 || got[0].Serial != awkward || len(got[0].Monitors) != 1 || got[0].Monitors[0].Arrive != awkward {
		t.Errorf("the lines say %+v", got)
	}
	if got := loadLines(unknown); got != nil {
		t.Errorf("without a known input, the lines say %+v", got)
	}
}

// test/release cannot run this command, which waits for a real switch. Its keys are promised all the same.
func TestSwitchLinesKeepTheirJSONKeys(t *testing.T) {
	got, err := json.Marshal(switchLines{
		Device: "05e3:0610", Serial: "S", Port: "P", Name: "Hub",
		Monitors: []switchedMonitor{{ID: "A", Name: "Office", Arrive: "hdmi-1", Inputs: []string{"hdmi-1"}}},
	})
	const want = `{"device":"05e3:0610","serial":"S","port":"P","name":"Hub",` +
		`"monitors":[{"id":"A","name":"Office","arrive":"hdmi-1","inputs":["hdmi-1"]}]}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}
