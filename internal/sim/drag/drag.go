// Package drag times a slider in real time, through any interface to the service.
package drag

import (
	"context"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/mccs"
)

// Company is what other clients do during the drag.
type Company string

// The companies.
const (
	Alone          Company = "alone"
	BesideContrast Company = "beside-contrast"
	BesideReaders  Company = "beside-two-readers"
)

// Companies lists them all.
var Companies = []Company{Alone, BesideContrast, BesideReaders}

// Client is one connection. Set does not wait for its reply.
type Client struct {
	Set func(code mccs.Code, value uint16)
	Get func(code mccs.Code) error
}

const (
	interval = time.Second / 60
	// moves make a drag of about two seconds. Each round has one more, up to
	// spread, so that its end meets every phase of the monitor's pauses.
	moves, spread = 115, 10
	lastValue     = 100
	rest          = 500 * time.Millisecond
)

// Benchmark reports the longest time from a drag's last call until the monitor
// has that value.
func Benchmark(b *testing.B, monitor *sim.Monitor, beside Company, connect func() Client) {
	slider, others := connect(), []Client{connect(), connect()}
	var worst time.Duration
	var rate float64
	for round := 0; b.Loop(); round++ {
		time.Sleep(rest)
		ctx, stop := context.WithCancel(b.Context())
		var company sync.WaitGroup
		switch beside {
		case BesideContrast:
			company.Go(func() { move(ctx, others[0], mccs.Contrast, math.MaxInt) })
		case BesideReaders:
			company.Go(func() { read(ctx, b, others[0], mccs.Brightness) })
			company.Go(func() { read(ctx, b, others[1], mccs.Contrast) })
		case Alone:
		}

		before, start := len(monitor.Activity().Writes), time.Now()
		move(ctx, slider, mccs.Brightness, moves+round%spread)
		sent := time.Now()
		slider.Set(mccs.Brightness, lastValue)
		for monitor.Setting(byte(mccs.Brightness)).Current != lastValue {
			if time.Since(sent) > time.Minute {
				b.Fatal("the last value never arrived")
			}
			time.Sleep(time.Millisecond)
		}
		worst = max(worst, time.Since(sent))
		rate = max(rate, float64(len(monitor.Activity().Writes)-before-1)/time.Since(start).Seconds())
		stop()
		company.Wait()
	}
	b.ReportMetric(float64(worst.Microseconds())/1000, "worst-lag-ms")
	b.ReportMetric(rate, "writes/s")
	b.ReportMetric(0, "ns/op")
}

func move(ctx context.Context, c Client, code mccs.Code, moves int) {
	ticks := time.NewTicker(interval)
	defer ticks.Stop()
	for i := 0; i < moves && ctx.Err() == nil; i++ {
		c.Set(code, uint16(i%lastValue))
		<-ticks.C
	}
}

func read(ctx context.Context, b *testing.B, c Client, code mccs.Code) {
	for ctx.Err() == nil {
		if err := c.Get(code); err != nil {
			b.Error(err)
			return
		}
	}
}
