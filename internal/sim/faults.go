package sim

import (
	"time"

	"golang.org/x/sys/unix"
)

// Faults are the ways in which a monitor, or the link to it, can misbehave.
type Faults struct {
	// Silent acknowledges no address.
	Silent bool `json:"silent"`
	// SilentForMS is Silent for a while after the faults are set.
	SilentForMS int `json:"silent_for_ms"`
	// Hang blocks transfers until the faults change.
	Hang bool `json:"hang"`
	// FailEveryOther ends every second transfer with EIO, as some docks do.
	FailEveryOther bool `json:"fail_every_other"`
	// Errno, if not zero, ends every transfer.
	Errno unix.Errno `json:"errno"`

	// Garbage serves noise in place of the EDID.
	Garbage bool `json:"garbage"`
	// CorruptReads flips a bit in that many of the next EDID reads.
	CorruptReads int `json:"corrupt_reads"`
	// UnreadableBlocks are not acknowledged.
	UnreadableBlocks []int `json:"unreadable_blocks"`
	// NoSegmentPointer does not acknowledge address 30h.
	NoSegmentPointer bool `json:"no_segment_pointer"`
	// IgnoreSegment acknowledges address 30h and serves segment 0 regardless.
	IgnoreSegment bool `json:"ignore_segment"`
	// StickySegment keeps the segment pointer past STOP.
	StickySegment bool `json:"sticky_segment"`
	// IgnoreLoneOffset serves block 1 after an offset that a STOP follows.
	IgnoreLoneOffset bool `json:"ignore_lone_offset"`
}

// refusal returns the error that ends the nth transfer before its first message.
func (f *Faults) refusal(n int, sinceSet time.Duration) error {
	switch {
	case f.Errno != 0:
		return f.Errno
	case f.Silent, sinceSet < time.Duration(f.SilentForMS)*time.Millisecond:
		return unix.ENXIO
	case f.FailEveryOther && n%2 == 1:
		return unix.EIO
	}
	return nil
}
