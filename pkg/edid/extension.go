package edid

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/diext"
	"github.com/edidd/edidd/pkg/edid/displayid"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/raw"
)

// The tags of extension blocks.
const (
	tagCTA       = 0x02
	tagVTB       = 0x10
	tagDI        = 0x40
	tagLS        = 0x50
	tagDisplayID = 0x70
	tagBlockMap  = 0xf0
)

var extensionNames = [256]string{
	tagCTA: "CTA-861", tagVTB: "VTB-EXT", 0x20: "EDID 2.0", tagDI: "DI-EXT", tagLS: "LS-EXT", 0x60: "MI-EXT",
	tagDisplayID: "DisplayID", 0xa7: "DTCDB-EXT", 0xaf: "DTCDB-EXT", 0xbf: "DTCDB-EXT", tagBlockMap: "block map", 0xff: "manufacturer's",
}

// Extension is one extension block.
type Extension struct {
	Block int `json:"block"`
	Tag   int `json:"tag"`
	// Name is that of the standard, or "unknown", or "empty" for 128 zeros.
	Name string `json:"name"`
	// Data holds the block if it is not decoded.
	Data raw.Bytes `json:"data,omitempty"`
}

func (p *parser) block(n int) []byte {
	return p.Data[n*blockSize : (n+1)*blockSize]
}

func (p *parser) parseExtensions() {
	count := len(p.Data)/blockSize - 1
	if declared := declaredBlocks(p.Data); count+1 < declared {
		p.Flagf(ruleBlocksMissing, p.Data[126:], "%d blocks are declared, and only %d are there", declared, count+1)
	}
	if count > len(p.Extensions) {
		p.Extensions = make([]Extension, count)
	}
	for i := range p.Extensions {
		b := p.block(i + 1)
		x := &p.Extensions[i]
		x.Block, x.Tag, x.Name = i+1, int(b[0]), extensionNames[b[0]]
		if b[0] == 0 && !p.Check(!field.Zero(b), ruleBlockEmpty, b) {
			x.Name = "empty"
			continue
		}
		p.Check(field.Sum(b) == 0, ruleChecksum, b[127:])
		if !p.Check(x.Name != "", ruleExtensionTag, b) {
			x.Name = "unknown"
		}
		if !p.parseExtension(x.Block, b) {
			x.Data = slices.Clip(b)
		}
	}
	// HDMI's override of the count does away with the map.
	if p.Version.Minor == 3 && p.Data[126] > 1 && count > 1 {
		p.Check(p.block(1)[0] == tagBlockMap, ruleBlockMapMissing, p.block(1))
		if count > 128 {
			p.Check(p.block(128)[0] == tagBlockMap, ruleBlockMapMissing, p.block(128))
		}
	}
}

// parseExtension reports whether it knows the kind of block.
func (p *parser) parseExtension(n int, b []byte) bool {
	switch b[0] {
	case tagCTA:
		for d := p.cta.Extension(b); len(d) > 0; d = d[field.DescriptorSize:] {
			if field.IsDetailed(d) {
				p.checkImageSize(d)
			} else {
				p.parseDescriptor(d[:field.DescriptorSize])
			}
		}
	case tagDisplayID:
		p.displayID.Section(b[1:blockSize-1], int(b[2])+displayid.Overhead)
	case tagLS:
		p.strings.Block(b)
	case tagVTB:
		p.parseVTB(b)
	case tagDI:
		p.DI = diext.Parse(&p.Context, b)
	case tagBlockMap:
		p.checkBlockMap(n, b)
	default:
		return false
	}
	return true
}

// checkBlockMap compares a map with the blocks that follow it.
func (p *parser) checkBlockMap(n int, b []byte) {
	if !p.Check(n == 1 || n == 128, ruleBlockMapPlace, b) {
		return
	}
	for i := 1; i < blockSize-1; i++ {
		var tag byte // for a block that is not declared
		if (n+i)*blockSize < len(p.Data) {
			tag = p.block(n + i)[0]
		} else if n+i < declaredBlocks(p.Data) {
			continue
		}
		if b[i] != tag {
			p.Flagf(ruleBlockMapTag, b[i:], "the map gives block %d the tag %02xh, where %02xh is right", n+i, b[i], tag)
			return
		}
	}
}
