//go:build desktop

package desktop

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/godbus/dbus/v5"
)

const (
	windowErrors = `extensions/edidd|JS ERROR|markup|(Gtk|Adwaita|Gjs|GLib-GObject)-CRITICAL`
	windowArea   = "(({x, y, width, height}) => [x, y, width, height])(global.display.focus_window.get_frame_rect())"
)

// prefs is the settings window. It is read through a probe, and used with the shell's pointer and keyboard.
type prefs struct {
	sh      shell
	service *process
}

func (sh shell) openPrefs() prefs {
	// The service finds its resources by the name of its script.
	sh.run("cp testdata/prefsProbe.js ~/org.gnome.Shell.Extensions")
	p := prefs{sh: sh, service: sh.start("env SHELL_DBUS_PERSIST=1 GSK_RENDERER=cairo gjs -m $HOME/org.gnome.Shell.Extensions")}
	sh.awaitOutput("busctl --user list --acquired", `org\.gnome\.Shell\.Extensions`)
	sh.click("probe.arrow('Manual')", 0.5)
	sh.click("probe.find('Monitor Settings')", 0.5)
	p.awaitShown("Keys")
	return p
}

func (p prefs) eval(code string) string {
	var result string
	probe := p.sh.user.Object("org.gnome.Shell.Extensions", "/test/Probe")
	if err := probe.Call("test.Probe.Eval", dbus.FlagNoAutoStart, code).Store(&result); err != nil {
		return err.Error()
	}
	return result
}

func (p prefs) awaitEval(code, pattern string) {
	p.sh.Helper()
	p.sh.await(pattern, func() string { return p.eval(code) })
}

// awaitShown waits for texts in the focused window, joined by "|".
func (p prefs) awaitShown(text string) {
	p.sh.Helper()
	p.awaitEval("probe.shown()", regexp.QuoteMeta(text))
}

func (p prefs) awaitHidden(text string) {
	p.sh.Helper()
	p.awaitEval(fmt.Sprintf("probe.shown().includes(%q)", text), "false")
}

// click clicks a widget, once it has stopped moving and the window has seen the pointer arrive.
func (p prefs) click(widget string) {
	p.sh.Helper()
	p.sh.await("^true$", func() string {
		var x, y int
		middle := p.eval("probe.middle(" + widget + ")")
		if _, err := fmt.Sscanf(middle, "%d,%d", &x, &y); err != nil {
			return widget + " is at " + middle
		}
		p.sh.do("const [left, top] = %s; probe.moveTo(left + %d, top + %d)", windowArea, x, y)
		return p.eval(fmt.Sprintf("probe.hovered(%s) && String(probe.middle(%[1]s)) === %q", widget, middle))
	})
	p.sh.do("probe.click()")
}

func (p prefs) clickText(text string) {
	p.sh.Helper()
	p.click(fmt.Sprintf("probe.find(%q)", text))
}

// fill replaces the text in the row with a title.
func (p prefs) fill(title, text string) {
	p.sh.Helper()
	field := fmt.Sprintf("probe.beside(%q, 'Text')", title)
	p.click(field)
	p.awaitEval(field+".has_focus", "true")
	p.sh.do("probe.press('Control_L', 'a'); probe.type(%q)", text)
	p.awaitEval(field+".text", "^"+regexp.QuoteMeta(text)+"$")
}

// enter fills the row with a title, and presses Enter.
func (p prefs) enter(title, text string) {
	p.sh.Helper()
	p.fill(title, text)
	p.sh.do("probe.press('Return')")
}

// choose picks a choice from the list of the row with a title.
func (p prefs) choose(title, choice string) {
	p.sh.Helper()
	isOpen := fmt.Sprintf("Boolean(probe.beside(%q, 'Popover'))", title)
	p.clickText(title)
	p.click(fmt.Sprintf("probe.choice(%q, %q)", title, choice))
	p.awaitEval(isOpen, "false")
	p.awaitShown(title + "|" + choice)
}

// capture saves the window in both styles. It has no portal to learn the style from, so the probe sets that.
func (p prefs) capture(name string) {
	p.sh.Helper()
	p.sh.do("probe.moveTo(0, 400)")
	for _, style := range styles {
		p.eval(fmt.Sprintf("probe.setStyle(%q)", style))
		p.sh.captureSettled(name, style, windowArea)
	}
}

