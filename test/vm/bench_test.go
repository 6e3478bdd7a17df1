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

// Each is a whole command. Emulation is slow, so only the ratios within one boot mean anything.
func BenchmarkBesideDdcutil(b *testing.B) {
	r := withFourMonitors(b)
	r.installOurDdcutil()
	bus := fmt.Sprint(r.awaitSurveyed("HDMI-A-1").I2CBus)
	defer func() { r.decoys = transfers()[len(ports):] }() // ddcutil's search may touch them
	for _, job := range []struct {
		name string
		args func(round int) []string
	}{
		{"detect", func(int) []string { return []string{"detect"} }},
		{"getvcp", func(int) []string { return []string{"getvcp", "10", "--bus", bus} }},
		{"setvcp", func(round int) []string { return []string{"setvcp", "10", fmt.Sprint(round % 100), "--bus", bus} }},
	} {
		for _, program := range []string{"edidd-ddcutil", "ddcutil"} {
			b.Run(job.name+"/"+program, func(b *testing.B) {
				round := 0
				run := func() {
					round++
					cmd := exec.Command(program, job.args(round)...)
					cmd.Env = []string{"HOME=/tmp"}
					if out, err := cmd.CombinedOutput(); err != nil {
						b.Fatalf("%v: %s", err, out)
					}
				}
				run() // once to warm caches, and to start polkit
				for b.Loop() {
					run()
				}
				b.ReportMetric(float64(b.Elapsed()/time.Microsecond)/1000/float64(b.N), "ms")
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}
