package session_test

import (
	"testing"

	"github.com/edidd/edidd/internal/sim/drag"
	"github.com/edidd/edidd/pkg/mccs"
)

// Sixty SetVcp calls a second for two seconds, through edidd-session.
func BenchmarkDdcutilServiceSlider(b *testing.B) {
	for _, beside := range drag.Companies {
		b.Run(string(beside), func(b *testing.B) {
			d := newDesk(b)
			drag.Benchmark(b, d.first, beside, func() drag.Client {
				c := d.client()
				return drag.Client{
					Set: func(code mccs.Code, value uint16) { c.set(1, byte(code), value) },
					Get: func(code mccs.Code) error { return c.result(c.get(1, byte(code))) },
				}
			})
		})
	}
}
