package daemon_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/drag"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/client"
	"github.com/edidd/edidd/pkg/mccs"
)

// These run the whole daemon on a real bus against the simulator, in real time.
// Their pauses keep one measurement from running into the next.

func milliseconds(b *testing.B, name string, d time.Duration) {
	b.ReportMetric(float64(d.Microseconds())/1000, name+"-ms")
	b.ReportMetric(0, "ns/op")
}

// withMonitors returns the Ids of n surveyed monitors, four to a card.
func withMonitors(b *testing.B, n int) (r *rig, ids []string, monitors []*sim.Monitor) {
	r = newRig(b)
	for i := range n {
		if i%4 == 0 && i > 0 {
			r.card = r.machine.AddCard(sim.I915)
		}
		monitors = append(monitors, sim.NewMonitor(edidgen.Display{SerialNumber: uint32(100 + i)}.EDID([]byte{2, 3})))
		r.card.AddPort(fmt.Sprint("DP-", i), sim.Aux).Plug(monitors[i])
	}
	r.start()
	for i := range n {
		ids = append(ids, r.await(fmt.Sprint("DP-", i), surveyed).ID)
	}
	return r, ids, monitors
}

func BenchmarkStartToReady(b *testing.B) {
	for _, n := range []int{4, 40} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			r, _, _ := withMonitors(b, n)
			var total time.Duration
			for b.Loop() {
				r.stop()
				start := time.Now()
				r.start()
				total += time.Since(start)
			}
			milliseconds(b, "start", total/time.Duration(b.N))
		})
	}
}

// The wire takes 23.6 ms for the monitor's two blocks.
func BenchmarkPlugToSignal(b *testing.B) {
	r := newRig(b)
	port := r.card.AddPort("DP-1", sim.Aux)
	r.start()
	signals := r.signals()
	next := func(member string) {
		for s := range signals {
			if strings.HasSuffix(s.Name, member) && strings.Contains(fmt.Sprint(s.Body[1]), client.MonitorInterface) {
				return
			}
		}
	}
	var total, worst time.Duration
	for i := uint32(0); b.Loop(); i++ {
		port.Plug(sim.NewMonitor(edidgen.Display{SerialNumber: i}.EDID([]byte{2, 3}))) // its last act is the event
		start := time.Now()
		next("InterfacesAdded")
		total, worst = total+time.Since(start), max(worst, time.Since(start))
		port.Unplug()
		next("InterfacesRemoved")
		time.Sleep(20 * time.Millisecond)
	}
	milliseconds(b, "mean", total/time.Duration(b.N))
	milliseconds(b, "worst", worst)
}

func BenchmarkList(b *testing.B) {
	for _, n := range []int{4, 40} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			r, _, _ := withMonitors(b, n)
			for b.Loop() {
				if _, err := r.client.List(b.Context()); err != nil {
					b.Fatal(err)
				}
			}
			milliseconds(b, "list", b.Elapsed()/time.Duration(b.N))
		})
	}
}

// The protocol takes 42 ms. The monitor here needs all of the specified delay.
// The mean includes the trials of a shorter one, and the gaps for other programs.
func BenchmarkRawRead(b *testing.B) {
	r, ids, monitors := withMonitors(b, 1)
	monitors[0].SetFaults(sim.Faults{ReplyMS: 40})
	var times []time.Duration
	for b.Loop() {
		start := time.Now()
		if _, _, err := r.client.GetVCP(b.Context(), ids[0], 0x10); err != nil {
			b.Fatal(err)
		}
		times = append(times, time.Since(start))
	}
	slices.Sort(times)
	milliseconds(b, "mean", b.Elapsed()/time.Duration(b.N))
	milliseconds(b, "median", times[b.N/2])
}

// Sixty calls a second for two seconds, alone or beside other clients.
func BenchmarkSlider(b *testing.B) {
	for _, beside := range drag.Companies {
		b.Run(string(beside), func(b *testing.B) {
			r, ids, monitors := withMonitors(b, 1)
			drag.Benchmark(b, monitors[0], beside, func() drag.Client {
				object := r.bus.Connect().Object(client.BusName, client.Path(ids[0]))
				methods := map[mccs.Code]string{mccs.Brightness: ".SetBrightness", mccs.Contrast: ".SetContrast"}
				return drag.Client{
					Set: func(code mccs.Code, value uint16) {
						object.Go(client.ControlInterface+methods[code], 0, nil, uint32(value))
					},
					Get: func(code mccs.Code) error {
						return object.Call(client.ControlInterface+".GetVcp", 0, byte(code), map[string]any{}).Err
					},
				}
			})
		})
	}
}

func BenchmarkSetTogether(b *testing.B) {
	for _, n := range []int{1, 4} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			r, ids, _ := withMonitors(b, n)
			for percent := uint32(0); b.Loop(); percent++ {
				var calls sync.WaitGroup
				for _, id := range ids {
					calls.Go(func() {
						if err := r.client.Set(b.Context(), id, client.Brightness, percent%80); err != nil {
							b.Error(err)
						}
					})
				}
				calls.Wait()
			}
			milliseconds(b, "set", b.Elapsed()/time.Duration(b.N))
		})
	}
}
