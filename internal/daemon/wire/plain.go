package wire

import (
	"errors"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
)

// OrOneByOne is a bus that also serves with a driver that takes only one message
// at a time. Most monitors give their first two blocks that way too.
func OrOneByOne(bus ddc.Bus) ddc.Bus {
	return oneByOne{bus}
}

type oneByOne struct{ bus ddc.Bus }

func (b oneByOne) Transfer(msgs ...i2c.Msg) error {
	err := b.bus.Transfer(msgs...)
	// A segment would not outlast the STOP.
	if !errors.Is(err, unix.EINVAL) || len(msgs) != 2 {
		return err
	}
	if err := b.bus.Transfer(msgs[0]); err != nil {
		return err
	}
	return b.bus.Transfer(msgs[1])
}
