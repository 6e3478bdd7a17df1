//go:build vm

package vm

import (
	"testing"

	"github.com/edidd/edidd/pkg/client"
)

func TestLocaleFollowsTheUserAtTheSeat(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "localized")
	awaitModel := func(model string) {
		t.Helper()
		r.await("DP-1", func(m client.Monitor) bool { return m.Model == model })
	}
	r.run("systemctl start edidd")
	awaitModel("Studio 27")
	account := "/org/freedesktop/Accounts/User" + r.run("id -u tester")
	setLanguage := func(name string) {
		r.run(`busctl call org.freedesktop.Accounts /org/freedesktop/Accounts org.freedesktop.Accounts FindUserByName s tester
			busctl call org.freedesktop.Accounts %s org.freedesktop.Accounts.User SetLanguage s '%s'`, account, name)
	}
	setLanguage("de_DE.UTF-8")
	defer setLanguage("en_US.UTF-8")

	r.run(atTheSeat + "sleep infinity")
	defer r.run("loginctl terminate-user tester || true")
	awaitModel("Atelier 27")
	setLanguage("ja_JP.UTF-8")
	awaitModel("スタジオ 27")

	r.run(`systemd-run --uid tester -E LANGUAGE=de -E LANG=de_DE.UTF-8 --unit announcer dbus-run-session edidd-session`)
	awaitModel("Atelier 27")
	r.run("systemctl stop announcer")
	awaitModel("スタジオ 27")

	// Another console has no session, so nobody is at the seat.
	const switchTo = "busctl call org.freedesktop.login1 /org/freedesktop/login1/seat/seat0 org.freedesktop.login1.Seat SwitchTo u "
	r.run(switchTo + "9")
	awaitModel("Studio 27")
	r.run(switchTo + "1")
	awaitModel("スタジオ 27")
}
