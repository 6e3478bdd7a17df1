package edid

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/raw"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// The tags of display descriptors.
const (
	descriptorSerial          = 0xff
	descriptorText            = 0xfe
	descriptorRangeLimits     = 0xfd
	descriptorName            = 0xfc
	descriptorWhitePoints     = 0xfb
	descriptorStandard        = 0xfa
	descriptorColorManagement = 0xf9
	descriptorCVTCodes        = 0xf8
	descriptorEstablished     = 0xf7
	descriptorDummy           = 0x10
)

// Descriptor is a display descriptor that is kept raw.
type Descriptor struct {
	Tag  int       `json:"tag"`
	Data raw.Bytes `json:"data"`
}

// WhitePoint is a further white point that the display offers.
type WhitePoint struct {
	Index int `json:"index"`
	cie.Point
	Gamma float64 `json:"gamma,omitempty"`
}

// ColorManagement holds the coefficients of VESA's Display Color Management standard.
type ColorManagement struct {
	RedA3   float64 `json:"red_a3"`
	RedA2   float64 `json:"red_a2"`
	GreenA3 float64 `json:"green_a3"`
	GreenA2 float64 `json:"green_a2"`
	BlueA3  float64 `json:"blue_a3"`
	BlueA2  float64 `json:"blue_a2"`
}

func (p *parser) parseDescriptors(all []byte) {
	p.Check(field.IsDetailed(all) || !p.Features.PreferredTiming, rulePreferredMissing, all)
	p.Detailed = field.RoomForDetailed(nil, all)
	afterDescriptor := false
	for rest := all; len(rest) > 0; rest = rest[field.DescriptorSize:] {
		if b := rest[:field.DescriptorSize]; field.IsDetailed(b) {
			p.Check(!afterDescriptor || !p.since(3), ruleDescriptorOrder, b)
			before := len(p.Detailed)
			if p.Detailed = p.AppendDetailed(p.Detailed, b); len(p.Detailed) > before {
				p.checkImageSize(b)
			}
		} else {
			p.Check(p.since(1), ruleDescriptorVersion, b)
			p.parseDescriptor(b)
			afterDescriptor = true
		}
	}
	if p.since(3) {
		p.Check(p.Name != "", ruleNameMissing, all)
	}
	p.Check(p.RangeLimits != nil || p.Version.Minor != 3 && !p.Features.ContinuousFrequency, ruleRangeMissing, all)
	p.Check(p.Serial == "" || p.SerialNumber != 0 || p.since(4), ruleSerialZero, p.Data[12:])
}

// parseDescriptor decodes a display descriptor, of the base block or an extension.
func (p *parser) parseDescriptor(b []byte) {
	tag, data := b[3], b[5:]
	p.Check(b[2] == 0 && (b[4] == 0 || tag < descriptorDummy || tag == descriptorRangeLimits && p.since(4)), ruleDescriptorReserved, b[2:])
	switch tag {
	case descriptorName:
		p.Name = cmp.Or(p.Name, p.text(data))
	case descriptorSerial:
		p.Serial = cmp.Or(p.Serial, p.text(data))
		p.HideText(data)
	case descriptorText:
		if text := p.text(data); text != "" {
			p.Texts = append(p.Texts, text)
		}
	case descriptorRangeLimits:
		p.parseRangeLimits(b)
	case descriptorWhitePoints:
		for w := range slices.Chunk(data[:10], 5) {
			if w[0] != 0 {
				p.WhitePoints = append(p.WhitePoints, WhitePoint{Index: int(w[0]), Point: field.Point(w[2], w[3], w[1]), Gamma: field.Gamma(w[4])})
			}
		}
		p.checkPadding(data[10:])
	case descriptorStandard:
		p.Standard = p.AppendStandard(p.Standard, data[:12])
		p.checkPadding(data[12:])
	case descriptorColorManagement:
		p.Check(data[0] == 3, ruleDescriptorRevision, data)
		at := func(i int) float64 { return float64(int16(binary.LittleEndian.Uint16(data[1+2*i:]))) / 100 }
		p.ColorManagement = &ColorManagement{RedA3: at(0), RedA2: at(1), GreenA3: at(2), GreenA2: at(3), BlueA3: at(4), BlueA2: at(5)}
	case descriptorCVTCodes:
		if p.Check(data[0] == 1, ruleDescriptorRevision, data) {
			p.CVTCodes = p.AppendCVT(p.CVTCodes, data[1:])
		}
	case descriptorEstablished:
		p.Check(data[0] == 0x0a, ruleDescriptorRevision, data)
		const count, before = 44, 17
		p.Established |= timing.Established(binary.BigEndian.Uint64(data[1:]) >> (64 - count) << (64 - count - before))
	case descriptorDummy:
		p.CheckZero(data, ruleDescriptorPadding)
	default:
		if p.Check(!field.Zero(b), ruleDescriptorEmpty, b) {
			p.Check(tag < descriptorDummy, ruleDescriptorTag, b[3:])
			p.OtherDescriptors = append(p.OtherDescriptors, Descriptor{Tag: int(tag), Data: slices.Clip(data)})
		}
	}
}

func (p *parser) text(data []byte) string {
	text, plain := data, true
	for i, c := range data {
		if c == '\n' {
			text = data[:i]
			p.checkPadding(data[i:])
			break
		}
		plain = plain && isPrintable(c)
	}
	if p.Check(len(text) > 0, ruleTextEmpty, data) {
		p.Check(text[len(text)-1] != ' ', ruleTextBlank, text[len(text)-1:])
	}
	if plain {
		return p.Strings.Add(field.TrimBlanks(text))
	}
	if at := slices.IndexFunc(text, func(c byte) bool { return c < ' ' || c == 0x7f }); at >= 0 {
		p.Flag(ruleTextControl, text[at:])
	}
	return field.Text(data)
}

// checkPadding wants a line feed, then blanks.
func (p *parser) checkPadding(b []byte) {
	const padding = "\n            "
	p.Check(string(b) == padding[:len(b)], ruleDescriptorPadding, b)
}
