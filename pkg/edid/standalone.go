package edid

import (
	"bytes"

	"github.com/edidd/edidd/pkg/edid/displayid"
	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// isDisplayID recognises a DisplayID structure that stands alone by its version
// and the checksum of its first section, since it has no header. A section of
// fixed length has its checksum at the end of 256 bytes.
func isDisplayID(data []byte) bool {
	if len(data) <= displayid.Overhead || data[0]&0xfc != 0x10 && data[0]&0xfe != 0x20 {
		return false
	}
	size := sectionSize(data)
	return size > displayid.Overhead && size <= len(data) && field.Sum(data[:size]) == 0
}

func sectionSize(b []byte) int {
	const fixed = 256
	size := int(b[1]) + displayid.Overhead
	if size < fixed && len(b) >= fixed && field.Sum(b[:size]) != 0 && field.Sum(b[:fixed]) == 0 {
		return fixed
	}
	return size
}

// parseStandalone reads the base section and its extension sections.
func (p *parser) parseStandalone() {
	rest := p.Data
	for sections := 1 + int(rest[3]); sections > 0; sections-- {
		if rest = bytes.TrimLeft(rest, "\x00"); !p.Check(len(rest) >= displayid.Overhead, ruleBlocksMissing, p.Data[3:]) {
			break
		}
		size := sectionSize(rest)
		p.displayID.Section(rest, size)
		rest = rest[min(size, len(rest)):]
		p.Raw = p.Data[:p.Position(rest)]
	}
	info := p.displayID.Info
	p.Input.Digital, p.Serial = true, info.Serial
	if product := info.Product; product != nil {
		p.ManufacturerID, p.ProductCode, p.SerialNumber = product.Vendor, product.ProductCode, product.SerialNumber
		p.Name, p.Week, p.Year, p.ModelYear = product.Name, product.Week, product.Year, product.ModelYear
	}
}
