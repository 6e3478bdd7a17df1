package ddc_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
)

// blocks returns an EDID of n blocks that all differ.
func blocks(n int) []byte {
	var extensions [][]byte
	for i := 1; i < n; i++ {
		extensions = append(extensions, []byte{0x70, 0x20, byte(i)})
	}
	return edidgen.Display{Name: "Test"}.EDID(extensions...)
}

func patched(b []byte, at int, values ...byte) []byte {
	b = slices.Clone(b)
	copy(b[at:], values)
	return b
}

// tap records the values written to the segment pointer.
type tap struct {
	ddc.Bus
	segments []byte
}

func (t *tap) Transfer(msgs ...i2c.Msg) error {
	if msgs[0].Addr == 0x30 {
		t.segments = append(t.segments, msgs[0].Data...)
	}
	return t.Bus.Transfer(msgs...)
}

func TestReadEDID(t *testing.T) {
	overridden := edidgen.Seal(patched(patched(blocks(4), 126, 1), 128, 0x02, 3, 7, 0, 0xe2, 0x78, 3))
	badExtension, badBase := patched(blocks(4), 300, 9), patched(blocks(4), 20, 9)
	tests := []struct {
		name       string
		holds      []byte
		faults     sim.Faults
		want       []byte // holds, if nil
		incomplete bool
		defects    []ddc.BlockError
		transfers  int
	}{
		{name: "one block", holds: blocks(1), transfers: 1},
		{name: "two blocks", holds: blocks(2), transfers: 2},
		{name: "256 blocks", holds: blocks(256), transfers: 257},
		{name: "memory past the declared count is left", holds: slices.Concat(blocks(1), blocks(1)), want: blocks(1), transfers: 1},
		{name: "HF-EEODB overrides the count", holds: overridden, transfers: 5},
		{name: "noise is retried", holds: blocks(2), faults: sim.Faults{CorruptReads: 3}, transfers: 5},
		{name: "fault 10: a lone offset is ignored", holds: blocks(2), faults: sim.Faults{IgnoreLoneOffset: true}, transfers: 2},
		{name: "fault 12: every other transfer fails", holds: blocks(2), faults: sim.Faults{FailEveryOther: true}, transfers: 4},
		{
			name: "a header with six right bytes is repaired", holds: patched(blocks(2), 0, 0x55, 0x55), want: blocks(2),
			defects: []ddc.BlockError{{Block: 0, Err: ddc.ErrHeaderRepaired}}, transfers: 2,
		},
		{
			name: "a block that stays bad is kept", holds: badExtension,
			defects: []ddc.BlockError{{Block: 2, Err: ddc.ErrChecksum}}, transfers: 8,
		},
		{
			name: "an unreadable block keeps the later ones in place", holds: blocks(4), faults: sim.Faults{UnreadableBlocks: []int{1}},
			want: patched(blocks(4), 128, make([]byte, 128)...), incomplete: true,
			defects: []ddc.BlockError{{Block: 1, Err: unix.ENXIO}}, transfers: 5,
		},
		{
			name: "three unreadable blocks end the read", holds: blocks(9), faults: sim.Faults{UnreadableBlocks: []int{3, 4, 5}},
			want: blocks(9)[:384], incomplete: true, transfers: 7,
			defects: []ddc.BlockError{{Block: 3, Err: unix.ENXIO}, {Block: 4, Err: unix.ENXIO}, {Block: 5, Err: unix.ENXIO}},
		},
		{
			name: "no segment pointer", holds: blocks(4), faults: sim.Faults{NoSegmentPointer: true},
			want: blocks(4)[:256], incomplete: true, defects: []ddc.BlockError{{Block: 2, Err: ddc.ErrNoSegments}}, transfers: 3,
		},
		{
			name: "a segment pointer that does nothing", holds: blocks(4), faults: sim.Faults{IgnoreSegment: true},
			want: blocks(4)[:256], incomplete: true, defects: []ddc.BlockError{{Block: 2, Err: ddc.ErrNoSegments}}, transfers: 3,
		},
		{
			name: "a damaged base block keeps the segment pointer untouched", holds: badBase, want: badBase[:256], incomplete: true,
			defects: []ddc.BlockError{{Block: 0, Err: ddc.ErrChecksum}, {Block: 2}}, transfers: 5,
		},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				m := sim.NewMonitor(tt.holds)
				m.SetFaults(tt.faults)
				bus := &tap{Bus: m}
				got, err := ddc.ReadEDID(t.Context(), bus)
				if tt.want == nil {
					tt.want = tt.holds
				}
				if err != nil || !bytes.Equal(got.Data, tt.want) || got.Complete == tt.incomplete {
					t.Errorf("got %d bytes, complete %t, %v; want the %d expected", len(got.Data), got.Complete, err, len(tt.want))
				}
				if !slices.EqualFunc(got.Defects, tt.defects, func(got, want ddc.BlockError) bool {
					return got.Block == want.Block && (want.Err == nil || errors.Is(got, want.Err))
				}) {
					t.Errorf("defects %v, want %v", got.Defects, tt.defects)
				}
				if m.Transfers() != tt.transfers || m.Violations() != nil || slices.Contains(bus.segments, 0) {
					t.Errorf("%d transfers, want %d; violations %v; segments %v", m.Transfers(), tt.transfers, m.Violations(), bus.segments)
				}
			})
		})
	}
}