func TestGNOMESettingsMakeARule(t *testing.T) {
	sh := startShell(t, "en")
	sh.plugLong()
	sh.awaitShown("All monitors")
	p := sh.openPrefs()
	p.clickText("Automatic")
	p.awaitShown(longMonitor + "|DP-2")

	sh.callSession("SetRule", "", map[string]any{"follow": "panel"})
	p.awaitShown("Follow|The built-in display")
	p.choose("Follow", "The time of day")
	p.enter("Highest brightness", "33")
	p.enter("Lowest brightness", "34")
	p.awaitShown("Highest brightness|34")
	p.click(fmt.Sprintf("probe.beside(%q, 'Switch')", japanese))
	sh.awaitSetting("DP-1", 0x10, 34)
	sh.awaitSetting("DP-2", 0x10, 80)
	p.awaitShown("Now|")
	p.capture("gnome-rules")

	p.clickText("Dim at sunset")
	sh.awaitSession("Day", `"19:00"`)
	p.enter("Dim at", "21:30")
	sh.awaitSession("Day", `"21:30"`)
	p.click("probe.beside('Latitude and longitude, such as 52.5,13.4', 'Text')")
	p.capture("gnome-day")
	p.enter("Dim at", "<b>late")
	p.awaitEval("probe.toast()", "<b>late")
	p.awaitEval("probe.beside('Dim at', 'Text').text", "^21:30$")

	sh.unplugAll()
	p.awaitShown("No monitor can be controlled")
	p.capture("gnome-rules-none")
	sh.helper.stop()
	p.awaitShown("need edidd-session")
	sh.forbid(p.service, windowErrors)
}

func TestGNOMESettingsEditProfilesAndInputs(t *testing.T) {
	sh := startShell(t, "en")
	sh.plugLong()
	sh.awaitShown("All monitors")
	p := sh.openPrefs()
	p.enter("Name for HDMI-1", longInput)
	sh.awaitSession("InputNames", longInput)
	p.awaitShown(longMonitor + "|DP-2")
	p.capture("gnome-monitors")

	p.clickText("Profiles")
	p.clickText("EDD Office 24")
	p.enter("Name", longProfile)
	p.awaitShown("Saved profiles|" + longProfile)
	sh.awaitSession("Profiles", `closed" false false 2`)
	sh.run("edidctl set --all brightness 15")
	p.clickText("Apply")
	sh.awaitSetting("DP-1", 0x10, 80)
	sh.awaitSetting("HDMI-A-1", 0x10, 15)
	p.clickText(longProfile)
	p.clickText("Apply when these monitors are connected")
	sh.awaitSession("Profiles", `closed" false true 2`)
	p.capture("gnome-profiles")
	p.clickText("Delete")
	p.awaitHidden("Saved profiles")

	sh.unplugAll()
	p.awaitShown("No monitor can be controlled")
	p.capture("gnome-profiles-none")
	p.clickText("Monitors")
	p.awaitShown("No monitor is connected")
	p.capture("gnome-monitors-none")
	sh.forbid(p.service, windowErrors)
}

// The keyboard stays with a field while other monitors come, list their inputs, and go.
func TestGNOMESettingsKeepTheFieldBeingTypedIn(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown(japanese + "|80%")
	p := sh.openPrefs()
	p.fill("Name for HDMI-1", "Work")

	sh.plugLong()
	sh.awaitOutput("edidctl show DP-2", "hdmi-2")
	p.awaitShown(longMonitor + "|DP-2")
	// The new monitor is listed by its connector, before those that were there already.
	p.awaitEval("probe.shown()", `(?s)\|DP-1\|.*\|DP-2\|.*\|HDMI-A-1`)
	sh.simulator("Unplug", "HDMI-A-1")
	p.awaitHidden("HDMI-A-1")

	sh.do("probe.type(' laptop'); probe.press('Return')")
	sh.awaitSession("InputNames", `"Work laptop"`)
	sh.forbid(p.service, windowErrors)
}

func TestGNOMESettingsRecordAShortcut(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown(japanese + "|80%")
	p := sh.openPrefs()
	p.clickText("Keys")
	p.clickText("Brighter")
	p.awaitShown("Press the new shortcut")
	p.capture("gnome-recorder")
	sh.do("probe.press('b')") // would get in the way of typing
	sh.do("probe.press('Control_L', 'Alt_L', 'b')")
	p.awaitShown("Brighter|Ctrl+Alt+B")
	p.choose("Keys change", "The one under the pointer")
	p.capture("gnome-keys")

	const keycodeB, controlAndAlt = 56, 4 | 8
	sh.awaitEval(fmt.Sprintf("global.display.get_keybinding_action(%d, %d) > 0", keycodeB, controlAndAlt), "true")
	sh.do("probe.press('Control_L', 'Alt_L', 'b')")
	sh.awaitSetting("DP-1", 0x10, 85)

	p.clickText("Darker")
	p.awaitShown("Press the new shortcut")
	sh.do("probe.press('BackSpace')")
	p.awaitShown("Darker|Disabled")
	p.click("probe.beside('Darker', 'Button')")
	p.awaitHidden("Disabled")
	sh.forbid(p.service, windowErrors)
}
