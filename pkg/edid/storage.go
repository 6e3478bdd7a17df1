package edid

import (
	"bytes"

	"github.com/edidd/edidd/pkg/edid/cta"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Allocating took half the time of a parse, so the usual parts of an EDID share
// one allocation. What holds pointers comes first, since the collector scans no further.

// baseStorage has room for the parts of a base block.
type baseStorage struct {
	edid     EDID
	limits   RangeLimits
	standard [8]timing.Standard
	// text has room for the manufacturer's ID, a name and a serial number.
	text [3 + 2*13]byte
}

// loneBlock is for an EDID without extensions.
type loneBlock struct {
	baseStorage
	data [blockSize]byte
}

// withCTABlock is for an EDID whose one extension is CTA-861's.
type withCTABlock struct {
	extensions [1]Extension
	cta        cta.Storage
	baseStorage
	data [2 * blockSize]byte
}

// allocate gives the parser a copy of data, and room for what it will find there.
func (p *parser) allocate(data []byte) {
	switch {
	case len(data) == blockSize:
		s := new(loneBlock)
		p.storage = &s.baseStorage
		p.Data = append(s.data[:0], data...)
	case len(data) == 2*blockSize && data[blockSize] == tagCTA:
		s := new(withCTABlock)
		p.storage = &s.baseStorage
		p.Data = append(s.data[:0], data...)
		p.cta.Storage = &s.cta
		s.edid.Extensions = s.extensions[:]
	default:
		p.storage = new(baseStorage)
		p.Data = bytes.Clone(data)
	}
	p.EDID = &p.storage.edid
	p.Strings = field.Strings(p.storage.text[:0])
}