func TestWithoutABaseBlockTheSegmentPointerIsUntouched(t *testing.T) {
	for name, tt := range map[string]struct {
		holds  []byte
		faults sim.Faults
		want   error
	}{
		"silent":             {holds: blocks(4), faults: sim.Faults{Silent: true}, want: unix.ENXIO},
		"garbage":            {holds: blocks(4), faults: sim.Faults{Garbage: true}, want: ddc.ErrNotEDID},
		"erased":             {want: ddc.ErrNotEDID},
		"zeros":              {holds: make([]byte, 256), want: ddc.ErrNotEDID},
		"five header bytes":  {holds: patched(blocks(4), 0, 1, 2, 3), want: ddc.ErrNotEDID},
		"a DDR4 module's ID": {holds: edidgen.Seal(patched(make([]byte, 256), 0, 0x23, 0x11, 0x0c)), want: ddc.ErrNotEDID},
	} {
		synctest.Test(t, func(t *testing.T) {
			m := sim.NewMonitor(tt.holds)
			m.SetFaults(tt.faults)
			bus := &tap{Bus: m}
			if _, err := ddc.ReadEDID(t.Context(), bus); !errors.Is(err, tt.want) || bus.segments != nil {
				t.Errorf("%s: got %v and segments %v, want %v and none", name, err, bus.segments, tt.want)
			}
		})
	}
}

func TestFault11StickySegmentPointer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := sim.NewMonitor(blocks(4))
		m.SetFaults(sim.Faults{StickySegment: true})
		if err := m.Transfer(i2c.Msg{Addr: 0x30, Data: []byte{1}}); err != nil { // as the kernel leaves it
			t.Fatal(err)
		}
		if got, err := ddc.ReadEDID(t.Context(), m); err != nil || !bytes.Equal(got.Data, blocks(4)) {
			t.Fatalf("got %d bytes, %v", len(got.Data), err)
		}
		next := make([]byte, 128)
		err := m.Transfer(i2c.Msg{Addr: 0x50, Data: []byte{0}}, i2c.Msg{Addr: 0x50, Read: true, Data: next})
		if err != nil || !bytes.Equal(next, blocks(4)[:128]) {
			t.Errorf("the next reader gets % x, %v; want block 0", next[:8], err)
		}
	})
}

func TestRetriesAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := sim.NewMonitor(blocks(256)[:128]) // the rest is erased
		got, err := ddc.ReadEDID(t.Context(), m)
		if err != nil || len(got.Defects) != 255 || m.Transfers() > 300 {
			t.Errorf("%d defects in %d transfers, %v", len(got.Defects), m.Transfers(), err)
		}
	})
}

func TestCancellingEndsTheRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := sim.NewMonitor(blocks(256))
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if _, err := ddc.ReadEDID(ctx, m); !errors.Is(err, context.DeadlineExceeded) || m.Transfers() > 10 {
			t.Errorf("got %v after %d transfers", err, m.Transfers())
		}
	})
}
