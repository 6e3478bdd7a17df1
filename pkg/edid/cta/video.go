package cta

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Video is a short video descriptor.
type Video struct {
	VIC    uint8
	Native bool
	// YCbCr420 says that the format can also be sent with 4:2:0 sampling.
	YCbCr420 bool
}

// vicSet has a bit for each video code.
type vicSet [4]uint64

func (s *vicSet) has(vic uint8) bool { return s[vic/64]>>(vic%64)&1 != 0 }
func (s *vicSet) add(vic uint8)      { s[vic/64] |= 1 << (vic % 64) }

func (p *Parser) appendVideo(list []Video, listed *vicSet, b []byte) []Video {
	list = slices.Grow(list, len(b))
	for n, code := range b {
		v := Video{VIC: code}
		if code >= 129 && code <= 192 { // only these have room for the flag
			v = Video{VIC: code & 0x7f, Native: true}
		}
		if p.Check(timing.IsVIC(int(v.VIC)), ruleVIC, b[n:]) {
			p.Check(!listed.has(v.VIC), ruleVICRepeated, b[n:])
		}
		listed.add(v.VIC)
		list = append(list, v) // an unknown one too, since others count their places
	}
	return list
}

// apply420Map marks the formats in the map; an empty map stands for all.
func (p *Parser) apply420Map() {
	if p.map420 == nil {
		return
	}
	p.Check(len(p.map420) == 0 || !field.Zero(p.map420), ruleMap420, p.map420)
	video := p.Info.Video
	for n := range max(len(video), 8*len(p.map420)) {
		if len(p.map420) == 0 || n/8 < len(p.map420) && field.Bit(p.map420[n/8], n%8) {
			if n >= len(video) {
				p.Flag(ruleMap420, p.map420[n/8:])
				return
			}
			video[n].YCbCr420 = true
		}
	}
}

// parseTimings decodes the blocks that carry DisplayID's timings.
func (p *Parser) parseTimings(tag byte, b []byte) {
	switch i := p.Info; {
	case tag == 0x22 && p.long(b, 21):
		i.Timings = append(i.Timings, field.TypeVII(b[1:], 2))
	case tag == 0x23 && p.long(b, 2):
		i.CodedTimings = field.AppendCodes(i.CodedTimings, b[0], b[1:])
	case tag == 0x2a && p.long(b, 7):
		size := 6 + int(b[0]>>4&7)
		for b = b[1:]; len(b) >= size; b = b[size:] {
			i.Timings = append(i.Timings, field.TypeX(b[:size]))
		}
	}
}

// Modes returns the formats that are listed other than by an 18-byte timing.
func (i *Info) Modes() []timing.Mode {
	return field.ModesOf(AppendEntries(nil, i))
}

// AppendEntries is Modes for package edid. It is of no use to other programs.
func AppendEntries(list []field.Entry, i *Info) []field.Entry {
	list = field.AppendEntries(list, i.Timings)
	for _, v := range i.Video {
		list = appendVIC(list, &field.VICs()[v.VIC], field.Native.If(v.Native)|field.YCbCr420.If(v.YCbCr420))
	}
	for _, v := range i.Video420 {
		list = appendVIC(list, &field.VICs()[v.VIC], field.Native.If(v.Native)|field.YCbCr420|field.YCbCr420Only)
	}
	if i.HDMI != nil {
		for _, code := range i.HDMI.VICs {
			list = appendVIC(list, &field.HDMIVICs()[uint8(code)], 0)
		}
	}
	return field.AppendEntries(list, i.CodedTimings)
}

func appendVIC(list []field.Entry, entry *field.Entry, marks field.Marks) []field.Entry {
	if entry.Mode != nil {
		list = append(list, *entry)
		list[len(list)-1].Marks |= marks
	}
	return list
}

// Reference is a short video reference: a VIC, or the place of another timing.
type Reference uint8

// The ranges of references that are not VICs.
const (
	firstDetailed Reference = 129
	firstTiming   Reference = 145
	endTiming     Reference = 161
	firstCoded    Reference = 254
)

// MarshalText gives forms such as "VIC 16" and "detailed 1".
func (r Reference) MarshalText() ([]byte, error) {
	switch {
	case r >= firstDetailed && r < firstTiming:
		return fmt.Append(nil, "detailed ", int(r-firstDetailed+1)), nil
	case r >= firstTiming && r < endTiming:
		return fmt.Append(nil, "DisplayID ", int(r-firstTiming+1)), nil
	case r == firstCoded:
		return []byte("DisplayID code 1"), nil
	case timing.IsVIC(int(r)):
		return fmt.Append(nil, "VIC ", int(r)), nil
	}
	return fmt.Append(nil, "reference ", int(r)), nil
}

