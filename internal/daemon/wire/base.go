package wire

import (
	"context"
	"errors"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
)

// ReadBaseBlock tells which monitor is on a bus, also with a driver that takes
// only one message at a time. Most monitors give block 0 that way too.
func ReadBaseBlock(ctx context.Context, bus ddc.Bus) ([]byte, error) {
	edid, err := ddc.ReadBaseBlock(ctx, bus)
	if errors.Is(err, unix.EINVAL) {
		edid, err = ddc.ReadBaseBlock(ctx, oneByOne{bus})
	}
	return edid.Data, err
}

// oneByOne sends an offset and a read as transfers of their own.
type oneByOne struct{ ddc.Bus }

func (b oneByOne) Transfer(msgs ...i2c.Msg) error {
	if len(msgs) != 2 {
		return unix.EINVAL // a segment would not outlast the STOP
	}
	if err := b.Bus.Transfer(msgs[0]); err != nil {
		return err
	}
	return b.Bus.Transfer(msgs[1])
}
