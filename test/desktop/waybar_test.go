//go:build desktop

package desktop

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/internal/sim/testbus"
)

// sway is a session in a headless Sway, set up as the manual says.
type sway struct {
	*session
	mouse mouse
}

const (
	// The bar has a module of fixed text too, to tell an empty bar from one that is not there.
	barConfig = `{"height": 30, "modules-left": ["custom/fixed"], "custom/fixed": {"format": "Sway", "tooltip": false},
		"modules-right": ["custom/monitors"], %s}`
	barStyle = `* { font-family: "DejaVu Sans"; font-size: 14px; } label { padding: 0 10px; }
		window#waybar, tooltip { background: %s; } label, tooltip label { color: %s; text-shadow: none; }`
	emptyBar = `^Sway\n$`
)

func startSway(t *testing.T) sway {
	s := sway{session: newSession(t)}
	config := s.write("sway.conf", "xwayland disable\nswaybg_command -\noutput * resolution 440x130\n"+s.fromManual("sway"))
	t.Setenv("SWAYSOCK", s.home+"/sway.sock")
	t.Setenv("WAYLAND_DISPLAY", "wayland-1") // the first that Sway tries
	s.start("env -u WAYLAND_DISPLAY WLR_BACKENDS=headless WLR_RENDERER=pixman sway --config " + config)
	s.awaitOutput("swaymsg -t get_outputs", "HEADLESS-1")
	s.mouse = plugMouse(t)
	return s
}

// fromManual returns the lines that the manual gives in a block of that language.
func (s sway) fromManual(language string) string {
	manual, err := os.ReadFile("/mnt/desktops.md")
	if err != nil {
		s.Fatal(err)
	}
	_, rest, found := strings.Cut(string(manual), "```"+language+"\n")
	if !found {
		s.Fatalf("the manual has no block of %s", language)
	}
	block, _, _ := strings.Cut(rest, "```")
	return block
}

// write makes a file in the home directory, and returns its path.
func (s sway) write(name, text string) string {
	path := filepath.Join(s.home, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		s.Fatal(err)
	}
	return path
}

func (s sway) startBar(background, text string) *process {
	config := s.write("bar.jsonc", fmt.Sprintf(barConfig, s.fromManual("jsonc")))
	style := s.write("bar.css", fmt.Sprintf(barStyle, background, text))
	return s.start("env -u NO_AT_BRIDGE waybar --config " + config + " --style " + style)
}

func (s sway) awaitBar(pattern string) {
	s.Helper()
	s.awaitOutput("python3 /mnt/testdata/bar_text.py", pattern)
}

// pointAtModule returns once the module's tooltip is drawn. GTK cancels a tooltip
// that is about to appear half a second after the last one has gone, and starts
// another only when the pointer moves. So the pointer moves again now and then.
func (s sway) pointAtModule() {
	s.Helper()
	const patience = 2 * time.Second // each move restarts GTK's delay of half a second
	var movedAt time.Time
	testbus.Await(s, "the tooltip's presence", true, func() bool {
		if time.Since(movedAt) > patience {
			s.mouse.moveTo(97, 10)
			s.mouse.moveTo(98, 11)
			movedAt = time.Now()
		}
		return s.showsTooltip()
	})
}

// pointAway returns once the tooltip has gone.
func (s sway) pointAway() {
	s.Helper()
	s.mouse.moveTo(0, 99)
	testbus.Await(s, "the tooltip's presence", false, s.showsTooltip)
}

// showsTooltip compares a strip just below the module with a strip that stays empty.
func (s sway) showsTooltip() bool {
	const strip = "grim -g '340,%d 100x4' -t ppm -"
	return s.run(strip, 50) != s.run(strip, 126)
}

func TestSwayBar(t *testing.T) {
	s := startSway(t)
	bar := s.startBar("black", "white")
	s.awaitBar("☀ 80% 80%")
	s.run("edidctl set DP-1 brightness 62")
	s.awaitBar("☀ 62% 80%")

	s.pointAtModule()
	s.mouse.scroll(wheelUp)
	s.awaitBar("☀ 67% 85%")
	s.mouse.scroll(wheelDown)
	s.awaitBar("☀ 62% 80%")
	s.awaitSetting("DP-1", 0x10, 62)

	s.pointAway()
	s.simulator("Unplug", "DP-1")
	s.simulator("Unplug", "HDMI-A-1")
	s.awaitBar(emptyBar)
	s.plugMarkup("HDMI-A-2")
	s.awaitBar("☀ 80%")
	s.pointAtModule() // broken markup would give no tooltip, and a warning

	s.pointAway()
	s.daemon.stop()
	s.awaitBar(emptyBar)
	s.startDaemon()
	s.awaitBar("☀ 80% 80%")
	s.forbid(bar, `markup|custom/monitors|stopped unexpectedly`)
}

func TestSwayKeys(t *testing.T) {
	s := startSway(t)
	s.run("wtype -k XF86MonBrightnessUp")
	s.awaitSetting("DP-1", 0x10, 85)
	s.awaitSetting("HDMI-A-1", 0x10, 85)
	s.run("wtype -k XF86MonBrightnessDown")
	s.awaitSetting("DP-1", 0x10, 80)
	s.run("wtype -M shift -k XF86AudioMute")
	s.awaitSetting("DP-1", 0x8d, 1)
	s.awaitOutput("dbus-send --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.ListNames", `io\.github\.edidd1\.Session`)
}

// The pictures show the tooltip, with a long name that looks like markup.
func TestSwayBarPictures(t *testing.T) {
	for _, theme := range []struct{ name, background, text string }{{"dark", "#2b303b", "white"}, {"light", "#eff0f1", "black"}} {
		t.Run(theme.name, func(t *testing.T) {
			s := startSway(t)
			s.simulator("PlugEdid", "HDMI-A-1", edidgen.Display{Product: 8}.EDID(edidgen.LSExt(edidgen.StringTable{Model: longMonitor})))
			s.startBar(theme.background, theme.text)
			s.run("edidctl set DP-1 brightness 62")
			s.awaitBar("☀ 62% 80%")
			s.pointAtModule()
			s.run("grim %s", screenshot("waybar-"+theme.name))

			s.pointAway()
			s.simulator("Unplug", "DP-1")
			s.simulator("Unplug", "HDMI-A-1")
			s.awaitBar(emptyBar)
			s.run("grim %s", screenshot("waybar-none-"+theme.name))
		})
	}
}