// Resolve returns the format that r refers to. The detailed timings of the base
// block count before those of the extensions.
func (i *Info) Resolve(r Reference, detailed []timing.Mode) (timing.Mode, bool) {
	var list []timing.Mode
	switch {
	case r >= firstDetailed && r < firstTiming:
		list, r = slices.Concat(detailed, i.Detailed), r-firstDetailed
	case r >= firstTiming && r < endTiming:
		list, r = i.Timings, r-firstTiming
	case r == firstCoded:
		list, r = i.CodedTimings, 0
	default:
		return timing.VIC(int(r), timing.SourceVIC)
	}
	if int(r) >= len(list) {
		return timing.Mode{}, false
	}
	return list[r], true
}

func (p *Parser) parsePreference(b []byte) {
	if p.once(p.preference == nil, b, 1) {
		p.preference = b
		for _, r := range b {
			p.Info.Preference = append(p.Info.Preference, Reference(r))
		}
	}
}

// NativeResolution names the format that has the panel's own resolution.
type NativeResolution struct {
	Format   Reference `json:"format"`
	WidthMM  float64   `json:"width_mm,omitempty"`
	HeightMM float64   `json:"height_mm,omitempty"`
}

func (p *Parser) parseNativeResolution(b []byte) {
	if !p.once(p.Info.NativeResolution == nil, b, 1) {
		return
	}
	x, step := padded(b), 0.1
	if field.Bit(x[1], 7) {
		step = 1
	}
	p.Info.NativeResolution = &NativeResolution{
		Format: Reference(x[0]), WidthMM: step * float64(field.LE16(x[2:])), HeightMM: step * float64(field.LE16(x[4:])),
	}
}

// Capability says how formats are scanned, and whether their range can be chosen.
type Capability struct {
	SelectableYCCRange bool `json:"selectable_ycc_range,omitempty"`
	SelectableRGBRange bool `json:"selectable_rgb_range,omitempty"`
	// The preferred format, computer formats and television formats are
	// "overscanned", "underscanned", "both", or not stated.
	PreferredScan string `json:"preferred_scan,omitempty"`
	ITScan        string `json:"it_scan,omitempty"`
	CEScan        string `json:"ce_scan,omitempty"`
}

func (p *Parser) parseCapability(b []byte) {
	if p.once(p.Info.Capability == nil, b, 1) {
		p.capability = b
		p.Check(field.Bit(b[0], 6), ruleQuantization, b)
		scan := [4]string{"", "overscanned", "underscanned", "both"}
		p.Info.Capability = &p.Storage.capability
		*p.Info.Capability = Capability{
			SelectableYCCRange: field.Bit(b[0], 7), SelectableRGBRange: field.Bit(b[0], 6),
			PreferredScan: scan[b[0]>>4&3], ITScan: scan[b[0]>>2&3], CEScan: scan[b[0]&3],
		}
	}
}

// Colorimetry is a set of colour spaces, and of gamut metadata profiles.
type Colorimetry uint16

// Names returns the members, such as "bt2020-rgb".
func (c Colorimetry) Names() []string {
	return field.Listed(int(c), "xvycc601", "xvycc709", "sycc601", "opycc601", "oprgb", "bt2020-cycc", "bt2020-ycc", "bt2020-rgb",
		"metadata-0", "metadata-1", "metadata-2", "metadata-3", "default-rgb", "srgb", "ictcp", "dci-p3")
}

// MarshalJSON gives the names.
func (c Colorimetry) MarshalJSON() ([]byte, error) {
	return json.Marshal(c.Names())
}

func (p *Parser) parseColorimetry(b []byte) {
	if p.once(p.colorimetry == nil, b, 2) {
		p.colorimetry, p.Info.Colorimetry = b, Colorimetry(field.LE16(b))
		p.Check(b[1]&0x0f == 0, ruleReserved, b[1:]) // CTA-861-H took back the bits of gamut metadata
	}
}

// InfoFrames says which optional InfoFrames the display processes.
type InfoFrames struct {
	// Simultaneous is how many vendor-specific ones it takes at once.
	Simultaneous int         `json:"simultaneous_vendor_frames"`
	Types        []InfoFrame `json:"types,omitempty"`
}

// InfoFrame is one kind of InfoFrame.
type InfoFrame struct {
	Type string `json:"type"`
	OUI  string `json:"oui,omitempty"`
}

func (p *Parser) parseInfoFrames(b []byte) {
	if !p.once(p.Info.InfoFrames == nil, b, 2) || !p.long(b, 2+int(b[0]>>5)) {
		return
	}
	frames := &InfoFrames{Simultaneous: 1 + int(b[1])}
	p.Info.InfoFrames = frames
	for b = b[2+b[0]>>5:]; len(b) > 0; {
		kind, size := b[0]&0x1f, 1+int(b[0]>>5)
		if kind == 1 {
			size += 3
		}
		if !p.Check(size <= len(b), ruleShort, b) {
			return
		}
		frame := InfoFrame{Type: field.Pick(kind, "reserved", "vendor-specific", "avi", "source-description", "audio", "mpeg-source", "ntsc-vbi", "dynamic-range")}
		if kind == 1 {
			frame.OUI = field.OUI(field.LE24(b[1:]))
		}
		frames.Types, b = append(frames.Types, frame), b[size:]
	}
}
