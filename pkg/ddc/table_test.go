package ddc_test

import (
	"bytes"
	"errors"
	"testing"
	"testing/synctest"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/ddc"
)

func TestTableOfSeveralFragments(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		simulated := sim.NewMonitor(nil)
		m, table := ddc.NewMonitor(simulated), blocks(3)
		if _, err := m.ReadTable(t.Context(), 0x75); !errors.Is(err, ddc.ErrUnsupported) {
			t.Errorf("a table that is missing gives %v", err)
		}
		if err := m.WriteTable(t.Context(), 0x75, table); err != nil {
			t.Fatal(err)
		}
		simulated.SetFaults(sim.Faults{NullPercent: 20, CorruptPercent: 10})
		if got, err := m.ReadTable(t.Context(), 0x75); err != nil || !bytes.Equal(got, table) || simulated.Activity().Hurried != 0 {
			t.Errorf("got %d bytes, %v; %d requests within a pause", len(got), err, simulated.Activity().Hurried)
		}
	})
}
