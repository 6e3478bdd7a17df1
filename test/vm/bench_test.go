//go:build vm

package vm

import (
	"fmt"
	"os/exec"
	"slices"
	"testing"
	"time"
)

func withFourMonitors(b *testing.B) *rig {
	r := newRig(b)
	samples := map[string]string{"HDMI-A-1": "office", "HDMI-A-2": "twin", "DP-1": "localized", "DP-2": "gaming"}
	for port, sample := range samples {
		r.plug(port, sample)
	}
	r.run("systemctl start edidd")
	for port := range samples {
		r.awaitSurveyed(port)
	}
	return r
}

// The twenty rounds of `make bench` are a minute.
func BenchmarkIdle(b *testing.B) {
	r := withFourMonitors(b)
	r.awaitClosed()
	before := transfers()
	for b.Loop() {
		time.Sleep(3 * time.Second)
	}
	if r.awaitClosed(); !slices.Equal(transfers(), before) {
		b.Errorf("transfers %v, before %v", transfers(), before)
	}
	b.Logf("after %.0f s:\n%s", b.Elapsed().Seconds(), r.run("grep -E 'VmRSS|Rss' /proc/%s/status", r.pid()))
	b.ReportMetric(0, "ns/op")
}

// Emulation is slow, so only the ratios within one boot mean anything.
func BenchmarkBesideDdcutil(b *testing.B) {
	r := withFourMonitors(b)
	m := r.awaitSurveyed("HDMI-A-1")
	defer func() { r.decoys = transfers()[len(ports):] }() // ddcutil's search may touch them
	ddcutil := func(args ...string) func() error {
		return func() error {
			cmd := exec.Command("ddcutil", args...)
			cmd.Env = []string{"HOME=/tmp"}
			return cmd.Run()
		}
	}
	for _, job := range []struct {
		name string
		run  func() error
	}{
		{"list/edidd", func() error { _, err := r.client.List(b.Context()); return err }},
		{"list/ddcutil", ddcutil("detect")},
		{"read/edidd", func() error { _, _, err := r.client.GetVCP(b.Context(), m.ID, 0x10); return err }},
		{"read/ddcutil", ddcutil("getvcp", "10", "--bus", fmt.Sprint(m.I2CBus))},
	} {
		b.Run(job.name, func(b *testing.B) {
			if err := job.run(); err != nil { // once to warm caches, and to start polkit
				b.Fatal(err)
			}
			for b.Loop() {
				if err := job.run(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed()/time.Microsecond)/1000/float64(b.N), "ms")
			b.ReportMetric(0, "ns/op")
		})
	}
}
