// Package displayid holds what a DisplayID structure of version 1.x or 2.x
// states, whether it extends an EDID or stands alone.
//
// Package edid fills it in; Parser is exported only for that.
package displayid

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/cta"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/raw"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Info merges all sections. The CTA-861 blocks in them go to the EDID's cta.Info.
type Info struct {
	Version string `json:"version"`
	// Use is the kind of product, such as "monitor" or "virtual-reality".
	Use string `json:"use,omitempty"`

	Product     *Product `json:"product,omitempty"`
	Serial      string   `json:"serial_text,omitempty"`
	Texts       []string `json:"texts,omitempty"`
	ContainerID string   `json:"container_id,omitempty"`

	Parameters *Parameters `json:"parameters,omitempty"`
	Colors     []Colors    `json:"colors,omitempty"`
	Device     *Device     `json:"device,omitempty"`
	Brightness *Brightness `json:"brightness,omitempty"`
	Interface  *Interface  `json:"interface,omitempty"`
	Stereo     string      `json:"stereo,omitempty"`
	Tile       *Tile       `json:"tile,omitempty"`
	Link       *Link       `json:"vesa_link,omitempty"`

	Power   *PowerSequence `json:"power_sequence,omitempty"`
	Curves  []Curve        `json:"transfer_curves,omitempty"`
	Headset *Headset       `json:"headset,omitempty"`
	Layers  []Layer        `json:"layers,omitempty"`

	Timings      []timing.Mode  `json:"-"`
	Ranges       []Range        `json:"ranges,omitempty"`
	AdaptiveSync []AdaptiveSync `json:"adaptive_sync,omitempty"`

	Other []raw.Block `json:"other_blocks,omitempty"`
}

var (
	ruleVersion   = field.Error("displayid-version", "DisplayID 2.0, section structure", "the version is not 1.x or 2.x")
	ruleLength    = field.Error("displayid-section-length", "DisplayID 2.0, section structure", "a section is longer than the space that it has")
	ruleChecksum  = field.Error("displayid-checksum", "DisplayID 2.0, section structure", "the section's bytes do not sum to zero")
	rulePadding   = field.Error("displayid-padding", "DisplayID 2.0, section structure", "the filler after the data blocks is not zero")
	ruleOverrun   = field.Error("displayid-block-overrun", "DisplayID 2.0, data blocks", "a data block runs past the end of its section")
	ruleShort     = field.Error("displayid-block-length", "DisplayID 2.0, data blocks", "a data block's length does not fit its contents")
	ruleTag       = field.Warning("displayid-block-tag", "DisplayID 2.0, data blocks", "a data block has a reserved tag, or one of the other version")
	ruleUse       = field.Error("displayid-use-missing", "DisplayID 2.0, section structure", "the base section states no kind of product")
	ruleProduct   = field.Error("displayid-product-missing", "DisplayID 2.0, mandatory data blocks", "a tiled display, or one without an EDID, lacks the product identification block")
	rulePreferred = field.Error("displayid-preferred-missing", "DisplayID 2.0, mandatory data blocks", "none of the timings is marked as preferred")
	ruleTile      = field.Error("displayid-tile", "DisplayID 2.0, tiled display topology", "the tile is outside its topology")
)

// Overhead is a section's header and checksum.
const Overhead = 5

// Parser builds an Info for package edid. It is of no use to other programs.
type Parser struct {
	*field.Context
	CTA *cta.Parser
	// Info is nil until a section has been seen.
	Info *Info

	// first is the position of the base section.
	first    int
	version2 bool
}

