//go:build desktop

package desktop

import (
	"fmt"
	"testing"
)

func TestGNOME(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown(japanese + "|80%|EDD Office 24|80%")
	sh.click("probe.after('"+japanese+"')", 0)
	sh.awaitSetting("DP-1", 0x10, 0)
	sh.run("edidctl set DP-1 brightness 62")
	sh.awaitShown(japanese + "|62%")

	sh.do("probe.item(%q).menu.open()", japanese)
	sh.awaitShown("Contrast|75%|Volume|30%|Mute|Input|DisplayPort-1|HDMI-1|HDMI-2")
	sh.click("probe.after('Volume')", 1)
	sh.awaitSetting("DP-1", 0x62, 100)
	sh.do("probe.press('Left')")
	sh.awaitSetting("DP-1", 0x62, 90)
	sh.click("probe.find('HDMI-2')", 0.5)
	sh.awaitSetting("DP-1", 0x60, 0x12)

	sh.do("Main.panel.statusArea.quickSettings.menu.close()")
	sh.simulator("SetSetting", "HDMI-A-1", byte(0x10), uint16(11), uint16(100)) // in the monitor's own menu
	sh.do("Main.panel.statusArea.quickSettings.menu.open()")
	sh.awaitShown("Office 24|11%")
	sh.do("probe.press('Control_L', 'Super_L', 'Down')")
	sh.awaitEval("Main.osdWindowManager._osdWindows[0].visible", "true")
	sh.awaitSetting("HDMI-A-1", 0x10, 6)

	sh.simulator("Unplug", "DP-1")
	sh.awaitHidden(japanese)
	sh.plugMarkup("DP-2")
	sh.awaitShown(markup + "|80%")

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
	sh.forbid(sh.process, shellErrors)
}

func TestGNOMEFoldsThreeMonitors(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown("Office 24|80%")
	sh.awaitEval("globalThis.width = probe.area()[2]", `^\d{3}$`)
	sh.plugLong()
	sh.awaitShown("All monitors|80%")
	sh.awaitHidden("Office")
	sh.awaitShown("Monitors|Manual")
	sh.captureMenu("gnome-folded")

	sh.click("probe.after('All monitors')", 1)
	for _, connector := range []string{"DP-1", "DP-2", "HDMI-A-1"} {
		sh.awaitSetting(connector, 0x10, 100)
	}
	sh.run("edidctl set DP-2 brightness 40")
	sh.awaitShown("All monitors|80%")
	sh.click("probe.arrow('All monitors')", 0.5)
	sh.awaitShown(longMonitor + "|40%|EDD Office 24|100%")
	sh.captureMenu("gnome-unfolded")

	sh.callSession("SetInputName", sh.monitorID("DP-2"), "hdmi-1", longInput)
	sh.click(fmt.Sprintf("probe.arrow(%q)", "EDD "+longMonitor), 0.5)
	sh.awaitShown("Mute|Input|DisplayPort-1|" + longInput + "|HDMI-2")
	sh.captureMenu("gnome-monitor")
	sh.awaitEval("probe.area()[2] - width", "^0$") // long names do not widen the menu
	sh.click("probe.find('Mute')", 0.5)
	sh.awaitSetting("DP-2", 0x8d, 1)

	sh.do("Main.panel.statusArea.quickSettings.menu.open()")
	sh.unplugAll()
	sh.awaitHidden("monitors")
	sh.awaitHidden("Monitors")
	sh.captureMenu("gnome-none")
	sh.forbid(sh.process, shellErrors)
}

func TestGNOMEProfilesAndAutomaticMode(t *testing.T) {
	sh := startShell(t, "en")
	sh.awaitShown("Monitors|Manual")
	sh.callSession("SaveProfile", "Work", map[string]any{})
	sh.run("edidctl set --all brightness 15")
	sh.callSession("SaveProfile", longProfile, map[string]any{})
	sh.click("probe.arrow('Manual')", 0.5)
	sh.awaitShown("Follow the built-in display|Profiles|" + longProfile + "|Work|Monitor Settings")
	sh.captureMenu("gnome-automatic")
	sh.click("probe.find('Work')", 0.5)
	sh.awaitSetting("DP-1", 0x10, 80)

	sh.callSession("SetRule", "", map[string]any{"lowest": int32(0), "highest": int32(100)})
	sh.do("Main.panel.statusArea.quickSettings.menu.open()")
	sh.click("probe.arrow('Manual')", 0.5)
	sh.click("probe.find('Follow the built-in display')", 0.5)
	sh.awaitSetting("DP-1", 0x10, 40)
	sh.awaitSetting("HDMI-A-1", 0x10, 40)
	sh.do("Main.panel.statusArea.quickSettings.menu.open()")
	sh.awaitShown("Monitors|Automatic")
	sh.click("probe.find('Automatic')", 0.5)
	sh.awaitShown("Monitors|Manual")
	sh.awaitSession("Automatic", "false")

	// Without edidd-session the sliders stay, and the rest returns with it.
	sh.helper.stop()
	sh.awaitHidden("Manual")
	sh.awaitShown("Office 24|40%")
	sh.startHelper()
	sh.awaitShown("Monitors|Manual")
	sh.forbid(sh.process, shellErrors)
}

func TestGNOMETranslation(t *testing.T) {
	sh := startShell(t, "de")
	sh.awaitShown(japanese)
	sh.do("probe.item(%q).menu.open()", japanese)
	sh.awaitShown("Kontrast|75%|Lautstärke|30%|Stumm")
}
