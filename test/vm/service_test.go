//go:build vm

package vm

import (
	"fmt"
	"testing"
)

func TestAnyUserActivatesTheService(t *testing.T) {
	r := newRig(t)
	r.plug("DP-1", "office")
	r.expectOutput("setpriv --reuid nobody --regid nogroup --clear-groups edidctl list", "EDD Office 24")
	r.expectOutput("journalctl --sync; journalctl --output verbose _SYSTEMD_UNIT=edidd.service EDIDD_SOURCE=ddc", "EDIDD_CONNECTOR=card0-DP-1")
}

func TestConfinement(t *testing.T) {
	r := newRig(t)
	r.run("systemctl start edidd")
	r.expectOutput("ps -o user= -p "+r.pid()+"; grep -E 'CapBnd|NoNewPrivs|Seccomp:' /proc/"+r.pid()+"/status",
		"edidd", "CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2")
	t.Log(r.run("systemd-analyze security --threshold 15 edidd >/tmp/security; tail -n 1 /tmp/security"))
}

func TestAccessToBuses(t *testing.T) {
	r := newRig(t)
	r.run("udevadm trigger --settle --subsystem-match i2c-dev") // with the rules of i2c-tools and ddcutil
	for _, tt := range []struct {
		adapter, identity string
		may               bool
	}{
		{"bench ddc 1", "--reuid edidd --regid edidd", true},
		{"bench ddc 1", "--reuid nobody --regid i2c", true},
		{"bench ddc 1", "--reuid nobody --regid nogroup", false},
		{"SMBus", "--reuid edidd --regid edidd", false},
		{"AMDGPU SMU", "--reuid edidd --regid edidd", false},
	} {
		node := r.run(`basename $(dirname $(grep -l '^%s' /sys/class/i2c-dev/*/name))`, tt.adapter)
		if _, err := shell(fmt.Sprintf("setpriv %s --clear-groups test -w /dev/%s", tt.identity, node)); (err == nil) != tt.may {
			t.Errorf("%s with %s: %v", tt.adapter, tt.identity, err)
		}
	}
}
