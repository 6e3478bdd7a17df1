package edid

import (
	"encoding/binary"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Input describes the video input.
type Input struct {
	Digital bool `json:"digital"`

	// BitsPerColor and Interface ("dvi", "hdmi-a", "hdmi-b", "mddi" or
	// "displayport") are stated from EDID 1.4 on, and DFP before it.
	BitsPerColor int    `json:"bits_per_color,omitempty"`
	Interface    string `json:"interface,omitempty"`
	DFP          bool   `json:"dfp_compatible,omitempty"`

	// An analog signal has white above blanking, and the sync tip below it.
	WhiteVolts    float64 `json:"white_volts,omitempty"`
	SyncVolts     float64 `json:"sync_volts,omitempty"`
	Pedestal      bool    `json:"pedestal,omitempty"`
	SeparateSync  bool    `json:"separate_sync,omitempty"`
	CompositeSync bool    `json:"composite_sync,omitempty"`
	SyncOnGreen   bool    `json:"sync_on_green,omitempty"`
	Serrated      bool    `json:"serrated,omitempty"`
}

// Screen is the size in the base block, or else the aspect ratio that EDID 1.4
// allows in its place. See EDID.Size.
type Screen struct {
	WidthCM     int     `json:"width_cm,omitempty"`
	HeightCM    int     `json:"height_cm,omitempty"`
	AspectRatio float64 `json:"aspect_ratio,omitempty"`
}

// Features is the feature byte.
type Features struct {
	Standby   bool `json:"standby,omitempty"`
	Suspend   bool `json:"suspend,omitempty"`
	ActiveOff bool `json:"active_off,omitempty"`
	// ColorType is "monochrome", "rgb", "non-rgb" or empty. A digital display
	// of EDID 1.4 is "rgb", and states the YCbCr encodings that it also takes.
	ColorType string `json:"color_type,omitempty"`
	YCbCr444  bool   `json:"ycbcr444,omitempty"`
	YCbCr422  bool   `json:"ycbcr422,omitempty"`
	SRGB      bool   `json:"srgb,omitempty"`
	// PreferredTiming says that the first detailed timing is preferred, as it
	// always is from EDID 1.3 on; PreferredIsNative is EDID 1.4's use of that bit.
	PreferredTiming   bool `json:"preferred_timing,omitempty"`
	PreferredIsNative bool `json:"preferred_is_native,omitempty"`
	// ContinuousFrequency is EDID 1.4's use of the bit of DefaultGTF.
	DefaultGTF          bool `json:"default_gtf,omitempty"`
	ContinuousFrequency bool `json:"continuous_frequency,omitempty"`
}

// since reports whether the EDID is of version 1.minor or later.
func (e *EDID) since(minor int) bool {
	return e.Version.Minor >= minor
}

func (p *parser) parseBase(b []byte) {
	p.Check(string(b[:len(header)]) == header, ruleHeader, b)
	p.Check(field.Sum(b) == 0, ruleChecksum, b[127:])
	p.Version = Version{Major: int(b[18]), Minor: int(b[19])}
	p.Check(b[18] == 1 && b[19] <= 4, ruleVersion, b[18:])
	p.parseIdentity(b)
	p.parseInput(b[20:])
	p.parseScreen(b[21:])
	p.Gamma = field.Gamma(b[23])
	p.parseFeatures(b[24:])
	p.parseChromaticity(b[25:])
	p.Established = timing.Established(b[35])<<56 | timing.Established(b[36])<<48 | timing.Established(b[37]&0x80)<<40
	p.ManufacturerTimings = b[37] & 0x7f
	if codes := p.AppendStandard(p.storage.standard[:0], b[38:firstDescriptor]); len(codes) > 0 {
		p.Standard = codes
	}
	p.parseDescriptors(b[firstDescriptor:126])
}

func (p *parser) parseIdentity(b []byte) {
	packed := binary.BigEndian.Uint16(b[8:])
	letters := [3]byte{'@' + byte(packed>>10&31), '@' + byte(packed>>5&31), '@' + byte(packed&31)}
	p.ManufacturerID = p.Strings.Add(letters[:])
	p.Check(packed>>15 == 0 && min(letters[0], letters[1], letters[2]) >= 'A' && max(letters[0], letters[1], letters[2]) <= 'Z', ruleManufacturer, b[8:])
	p.ProductCode, p.SerialNumber = binary.LittleEndian.Uint16(b[10:]), binary.LittleEndian.Uint32(b[12:])
	p.HideNumber(b[12:16])
	p.Year, p.ModelYear = 1990+int(b[17]), b[16] == 0xff
	if !p.ModelYear {
		p.Week = int(b[16])
	}
	p.Check(p.Week <= 53 && !p.ModelYear || p.since(4) && p.Week <= 54, ruleWeek, b[16:])
	p.Check(!p.since(4) || p.Year >= 2006, ruleYear, b[17:])
	if p.Version.Minor < 2 {
		p.Check(p.Year < 2000, ruleVersionObsolete, b[19:])
	} else if p.Version.Minor == 2 {
		p.Check(p.Year < 2000, ruleVersionOld, b[19:])
	}
}

func (p *parser) parseInput(b []byte) {
	v, in := b[0], &p.Input
	switch in.Digital = field.Bit(v, 7); {
	case !in.Digital:
		in.WhiteVolts, in.SyncVolts = [4]float64{0.7, 0.714, 1, 0.7}[v>>5], [4]float64{0.3, 0.286, 0.4, 0}[v>>5]
		in.Pedestal, in.SeparateSync, in.CompositeSync = field.Bit(v, 4), field.Bit(v, 3), field.Bit(v, 2)
		in.SyncOnGreen, in.Serrated = field.Bit(v, 1), field.Bit(v, 0)
	case p.since(4):
		in.BitsPerColor = [8]int{0, 6, 8, 10, 12, 14, 16, 0}[v>>4&7]
		in.Interface = field.Pick(v&15, "", "dvi", "hdmi-a", "hdmi-b", "mddi", "displayport")
		p.Check(v>>4&7 != 7 && v&15 <= 5, ruleInputReserved, b)
	default:
		in.DFP = field.Bit(v, 0)
		p.Check(v&0x7e == 0, ruleInputReserved, b)
	}
}

func (p *parser) parseScreen(b []byte) {
	switch width, height := int(b[0]), int(b[1]); {
	case width != 0 && height != 0:
		p.Screen = Screen{WidthCM: width, HeightCM: height}
	case width == height, !p.Check(p.since(4), ruleScreenSize, b):
	case width != 0:
		p.Screen.AspectRatio = float64(width+99) / 100
	default:
		p.Screen.AspectRatio = 100 / float64(height+99)
	}
}

func (p *parser) parseFeatures(b []byte) {
	v, f := b[0], &p.Features
	f.Standby, f.Suspend, f.ActiveOff, f.SRGB = field.Bit(v, 7), field.Bit(v, 6), field.Bit(v, 5), field.Bit(v, 2)
	if p.since(4) && p.Input.Digital {
		f.ColorType, f.YCbCr444, f.YCbCr422 = "rgb", field.Bit(v, 3), field.Bit(v, 4)
	} else {
		f.ColorType = field.Pick(v>>3&3, "monochrome", "rgb", "non-rgb", "")
	}
	if f.PreferredTiming = field.Bit(v, 1) || p.since(3); p.since(4) {
		f.PreferredIsNative, f.ContinuousFrequency = field.Bit(v, 1), field.Bit(v, 0)
	} else {
		f.DefaultGTF = field.Bit(v, 0)
		p.Check(field.Bit(v, 1) || !p.since(3), rulePreferredBit, b)
	}
}

func (p *parser) parseChromaticity(b []byte) {
	c := &p.Chromaticity
	c.Red, c.Green = field.Point(b[2], b[3], b[0]>>4), field.Point(b[4], b[5], b[0])
	c.Blue, c.White = field.Point(b[6], b[7], b[1]>>4), field.Point(b[8], b[9], b[1])
	const srgb = "\xee\x91\xa3\x54\x4c\x99\x26\x0f\x50\x54"
	isSRGB := string(b[:len(srgb)]) == srgb
	p.Check(isSRGB || !p.Features.SRGB, ruleSRGB, b)
	p.Check(!isSRGB || p.Features.SRGB || !p.since(4), ruleSRGBUndeclared, b)
}
