package history

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

func TestRingKeepsTheLatestWithTheirAges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r Ring
		for i := range capacity + 7 {
			r.Add(fmt.Sprint("entry ", i))
			time.Sleep(time.Second)
		}
		if lines := r.Lines(); len(lines) != capacity || lines[0] != "-400.000 entry 7" || lines[capacity-1] != "-1.000 entry 406" {
			t.Errorf("%d lines, from %q to %q", len(lines), lines[0], lines[len(lines)-1])
		}
	})
}

func TestTransfersLoseWhatCanHoldASerialNumber(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r Ring
		r.AddTransfer(5, []i2c.Msg{{Addr: 0x50, Data: []byte{0}}, {Addr: 0x50, Read: true, Data: make([]byte, 128)}}, nil)
		r.AddTransfer(5, []i2c.Msg{{Addr: 0x37, Read: true, Data: []byte{0x6e, 0x80, 0xbe}}}, nil)
		r.AddTransfer(5, []i2c.Msg{{Addr: 0x37, Read: true, Data: []byte("\x6e\xa3\xe3\x00\x00SN12345")}}, nil)
		r.AddTransfer(5, []i2c.Msg{{Addr: 0x37, Data: []byte{0x51}}}, fmt.Errorf("transfer: %w", unix.EIO))
		want := []string{"-0.000 i2c-5 50<00 50>[128]", "-0.000 i2c-5 37>6e80be", "-0.000 i2c-5 37>[12]", "-0.000 i2c-5 37<51 EIO"}
		if got := r.Lines(); !slices.Equal(got, want) {
			t.Errorf("got %q", got)
		}
	})
}
