package i2c

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Transfers on a real adapter are tested in the virtual machine.

func TestStructuresMatchTheKernel(t *testing.T) {
	pointer := unsafe.Sizeof(uintptr(0))
	var m kernelMsg
	var x kernelTransfer
	got := [...]uintptr{unsafe.Offsetof(m.flags), unsafe.Offsetof(m.length), unsafe.Offsetof(m.buf), unsafe.Sizeof(m),
		unsafe.Offsetof(x.count), unsafe.Sizeof(x)}
	if want := [...]uintptr{2, 4, 8, 8 + pointer, pointer, 2 * pointer}; got != want {
		t.Errorf("layout %v, want %v", got, want)
	}
}

func TestOpenRefusesOtherDevices(t *testing.T) {
	if _, err := open(os.DevNull, 3); !errors.Is(err, unix.ENODEV) {
		t.Errorf("got %v, want ENODEV", err)
	}
}

func TestPackRefusesWhatTheKernelWouldMisread(t *testing.T) {
	for name, msgs := range map[string][]Msg{
		"no message":       nil,
		"too many":         make([]Msg, 43),
		"8-bit address":    {{Addr: 0xa0}},
		"length overflows": {{Addr: 0x50, Data: make([]byte, 1<<16+1)}},
	} {
		if _, err := pack(msgs); !errors.Is(err, unix.EINVAL) {
			t.Errorf("%s: got %v, want EINVAL", name, err)
		}
	}
}

func TestLockWaitsForTheHolder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "bus")
		var holder, waiter Device
		for _, d := range []*Device{&holder, &waiter} {
			var err error
			if d.file, err = os.Create(path); err != nil {
				t.Fatal(err)
			}
			defer d.Close()
		}
		if err := holder.Lock(t.Context()); err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := waiter.Lock(ctx); !errors.Is(err, ErrBusy) {
			t.Fatalf("got %v, want ErrBusy", err)
		}
		time.AfterFunc(time.Second, func() { holder.Close() })
		if err := waiter.Lock(t.Context()); err != nil {
			t.Errorf("after the holder closed: %v", err)
		}
	})
}
