//go:build vm

package vm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/testbus"
)

// typeAtPrompt runs edidctl in a session and on a terminal of its own, as over
// SSH, and answers polkit's prompt. It returns what the terminal showed.
func (r *rig) typeAtPrompt(arguments, password string) (screen string, err error) {
	ctx, cancel := context.WithTimeout(r.Context(), 90*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, "runuser", "--login", "admin", "--command", "script --quiet --return --command 'edidctl "+arguments+"' /dev/null")
	file, err := os.CreateTemp(r.TempDir(), "screen")
	if err != nil {
		r.Fatal(err)
	}
	defer file.Close()
	cmd.Stdout, cmd.Stderr = file, file
	keyboard, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		r.Fatal("cannot run script", err)
	}
	look := func() string { text, _ := os.ReadFile(file.Name()); return string(text) }
	// The agent throws away what is typed before it has switched the echo off.
	testbus.Eventually(r, func() error {
		if settings, _ := shell("stty -a -F /proc/$(pgrep -n edidctl)/fd/0"); !strings.Contains(look(), "Password:") || !strings.Contains(settings, " -echo ") {
			return fmt.Errorf("no prompt:\n%s", look())
		}
		return nil
	})
	fmt.Fprintln(keyboard, password)
	err = cmd.Wait()
	return look(), err
}

func TestPolkitPromptsThroughATextAgent(t *testing.T) {
	r := newRig(t)
	m := r.plug("DP-1", "office")
	r.run("useradd -m -G sudo admin || true; echo admin:sesame | chpasswd; systemctl start edidd")
	r.awaitSurveyed("DP-1")
	if screen, err := r.typeAtPrompt("set reset-all 1", "wrong"); err == nil || !strings.Contains(screen, "needs an administrator") || m.Activity().Writes != nil {
		t.Errorf("a wrong password gives %v and the writes %v:\n%s", err, m.Activity().Writes, screen)
	}
	screen, err := r.typeAtPrompt("set reset-all 1", "sesame")
	if t.Log("\n" + screen); err != nil || !slices.Equal(m.Activity().Writes, []sim.Write{{Code: 0x04, Value: 1}}) {
		t.Errorf("the right password gives %v and the writes %v", err, m.Activity().Writes)
	}
}
