package rules

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edidd/edidd/pkg/client"
)

func fileWith(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), FileName)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func textOf(path string) string {
	data, _ := os.ReadFile(path)
	return string(data)
}

var monitorA = client.Monitor{ID: "A"}

func followDay(e *Editor) error {
	return e.SetRule(monitorA, Rule{Enabled: true, Follow: Day, Lowest: 5, Highest: 60})
}

// Files of this format have to open in every later release.
func TestFormat1(t *testing.T) {
	f, err := Load(fileWith(t, `version = 1
[day]
morning = "6:30"
place = "52.5,13.4"
[monitor.A]
follow = "light"
[monitor.B]
enabled = false
follow = "panel"
highest = 5
[inputs.A]
hdmi-1 = "Console"
`))
	want := &File{
		Day:        Schedule{Morning: "6:30", Evening: Sunset, Minutes: 60, Place: "52.5,13.4"},
		Rules:      map[string]Rule{"A": {true, Light, 10, 100}, "B": {false, Panel, 5, 5}},
		InputNames: map[string]map[string]string{"A": {"hdmi-1": "Console"}},
	}
	if err != nil || !f.equal(want) {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestABadFileGivesItsLineAndIsNeverOverwritten(t *testing.T) {
	for text, want := range map[string]string{
		"[day]\n":                                                                 ":1: the file has to begin with: version = 1",
		"\nversion = 2\n[moon]\n":                                                 ":2: the file is of a later release",
		"version = 1\n[day\n":                                                     ":2: ",
		"version = 1\n[day]\nmoring = '7'":                                        `:3: unknown key "day.moring"`,
		"version = 1\n[day]\nmorning = '7'":                                       `:3: the morning "7" is neither`,
		"version = 1\n[day]\nmorning = 07:00:00":                                  `:3: "morning" has a date or time where text in quotes belongs`,
		"version = 1\n[monitor.A]\nlowest = '20'":                                 `:3: "lowest" has text where a whole number belongs`,
		"version = 1\n[monitor]\nA = {follow = true}":                             `:3: "A" has true or false where text in quotes belongs`,
		"version = 1\nday.place = 'NaN,0'":                                        `:2: the place "NaN,0" is not`,
		"version = 1\n[day]\nminutes = -1":                                        ":3: minutes is -1",
		"version = 1\n\nmonitor.A.lowest = 1":                                     ":3: the rule needs follow",
		"version = 1\n\n[monitor.A]\n":                                            ":3: the rule needs follow",
		"version = 1\n[monitor.A]\nfollow = 'day'\n[monitor.B]\nfollow = 'lihgt'": `:5: brightness cannot follow "lihgt"; did you mean light`,
		"version = 1\n[monitor.A]\nfollow = 'day'\nlowest = 80\nhighest = 70":     ":4: lowest is 80, which is above",
		"version = 1\n[monitor.A]\nfollow = 'day'\nhighest = 101":                 ":4: highest is 101",
		"version = 1\n[monitor]\nA = {follow = 'day', lowest = -1}":               ":3: lowest is -1",
		"version = 1\n[inputs.A]\nhdmi-1 = \"\\u001b[2J\"":                        `:3: "\x1b[2J" is not printable`,
		"version = 1\n[inputs.A]\nhdmi-1 = 'B\xfcro'":                             ":3: the file is not UTF-8",
	} {
		path := fileWith(t, text)
		if err := Edit(path, followDay); err == nil || !strings.Contains(err.Error(), path+want) || textOf(path) != text {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestEditingKeepsWhatAPersonWrote(t *testing.T) {
	const before = "# B\xfcro\nversion = 1\n\n[monitor.\"A\"] # left\nfollow  = 'panel'  # for now\nenabled = false\n\n# names\n[inputs.A]\nvga-1 = 'Old' # gone\nhdmi-1 = 'Console'"
	const after = "# B\xfcro\nversion = 1\n\n[monitor.\"A\"] # left\nfollow  = \"day\"  # for now\nenabled = true\nlowest = 5\nhighest = 60\n\n# names\n[inputs.A]\nhdmi-1 = \"Console\"\n\"usb c\" = \"a \\\"b\\\" \\\\\"\n"
	for _, newline := range []string{"\n", "\r\n"} {
		path := fileWith(t, strings.ReplaceAll(before, "\n", newline))
		err := Edit(path, func(e *Editor) error {
			return errors.Join(followDay(e), e.SetInputName(monitorA, "vga-1", ""), e.SetInputName(monitorA, "usb c", `a "b" \`))
		})
		if got := textOf(path); err != nil || got != strings.ReplaceAll(after, "\n", newline) {
			t.Errorf("%v:\n%s", err, got)
		}
	}
}

func TestWhatCannotBeEditedIsLeftAlone(t *testing.T) {
	const text = "version = 1\n[monitor]\nA = {follow = 'panel'}\n"
	path := fileWith(t, text)
	if err := Edit(path, followDay); err == nil || !strings.Contains(err.Error(), "inline table") || textOf(path) != text {
		t.Errorf("%v:\n%s", err, textOf(path))
	}
}
