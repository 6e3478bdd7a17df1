package edid

import (
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// VTB merges the Video Timing Block extensions, which hold more of the base
// block's kinds of timing.
type VTB struct {
	Detailed []timing.Mode
	CVTCodes []timing.CVTCode
	Standard []timing.Standard
}

var (
	ruleVTBVersion = field.Error("vtb-version", "VTB-EXT, 2.2", "the version is not 1")
	ruleVTBCounts  = field.Error("vtb-counts", "VTB-EXT, 2.2", "the block declares more timings than fit in it")
)

func (p *parser) parseVTB(b []byte) {
	if p.VTB == nil {
		p.VTB = &VTB{}
	}
	p.Check(b[1] == 1, ruleVTBVersion, b[1:])
	rest := b[5 : blockSize-1]
	// next cuts off as many of the declared items as there is room for.
	next := func(count []byte, size int) (items []byte) {
		length := int(count[0]) * size
		if !p.Check(length <= len(rest), ruleVTBCounts, count) {
			items, rest = rest[:len(rest)/size*size], nil
			return items
		}
		items, rest = rest[:length], rest[length:]
		return items
	}
	for d := next(b[2:], field.DescriptorSize); len(d) > 0; d = d[field.DescriptorSize:] {
		if field.IsDetailed(d) {
			p.VTB.Detailed = p.AppendDetailed(p.VTB.Detailed, d)
		}
	}
	p.VTB.CVTCodes = p.AppendCVT(p.VTB.CVTCodes, next(b[3:], 3))
	p.VTB.Standard = p.AppendStandard(p.VTB.Standard, next(b[4:], 2))
}
