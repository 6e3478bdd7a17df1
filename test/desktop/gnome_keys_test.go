//go:build desktop

package desktop

import (
	"sync/atomic"
	"testing"

	"github.com/godbus/dbus/v5"

	"github.com/edidd/edidd/internal/sim/testbus"
)

// These press KEY_BRIGHTNESSUP and KEY_BRIGHTNESSDOWN.
const (
	pressBrighter = "probe.pressCode(225)"
	pressDarker   = "probe.pressCode(224)"
)

// panelPower stands in for gsd-power, which gsd-media-keys asks to step the panel's backlight.
type panelPower struct{ steps atomic.Int32 }

func (p *panelPower) StepUp() (int32, string, *dbus.Error) {
	p.steps.Add(1)
	return 50, "eDP-1", nil
}

// startMediaKeys starts the real gsd-media-keys, and waits until it has grabbed the brightness keys.
func (sh shell) startMediaKeys() *panelPower {
	power := &panelPower{}
	if err := sh.user.Export(power, "/org/gnome/SettingsDaemon/Power", "org.gnome.SettingsDaemon.Power.Screen"); err != nil {
		sh.Fatal(err)
	}
	if _, err := sh.user.RequestName("org.gnome.SettingsDaemon.Power", 0); err != nil {
		sh.Fatal(err)
	}
	sh.start("/usr/libexec/gsd-media-keys")
	sh.awaitEval("global.display.get_keybinding_action(233, 0) > 0", "true")
	return power
}

func (sh shell) setExtensionSetting(key, value string) {
	sh.Helper()
	sh.do("Main.extensionManager.lookup(%q).stateObj.getSettings().set_string(%q, %q)", extension, key, value)
}

func TestGNOMEOrdinaryKeys(t *testing.T) {
	sh := startShell(t, "en", "--virtual-monitor 800x600")
	power := sh.startMediaKeys()
	sh.awaitShown(japanese + "|80%|EDD Office 24|80%")
	sh.do("Main.panel.statusArea.quickSettings.menu.close()")

	sh.do(pressBrighter)
	sh.awaitEval("probe.levels()", `85%\|85%`)
	sh.awaitEval("Boolean(Main.osdWindowManager._osdWindows[0]._icon.get_first_child()?.content)", "true")
	sh.capture("gnome-level", 480, 668, 320, 90)
	sh.awaitSetting("DP-1", 0x10, 85)
	sh.awaitSetting("HDMI-A-1", 0x10, 85)

	// A headless shell has neither real connectors nor a panel, so mutter's answers about them are made up.
	sh.do(`globalThis.manager = global.backend.get_monitor_manager()
		manager.get_monitor_for_connector = name => ['DP-1', 'HDMI-1'].indexOf(name)`)
	sh.setExtensionSetting("key-target", "pointer")
	sh.awaitEval("probe.moveTo(1500, 300); global.display.get_current_monitor()", "1")
	sh.do("Main.osdWindowManager.hideAll()")
	sh.do(pressDarker)
	sh.awaitEval("probe.levels()", `-\|80%`)
	sh.awaitSetting("HDMI-A-1", 0x10, 80)
	sh.awaitSetting("DP-1", 0x10, 85)

	// With a panel the key is GNOME's, and the first press that it sees.
	sh.do("manager.get_is_builtin_display_on = () => true")
	sh.do(pressBrighter)
	testbus.Await(t, "the panel's steps", 1, power.steps.Load)
	sh.do("manager.get_is_builtin_display_on = () => false")
	sh.do(pressDarker)
	sh.awaitSetting("HDMI-A-1", 0x10, 75)

	sh.run("gnome-extensions disable %s", extension)
	sh.awaitEval("Main.wm._allowedKeybindings['edidd-brightness-up']", "^0$")
	sh.do(pressBrighter)
	testbus.Await(t, "the panel's steps", 2, power.steps.Load)
	sh.awaitSetting("HDMI-A-1", 0x10, 75)
	sh.forbid(sh.process, shellErrors)
}

// From GNOME 49 the shell binds the keys. This gives the shell under test bindings of the same names.
func TestGNOMEOrdinaryKeysBoundByTheShell(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown("Office")
	sh.run("gnome-extensions disable %s", extension)
	sh.awaitHidden("Office")
	sh.do(`const keys = new imports.gi.Gio.Settings({schema_id: 'org.gnome.settings-daemon.plugins.media-keys'})
		for (const [name, key] of [['screen-brightness-up', 'XF86MonBrightnessUp'], ['screen-brightness-down', 'XF86MonBrightnessDown']]) {
			keys.set_strv(name, [key])
			Main.wm.addKeybinding(name, keys, 0, imports.gi.Shell.ActionMode.ALL, () => {})
		}`)
	sh.awaitEval("global.display.get_keybinding_action(232, 0) > 0", "true")
	sh.run("gnome-extensions enable %s", extension)
	sh.awaitShown(japanese + "|80%|EDD Office 24|80%")
	sh.do(pressDarker)
	sh.awaitEval("probe.levels()", "75%")
	sh.awaitSetting("DP-1", 0x10, 75)

	sh.run("gnome-extensions disable %s", extension)
	sh.awaitHidden("Office")
	sh.awaitEval("global.display.get_keybinding_action(232, 0) > 0", "true")
	sh.forbid(sh.process, shellErrors)
}
