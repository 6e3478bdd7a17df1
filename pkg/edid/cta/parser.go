package cta

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/raw"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Parser builds an Info for package edid. It is of no use to other programs.
type Parser struct {
	*field.Context
	// Info is nil until a block has been seen.
	Info *Info
	// Storage is made with Info, unless it is given.
	Storage *Storage

	// These are the places of the blocks that Finish checks, or nil.
	first, audio, colorimetry, speakers, hdmi, forum, map420, video420, preference, capability []byte
	// listed and listed420 hold the codes in the video blocks, and in the 4:2:0 ones.
	listed, listed420 vicSet
}

// Storage has room for the usual parts of an Info, in one allocation. It is of
// no use to other programs.
type Storage struct {
	info       Info
	hdmi       HDMI
	capability Capability
	audio      [1]Audio
	video      [20]Video
}

func (p *Parser) start() {
	if p.Storage == nil {
		p.Storage = new(Storage)
	}
	p.Info = &p.Storage.info
}

// Extension decodes an extension block. It returns the part that holds display
// descriptors, which are those of the base block.
func (p *Parser) Extension(b []byte) (descriptors []byte) {
	p.header(b)
	start := int(b[2])
	if start == 0 || !p.Check(start >= 4 && start < field.BlockSize, ruleOffset, b[2:]) {
		return nil
	}
	if b[1] >= 3 {
		p.DataBlocks(b[4:start])
	}
	rest := b[start : field.BlockSize-1]
	count := 0
	for at := 0; at+field.DescriptorSize <= len(rest) && !field.Zero(rest[at:at+field.DescriptorSize]); at += field.DescriptorSize {
		count++
	}
	descriptors = rest[:count*field.DescriptorSize]
	p.Info.Detailed = field.RoomForDetailed(p.Info.Detailed, descriptors)
	for at := 0; at < len(descriptors); at += field.DescriptorSize {
		if field.IsDetailed(descriptors[at:]) {
			p.Info.Detailed = p.AppendDetailed(p.Info.Detailed, descriptors[at:])
		}
	}
	p.CheckZero(rest[len(descriptors):], rulePadding)
	return descriptors
}

func (p *Parser) header(b []byte) {
	p.start()
	p.Check(b[1] >= 1 && b[1] <= 3, ruleRevision, b[1:])
	if p.first != nil {
		p.Check(b[3] == p.first[3], ruleHeaderDiffers, b[3:])
		return
	}
	i := p.Info
	if p.first, i.Revision = b, int(b[1]); i.Revision < 2 {
		p.Check(b[3] == 0, ruleReserved, b[3:])
		return
	}
	i.Underscan, i.BasicAudio, i.YCbCr444, i.YCbCr422 = field.Bit(b[3], 7), field.Bit(b[3], 6), field.Bit(b[3], 5), field.Bit(b[3], 4)
	i.NativeDetailed = int(b[3] & 15)
}

// DataBlocks decodes a collection of data blocks. Of one that runs past the
// end, it takes what is inside.
func (p *Parser) DataBlocks(b []byte) {
	p.start()
	for len(b) > 0 {
		end := 1 + int(b[0]&0x1f)
		if !p.Check(end <= len(b), ruleOverrun, b) {
			end = len(b)
		}
		p.dataBlock(b[0]>>5, b[1:end])
		b = b[end:]
	}
}

func (p *Parser) dataBlock(tag byte, b []byte) {
	switch tag {
	case 1:
		p.parseAudio(b)
	case 2:
		if p.Info.Video == nil && len(b) > 0 {
			p.Info.Video = p.Storage.video[:0]
		}
		p.Info.Video = p.appendVideo(p.Info.Video, &p.listed, b)
	case 3:
		p.vendorBlock("vendor-specific", 3, b)
	case 4:
		if p.once(p.speakers == nil, b, 3) {
			p.speakers, p.Info.Speakers = b, Speakers(field.LE24(b))
			p.Check(len(b) == 3, ruleShort, p.before(b))
		}
	case 5:
		p.parseTransfer(b)
	case 6:
		p.parseFormats(b)
	case 7:
		if p.long(b, 1) {
			p.extendedBlock(b[0], b[1:])
		}
	default:
		if p.Flag(ruleTag, p.before(b)); len(b) > 0 {
			p.keep("reserved", 0, b)
		}
	}
}

// extended is added to an extended tag in a raw block.
const extended = 0x700

var extendedNames = map[byte]string{
	0x03: "VESA video timing", 0x04: "HDMI video", 0x10: "miscellaneous audio",
}

