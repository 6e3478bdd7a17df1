package cta

import (
	"encoding/binary"
	"fmt"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// HDMI is the vendor block of HDMI 1.4b.
type HDMI struct {
	PhysicalAddress PhysicalAddress `json:"physical_address"`
	// AI says that the display takes ACP and ISRC packets.
	AI bool `json:"ai,omitempty"`
	// Deep colour is for RGB, and with DeepYCbCr444 for that too.
	Deep30       bool `json:"deep_color_30,omitempty"`
	Deep36       bool `json:"deep_color_36,omitempty"`
	Deep48       bool `json:"deep_color_48,omitempty"`
	DeepYCbCr444 bool `json:"deep_color_ycbcr444,omitempty"`
	DualLinkDVI  bool `json:"dual_link_dvi,omitempty"`
	MaxTMDSMHz   int  `json:"max_tmds_mhz,omitempty"`

	ContentTypes      []string `json:"content_types,omitempty"`
	Latency           Latency  `json:"latency,omitzero"`
	InterlacedLatency Latency  `json:"interlaced_latency,omitzero"`
	// ImageSize says what the base block's size is worth: "aspect-ratio",
	// "exact", or "fifths" for a size divided by five.
	ImageSize string    `json:"image_size,omitempty"`
	VICs      []int     `json:"vics,omitempty"`
	Stereo    *Stereo3D `json:"3d,omitempty"`
}

// PhysicalAddress is a place in the tree of HDMI devices.
type PhysicalAddress uint16

// String gives the form "1.0.0.0".
func (a PhysicalAddress) String() string {
	return fmt.Sprintf("%x.%x.%x.%x", uint16(a>>12), uint16(a>>8&15), uint16(a>>4&15), uint16(a&15))
}

// MarshalText is String.
func (a PhysicalAddress) MarshalText() ([]byte, error) {
	return []byte(a.String()), nil
}

// Latency is the delay in the display. A nil field is unknown.
type Latency struct {
	VideoMS *int `json:"video_ms,omitempty"`
	AudioMS *int `json:"audio_ms,omitempty"`
	NoVideo bool `json:"no_video,omitempty"`
	NoAudio bool `json:"no_audio,omitempty"`
}

func parseLatency(b []byte) Latency {
	ms := func(code byte) *int {
		if code == 0 || code > 251 {
			return nil
		}
		return new(2 * (int(code) - 1))
	}
	return Latency{VideoMS: ms(b[0]), AudioMS: ms(b[1]), NoVideo: b[0] == 0xff, NoAudio: b[1] == 0xff}
}

// Stereo3D lists the display's 3D formats, beyond those that HDMI makes mandatory.
type Stereo3D struct {
	// Structures are possible with the video descriptors at Indexes, which
	// count from 0; with the first sixteen if there are no Indexes.
	Structures []string       `json:"structures,omitempty"`
	Indexes    []int          `json:"indexes,omitempty"`
	Formats    []StereoFormat `json:"formats,omitempty"`
}

// StereoFormat is a 3D structure for one video descriptor.
type StereoFormat struct {
	Index     int    `json:"index"`
	Structure string `json:"structure"`
	// Subsampling applies to "side-by-side-half".
	Subsampling int `json:"subsampling,omitempty"`
}

var stereoStructures = []string{
	"frame-packing", "field-alternative", "line-alternative", "side-by-side-full", "left-depth", "left-depth-graphics",
	"top-and-bottom", "reserved", "side-by-side-half", "reserved", "reserved", "reserved", "reserved", "reserved", "reserved",
	"side-by-side-half-quincunx",
}

func (p *Parser) parseHDMI(b []byte) {
	if !p.once(p.hdmi == nil, b, 2) {
		return
	}
	x := padded(b)
	h := &p.Storage.hdmi
	*h = HDMI{
		PhysicalAddress: PhysicalAddress(binary.BigEndian.Uint16(b)), AI: field.Bit(x[2], 7),
		Deep48: field.Bit(x[2], 6), Deep36: field.Bit(x[2], 5), Deep30: field.Bit(x[2], 4), DeepYCbCr444: field.Bit(x[2], 3),
		DualLinkDVI: field.Bit(x[2], 0), MaxTMDSMHz: 5 * int(x[3]),
		ContentTypes: field.Listed(int(x[4]), "graphics", "photo", "cinema", "game"),
	}
	p.hdmi, p.Info.HDMI = b, h
	p.Check(x[2]&0x06 == 0 && x[4]&0x10 == 0, ruleReserved, b[2:])
	p.Check(x[2]&0x71 == 0 || x[3] != 0, ruleHDMIClock, b[2:])
	p.Check(h.MaxTMDSMHz <= 340, ruleHDMIClockHigh, b[2:])
	p.Check(h.Deep36 || !h.Deep30 && !h.Deep48, ruleHDMIDeep36, b[2:])
	if len(b) <= 4 {
		return
	}
	rest := b[5:]
	if p.Check(x[4]&0xc0 != 0x40, ruleHDMILatency, b[4:]) && field.Bit(x[4], 7) {
		size := 2 + 2*int(x[4]>>6&1)
		if !p.Check(len(rest) >= size, ruleHDMILengths, b[4:]) {
			return
		}
		if h.Latency, rest = parseLatency(x[5:]), rest[size:]; size == 4 {
			h.InterlacedLatency = parseLatency(x[7:])
		}
	}
	if field.Bit(x[4], 5) && p.Check(len(rest) >= 2, ruleHDMILengths, b[4:]) {
		rest = p.parseHDMIVideo(h, rest)
	}
	p.CheckZero(rest, ruleTrailing)
}

// parseHDMIVideo returns what follows the video fields.
func (p *Parser) parseHDMIVideo(h *HDMI, b []byte) []byte {
	h.ImageSize = field.Pick(b[0]>>3&3, "", "aspect-ratio", "exact", "fifths")
	vics, stereo, rest := int(b[1]>>5), int(b[1]&0x1f), b[2:]
	p.Check(vics+stereo <= len(rest), ruleHDMILengths, b[1:])
	vics = min(vics, len(rest))
	for n, code := range rest[:vics] {
		p.Check(code >= 1 && code <= 4, ruleVIC, rest[n:])
		h.VICs = append(h.VICs, int(code))
	}
	end := min(vics+stereo, len(rest))
	if field.Bit(b[0], 7) || b[0]>>5&3 != 0 {
		h.Stereo = p.parseStereo(b[0]>>5&3, rest[vics:end])
	}
	return rest[end:]
}

// parseStereo takes the number of 16-bit masks that come before the single formats.
func (p *Parser) parseStereo(masks byte, b []byte) *Stereo3D {
	s := &Stereo3D{}
	if !p.Check(masks < 3 && len(b) >= 2*int(masks), ruleHDMILengths, b) {
		return s
	}
	if masks >= 1 {
		const reservedStructures = 0x7e80
		structures := binary.BigEndian.Uint16(b)
		p.Check(structures&reservedStructures == 0, ruleReserved, b)
		s.Structures = field.Listed(int(structures&^reservedStructures), stereoStructures...)
	}
	for n := 0; masks == 2 && n < 16; n++ {
		if binary.BigEndian.Uint16(b[2:])>>n&1 != 0 {
			s.Indexes = append(s.Indexes, n)
		}
	}
	for b = b[2*masks:]; len(b) > 0; b = b[1:] {
		f := StereoFormat{Index: int(b[0] >> 4), Structure: field.Pick(b[0]&15, stereoStructures[:9]...)}
		if b[0]&15 >= 8 && p.Check(len(b) > 1, ruleHDMILengths, b) {
			b = b[1:]
			f.Subsampling = int(b[0] >> 4)
		}
		s.Formats = append(s.Formats, f)
	}
	return s
}
