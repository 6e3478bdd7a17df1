package sim

import (
	"slices"

	"github.com/edidd/edidd/pkg/i2c"
)

// memory is a monitor's EDID memory behind its offset and segment registers.
type memory struct {
	data            []byte
	segment, offset byte
}

// handle serves one message, and reports whether it was acknowledged.
func (e *memory) handle(f *Faults, msg i2c.Msg) bool {
	switch {
	case msg.Addr == addrSegment && (msg.Read || f.NoSegmentPointer):
		return false
	case msg.Read:
		return e.read(f, msg.Data)
	case len(msg.Data) == 0:
	case msg.Addr == addrEDID:
		e.offset = msg.Data[0]
	case !f.IgnoreSegment:
		e.segment = msg.Data[0]
	}
	return true
}

func (e *memory) read(f *Faults, into []byte) bool {
	block := int(e.segment)*2 + int(e.offset)/blockSize
	if slices.Contains(f.UnreadableBlocks, block) {
		return false
	}
	for i := range into {
		at := int(e.segment)<<8 | int(e.offset)
		switch {
		case f.Garbage:
			into[i] = byte(at*at*31 + 0x5b)
		case at < len(e.data):
			into[i] = e.data[at]
		default:
			into[i] = 0xff // erased cells
		}
		e.offset++ // wraps within the segment
	}
	if f.CorruptReads > 0 && len(into) > 0 {
		f.CorruptReads--
		into[len(into)/2] ^= 0x10
	}
	return true
}

// stop is the STOP that ends a transaction.
func (e *memory) stop(f *Faults, msgs []i2c.Msg) {
	if !f.StickySegment {
		e.segment = 0
	}
	if f.IgnoreLoneOffset && len(msgs) == 1 && msgs[0].Addr == addrEDID && !msgs[0].Read {
		e.offset = blockSize
	}
}