func (p *Parser) extendedBlock(tag byte, b []byte) {
	switch tag {
	case 0x00:
		p.parseCapability(b)
	case 0x01:
		p.vendorBlock("vendor-specific video", extended+0x01, b)
	case 0x02:
		p.parseDevice(b)
	case 0x05:
		p.parseColorimetry(b)
	case 0x06:
		p.parseHDRStatic(b)
	case 0x07:
		p.parseHDRDynamic(b)
	case 0x08:
		p.parseNativeResolution(b)
	case 0x0d:
		p.parsePreference(b)
	case 0x0e:
		p.Info.Video420 = p.appendVideo(p.Info.Video420, &p.listed420, b)
		p.video420 = b
	case 0x0f:
		if p.once(p.map420 == nil, b, 0) {
			p.map420 = b
		}
	case 0x11:
		p.vendorBlock("vendor-specific audio", extended+0x11, b)
	case 0x12:
		p.parseHDMIAudio(b)
	case 0x13:
		p.parseRoom(b)
	case 0x14:
		p.parseSpeakerLocations(b)
	case 0x20:
		p.parseInfoFrames(b)
	case 0x21:
		p.parseProduct(b)
	case 0x22, 0x23, 0x2a:
		p.parseTimings(tag, b)
	case 0x78: // package edid has followed it
		p.Check(p.Position(b) == field.BlockSize+6 && len(b) == 1 && b[0] > 1, ruleOverride, p.before(b))
	case 0x79:
		if p.long(b, 2) {
			p.parseForum(b[2:])
		}
	case 0x7a:
		p.parseToneMapping(b)
	default:
		name, known := extendedNames[tag]
		if !p.Check(known, ruleTag, p.before(b)) {
			name = "reserved"
		}
		p.keep(name, extended+int(tag), b)
	}
}

func (p *Parser) vendorBlock(name string, tag int, b []byte) {
	if !p.long(b, 3) {
		return
	}
	switch oui, data := field.LE24(b), b[3:]; tag<<24&0x7f000000 | oui {
	case 0x03_000c03:
		p.parseHDMI(data)
	case 0x03_c45dd8:
		const headerAndOUI = 4
		p.Check(p.hdmi == nil || p.Position(data) == p.Position(p.hdmi)+len(p.hdmi)+headerAndOUI, ruleForumPlace, p.before(b))
		p.parseForum(data)
	case 0x03_00001a:
		p.parseFreeSync(data)
	case 0x03_00044b:
		p.parseNVIDIA(data)
	case 0x03_ca125c:
		p.parseMicrosoft(data)
	case 0x01_00d046:
		p.parseDolbyVision(data)
	case 0x01_90848b:
		p.parseHDR10Plus(data)
	case 0x11_00d046:
		p.parseDolbyAudio(data)
	default:
		p.Info.Other = append(p.Info.Other, raw.Block{Name: name, Tag: tag, OUI: field.OUI(oui), Data: slices.Clip(data)})
	}
}

func (p *Parser) keep(name string, tag int, b []byte) {
	p.Info.Other = append(p.Info.Other, raw.Block{Name: name, Tag: tag, Data: slices.Clip(b)})
}

// before returns the place of the byte that precedes a payload.
func (p *Parser) before(b []byte) []byte {
	return p.Data[p.Position(b)-1:]
}

// long reports whether a payload has at least n bytes, and flags it otherwise.
func (p *Parser) long(b []byte, n int) bool {
	return p.Check(len(b) >= n, ruleShort, p.before(b))
}

// once is long for a block that may appear only once.
func (p *Parser) once(isFirst bool, b []byte, n int) bool {
	return p.Check(isFirst, ruleRepeated, p.before(b)) && p.long(b, n)
}

// padded copies a payload whose later bytes are optional, and zero if left out.
func padded(b []byte) (x [32]byte) {
	copy(x[:], b)
	return x
}

// Finish applies what involves more than one data block. The detailed timings
// are those of the base block.
func (p *Parser) Finish(detailed []timing.Mode) *Info {
	i := p.Info
	if i == nil {
		return nil
	}
	p.apply420Map()
	p.checkAudio()
	p.checkVideo()
	p.checkHDMI()
	if p.first != nil {
		p.Check(i.NativeDetailed <= len(detailed)+len(i.Detailed), ruleNativeCount, p.first[3:])
	}
	for n, r := range i.Preference {
		_, ok := i.Resolve(r, detailed)
		p.Check(ok, ruleReference, p.preference[n:])
	}
	return i
}
