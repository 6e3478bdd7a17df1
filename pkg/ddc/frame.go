package ddc

import (
	"bytes"
	"errors"
	"fmt"
)

const (
	addrControl = 0x37

	// The first byte of a frame names its source. The checksum of a request
	// starts from the address on the wire; that of a reply from 50h.
	sourceHost    = 0x51
	sourceLG      = 0x50
	sourceMonitor = 0x6e
	replySeed     = 0x50

	// frameOverhead is source, length and checksum.
	frameOverhead = 3
	maxPayload    = 35
)

// Why a DDC/CI exchange can fail. Any other error is the bus's own.
var (
	// ErrUnsupported means that the monitor does not have the feature.
	ErrUnsupported = errors.New("the monitor does not support this")
	// ErrNotReady means that the monitor sent only null messages.
	ErrNotReady = errors.New("the monitor is not ready")
	// ErrCorrupt means that no reply was well-formed and fitted the request.
	ErrCorrupt = errors.New("the monitor's reply is corrupt")
	// ErrNoAnswer means that nothing acknowledges address 37h: the monitor has
	// no DDC/CI, is asleep or switching inputs, or has been unplugged.
	ErrNoAnswer = errors.New("the monitor does not answer")
)

// frame wraps a request's payload.
func frame(source byte, payload ...byte) []byte {
	b := append([]byte{source, 0x80 | byte(len(payload))}, payload...)
	return append(b, xor(addrControl<<1, b))
}

// unframe returns the payload of a reply, which may be followed by anything.
// It tolerates a doubled source byte and a length without its top bit.
func unframe(b []byte) ([]byte, error) {
	if len(b) > 0 && bytes.Count(b, []byte{0}) == len(b) {
		return nil, ErrNotReady // some monitors' way of having nothing to say
	}
	if bytes.HasPrefix(b, []byte{sourceMonitor, sourceMonitor}) {
		b = b[1:]
	}
	if len(b) < frameOverhead || b[0] != sourceMonitor {
		return nil, fmt.Errorf("%w: wrong source", ErrCorrupt)
	}
	length := int(b[1] & 0x7f)
	switch {
	case length > maxPayload || length+frameOverhead > len(b):
		return nil, fmt.Errorf("%w: length %d", ErrCorrupt, length)
	case xor(replySeed, b[:length+frameOverhead]) != 0:
		return nil, fmt.Errorf("%w: wrong checksum", ErrCorrupt)
	case length == 0:
		return nil, ErrNotReady
	}
	return b[2 : 2+length], nil
}

func xor(seed byte, b []byte) byte {
	for _, v := range b {
		seed ^= v
	}
	return seed
}