// Section decodes the section at the start of b, which has at least Overhead
// bytes. Size is the length that the section claims, with its checksum.
func (p *Parser) Section(b []byte, size int) {
	p.Check(b[0]>>4 == 1 || b[0]>>4 == 2, ruleVersion, b)
	if p.version2 = b[0] >= 0x20; p.Info == nil {
		p.first = p.Position(b)
		p.Info = &Info{Version: field.NibbleVersion(b[0]), Use: field.UseCase(b[2] & 15)}
		if !p.version2 {
			p.Info.Use = field.Pick(b[2], "", "test", "panel", "monitor", "television", "repeater", "direct-drive")
		}
	}
	if p.Check(size <= len(b), ruleLength, b[1:]) {
		b = b[:size]
		p.Check(field.Sum(b) == 0, ruleChecksum, b[len(b)-1:])
	}
	p.NoteChecksummed(b)
	p.dataBlocks(b[4 : len(b)-1])
}

// Finish applies what involves more than one data block.
func (p *Parser) Finish() *Info {
	i := p.Info
	if i == nil {
		return nil
	}
	base := p.Data[p.first:]
	p.Check(i.Use != "", ruleUse, base[2:])
	isExtension := p.first > 0
	p.Check(i.Product != nil || isExtension && i.Tile == nil, ruleProduct, base)
	p.Check(len(i.Timings) == 0 || slices.ContainsFunc(i.Timings, func(m timing.Mode) bool { return m.Preferred }), rulePreferred, base)
	return i
}

func (p *Parser) dataBlocks(b []byte) {
	for len(b) >= 3 && (b[0] != 0 || b[2] != 0) {
		end := 3 + int(b[2])
		if !p.Check(end <= len(b), ruleOverrun, b) {
			return
		}
		p.dataBlock(block{tag: b[0], flags: b[1], header: b, data: b[3:end]})
		b = b[end:]
	}
	p.CheckZero(b, rulePadding)
}

// block is a data block. The low three flags are its revision.
type block struct {
	tag, flags   byte
	header, data []byte
}

func (p *Parser) long(b block, n int) bool {
	return p.Check(len(b.data) >= n, ruleShort, b.header[2:])
}

func (p *Parser) dataBlock(b block) {
	if b.tag < 0x7e {
		p.Check(p.version2 == (b.tag >= 0x20), ruleTag, b.header)
	}
	switch i := p.Info; b.tag {
	case 0x00, 0x20:
		p.parseProduct(b)
	case 0x01:
		p.parseParameters(b)
	case 0x21:
		p.parseParameters2(b)
	case 0x02:
		p.parseColors(b)
	case 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x11, 0x13, 0x22, 0x23, 0x24, 0x2a:
		p.parseTimings(b)
	case 0x09, 0x25:
		p.parseRange(b)
	case 0x2b:
		p.parseAdaptiveSync(b)
	case 0x0a:
		i.Serial = field.Text(b.data)
		p.HideText(b.data)
	case 0x0b:
		i.Texts = append(i.Texts, field.Text(b.data))
	case 0x0c:
		p.parseDevice(b)
	case 0x0d:
		p.parsePowerSequence(b)
	case 0x0e:
		p.parseCurves(b)
	case 0x0f:
		p.parseInterface(b)
	case 0x26:
		p.parseInterface2(b)
	case 0x10, 0x27:
		if p.long(b, 2) {
			i.Stereo = field.Pick(b.data[1], "field-sequential", "side-by-side", "pixel-interleaved", "dual-interface", "multi-view", "stacked")
		}
	case 0x12, 0x28:
		p.parseTile(b)
	case 0x29:
		if p.long(b, 16) {
			i.ContainerID = p.ContainerID(b.data)
		}
	case 0x2c:
		p.parseHeadset(b)
	case 0x2d:
		p.parseLayer(b)
	case 0x2e:
		p.parseBrightness(b)
	case 0x7e, 0x7f:
		p.parseVendor(b)
	case 0x81:
		p.CTA.DataBlocks(b.data)
	default:
		p.Flag(ruleTag, b.header)
		i.Other = append(i.Other, raw.Block{Name: "reserved", Tag: int(b.tag), Data: slices.Clip(b.data)})
	}
}
