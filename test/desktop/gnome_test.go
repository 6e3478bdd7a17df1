//go:build desktop

package desktop

import (
	"fmt"
	"os"
	"regexp"
	"testing"
)

const extension = "edidd@edidd.github.io"

type shell struct {
	*session
	*process
}

func startShell(t *testing.T, language string) shell {
	s := newSession(t)
	s.startHelper()
	t.Setenv("GSETTINGS_BACKEND", "keyfile")
	s.run(`gsettings set org.gnome.shell enabled-extensions "['%s']"; gsettings set org.gnome.shell welcome-dialog-last-shown-version 999
		gsettings set org.gnome.desktop.interface enable-animations false; gsettings set org.gnome.desktop.notifications show-banners false
		dbus-update-activation-environment GSETTINGS_BACKEND`, extension)
	sh := shell{s, s.start("env LANGUAGE=" + language + " gnome-shell --headless --wayland --no-x11 --unsafe-mode --virtual-monitor 1280x800")}
	sh.awaitEval("Main.layoutManager._startingUp", "false")
	probe, err := os.ReadFile("testdata/probe.js")
	if err != nil {
		t.Fatal(err)
	}
	sh.do("%s", probe)
	sh.do("Main.messageTray.hide(); Main.overview.hide(); Main.panel.statusArea.quickSettings.menu.open()")
	return sh
}

func (sh shell) eval(code string) (ok bool, result string) {
	if err := sh.user.Object("org.gnome.Shell", "/org/gnome/Shell").Call("org.gnome.Shell.Eval", 0, code).Store(&ok, &result); err != nil {
		return false, err.Error()
	}
	return ok, result
}

func (sh shell) do(format string, args ...any) {
	sh.Helper()
	if ok, result := sh.eval(fmt.Sprintf(format+"; null", args...)); !ok {
		sh.Fatal(result)
	}
}

func (sh shell) awaitEval(code, pattern string) {
	sh.Helper()
	sh.await(pattern, func() string { _, result := sh.eval(code); return result })
}

// awaitShown waits for texts and sliders in Quick Settings, joined by "|".
func (sh shell) awaitShown(text string) {
	sh.Helper()
	sh.awaitEval("probe.shown()", regexp.QuoteMeta(text))
}

func (sh shell) awaitHidden(text string) {
	sh.Helper()
	sh.awaitEval(fmt.Sprintf("probe.shown().includes(%q)", text), "false")
}

// click clicks at a fraction of an actor's width.
func (sh shell) click(actor string, fraction float64) {
	sh.Helper()
	sh.awaitEval(fmt.Sprintf("probe.point(%s, %v)", actor, fraction), "true")
	sh.do("probe.click()")
}

func (sh shell) capture(name string, x, y, width, height int32) {
	sh.Helper()
	call := sh.user.Object("org.gnome.Shell", "/org/gnome/Shell/Screenshot").
		Call("org.gnome.Shell.Screenshot.ScreenshotArea", 0, x, y, width, height, false, screenshot(name))
	if call.Err != nil {
		sh.Fatal(call.Err)
	}
}

func TestGNOME(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown(japanese + "|80%|EDD Office 24|80%")
	sh.click("probe.after('"+japanese+"')", 0)
	sh.awaitSetting("DP-1", 0x10, 0)
	sh.run("edidctl set DP-1 brightness 62")
	sh.awaitShown(japanese + "|62%")

	sh.do("probe.item(%q).menu.open()", japanese)
	sh.awaitShown("Contrast|75%|Volume|30%|Input|DisplayPort-1|HDMI-1|HDMI-2")
	sh.capture("gnome", 860, 0, 420, 630)
	sh.click("probe.after('Volume')", 1)
	sh.awaitSetting("DP-1", 0x62, 100)
	sh.click("probe.find('HDMI-2')", 0.5)
	sh.awaitSetting("DP-1", 0x60, 0x12)

	sh.do("Main.panel.statusArea.quickSettings.menu.close()")
	sh.simulator("SetSetting", "HDMI-A-1", byte(0x10), uint16(11), uint16(100)) // in the monitor's own menu
	sh.do("Main.panel.statusArea.quickSettings.menu.open()")
	sh.awaitShown("Office 24|11%")
	sh.do("probe.press('Control_L', 'Super_L', 'Down')")
	sh.awaitEval("Main.osdWindowManager._osdWindows[0].visible", "true")
	sh.awaitSetting("HDMI-A-1", 0x10, 6)

	sh.plugMarkup("DP-2")
	sh.awaitShown(markup + "|80%")
	sh.simulator("Unplug", "DP-1")
	sh.awaitHidden(japanese)

	sh.daemon.stop()
	sh.awaitShown("The edidd service is not running")
	sh.awaitHidden("Office")
	sh.startDaemon()
	sh.awaitShown(japanese + "|80%")
	sh.awaitHidden("not running")

	sh.run("gnome-extensions disable %s", extension)
	sh.awaitHidden("Office")
	sh.do("globalThis.before = probe.count()")
	sh.run("gnome-extensions enable %s", extension)
	sh.awaitShown("Office")
	sh.run("gnome-extensions disable %s", extension)
	sh.awaitEval("`${probe.count() - before} ${Main.wm._allowedKeybindings['edidd-brightness-up']}`", `^"0 0"$`)
	sh.forbid(sh.process, `edidd|JS ERROR.*[eE]xtension|(Clutter|St|Gjs|GLib-GObject)-CRITICAL`)
}

func TestGNOMEPreferencesAndTranslation(t *testing.T) {
	sh := startShell(t, "de")
	sh.awaitShown(japanese)
	sh.do("probe.item(%q).menu.open()", japanese)
	sh.awaitShown("Kontrast|75%")
	sh.do("Main.panel.statusArea.quickSettings.menu.close()")

	sh.plugMarkup("DP-2")
	sh.run("gnome-extensions prefs %s", extension)
	sh.awaitEval("global.display.focus_window?.title", `"Monitor Controls"|"Monitors"`)
	sh.await(`^\d{3}`, func() string { // text brings hundreds of shades to an empty page
		sh.capture("gnome-preferences", 300, 110, 680, 616)
		return sh.run("convert %s -crop 500x400+90+90 -format %%k info:", screenshot("gnome-preferences"))
	})
	sh.forbid(sh.bus, `extensions/edidd|JS ERROR|markup`) // the bus has started the window's process
}
