package cta

import (
	"fmt"
	"math"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// HDRStatic is the HDR static metadata block. Luminances are in cd/m², and 0 if not stated.
type HDRStatic struct {
	// The transfer functions: traditional gamma in two ranges, SMPTE ST 2084 and hybrid log-gamma.
	SDR bool `json:"sdr,omitempty"`
	HDR bool `json:"hdr,omitempty"`
	PQ  bool `json:"pq,omitempty"`
	HLG bool `json:"hlg,omitempty"`
	// Type1 says that the display takes the static metadata of HDR10.
	Type1 bool `json:"metadata_type_1,omitempty"`

	MaxLuminance        float64 `json:"max_luminance,omitempty"`
	MaxAverageLuminance float64 `json:"max_frame_average_luminance,omitempty"`
	MinLuminance        float64 `json:"min_luminance,omitempty"`
}

func maxLuminance(code byte) float64 {
	if code == 0 {
		return 0
	}
	return 50 * math.Exp2(float64(code)/32)
}

func minLuminance(code byte, peak float64) float64 {
	share := float64(code) / 255
	return peak * share * share / 100
}

func (p *Parser) parseHDRStatic(b []byte) {
	if !p.once(p.Info.HDRStatic == nil, b, 2) {
		return
	}
	x := padded(b)
	peak := maxLuminance(x[2])
	p.Info.HDRStatic = &HDRStatic{
		SDR: field.Bit(x[0], 0), HDR: field.Bit(x[0], 1), PQ: field.Bit(x[0], 2), HLG: field.Bit(x[0], 3), Type1: field.Bit(x[1], 0),
		MaxLuminance: peak, MaxAverageLuminance: maxLuminance(x[3]), MinLuminance: minLuminance(x[4], peak),
	}
	p.Check(x[2] == 0 || x[3] <= x[2], ruleLuminance, b[2:])
}

// HDRDynamic is a kind of dynamic metadata that the display takes.
type HDRDynamic struct {
	// Type is "st-2094-10", "sl-hdr", "color-remapping", "st-2094-40" or "reserved".
	Type    string `json:"type"`
	Version int    `json:"version,omitempty"`
}

func (p *Parser) parseHDRDynamic(b []byte) {
	for len(b) > 0 && p.Check(b[0] >= 2 && int(b[0]) < len(b), ruleShort, b) {
		x := padded(b[1 : 1+b[0]])
		kind := byte(min(field.LE16(x[:]), math.MaxUint8))
		p.Info.HDRDynamic = append(p.Info.HDRDynamic, HDRDynamic{
			Type: field.Pick(kind, "reserved", "st-2094-10", "sl-hdr", "color-remapping", "st-2094-40"), Version: int(x[2] & 15),
		})
		b = b[1+b[0]:]
	}
}

// HDR10Plus is the block of HDR10+. The indexes refer to tables that are not public.
type HDR10Plus struct {
	Version            int `json:"version"`
	PeakIndex          int `json:"peak_luminance_index,omitempty"`
	FullFramePeakIndex int `json:"full_frame_peak_luminance_index,omitempty"`
}

func (p *Parser) parseHDR10Plus(b []byte) {
	if p.once(p.Info.HDR10Plus == nil, b, 1) {
		p.Info.HDR10Plus = &HDR10Plus{Version: int(b[0] & 3), FullFramePeakIndex: int(b[0] >> 2 & 3), PeakIndex: int(b[0] >> 4)}
	}
}

// DolbyVision is Dolby's video block. Luminances are in cd/m².
type DolbyVision struct {
	Version           int    `json:"version"`
	DisplayManagement string `json:"display_management,omitempty"`
	// Standard is processing in the display, and LowLatency in the source.
	Standard         bool `json:"standard,omitempty"`
	LowLatency       bool `json:"low_latency,omitempty"`
	YCbCr422At12Bits bool `json:"ycbcr422_12_bits,omitempty"`
	// BitsAt444 is the depth with RGB and 4:4:4, if that is possible.
	BitsAt444        int  `json:"bits_at_444,omitempty"`
	UHD60            bool `json:"uhd_60_hz,omitempty"`
	GlobalDimming    bool `json:"global_dimming,omitempty"`
	BacklightControl bool `json:"backlight_control,omitempty"`

	MinLuminance float64       `json:"min_luminance,omitempty"`
	MaxLuminance float64       `json:"max_luminance,omitempty"`
	Primaries    cie.Primaries `json:"primaries,omitzero"`
}

// fromPQ turns a 12-bit code of SMPTE ST 2084 into a luminance.
func fromPQ(code int) float64 {
	e := math.Pow(float64(code)/4095, 32.0/2523)
	return 10000 * math.Pow(max(e-107.0/128, 0)/(2413.0/128-2392.0/128*e), 8192.0/1305)
}

func in256ths(x, y byte) cie.Point {
	return cie.Point{X: float64(x) / 256, Y: float64(y) / 256}
}

func (p *Parser) parseDolbyVision(b []byte) {
	if !p.once(p.Info.DolbyVision == nil, b, 1) {
		return
	}
	d := &DolbyVision{Version: int(b[0] >> 5), YCbCr422At12Bits: field.Bit(b[0], 0)}
	p.Info.DolbyVision = d
	switch {
	case d.Version == 0 && p.long(b, 17):
		d.parseVersion0(b)
	case d.Version == 1 && p.long(b, 7):
		d.parseVersion1(b)
	case d.Version == 2 && p.long(b, 7):
		d.parseVersion2(b)
	}
}

func (d *DolbyVision) parseVersion0(b []byte) {
	pair := func(b []byte) (int, int) { return int(b[1])<<4 | int(b[0]>>4), int(b[2])<<4 | int(b[0]&15) }
	point := func(b []byte) cie.Point {
		x, y := pair(b)
		return cie.Point{X: float64(x) / 4096, Y: float64(y) / 4096}
	}
	d.Standard, d.UHD60, d.GlobalDimming, d.DisplayManagement = true, field.Bit(b[0], 1), field.Bit(b[0], 2), field.NibbleVersion(b[16])
	d.Primaries = cie.Primaries{Red: point(b[1:]), Green: point(b[4:]), Blue: point(b[7:]), White: point(b[10:])}
	low, high := pair(b[13:])
	d.MinLuminance, d.MaxLuminance = fromPQ(low), fromPQ(high)
}

func (d *DolbyVision) parseVersion1(b []byte) {
	d.Standard, d.LowLatency, d.UHD60, d.GlobalDimming = true, field.Bit(b[3], 0), field.Bit(b[0], 1), field.Bit(b[1], 0)
	d.DisplayManagement = fmt.Sprint(2+b[0]>>2&7, ".x")
	d.MinLuminance, d.MaxLuminance = math.Pow(float64(b[2]>>1)/127, 2), 100+50*float64(b[1]>>1)
	if len(b) >= 10 {
		d.Primaries = cie.Primaries{Red: in256ths(b[4], b[5]), Green: in256ths(b[6], b[7]), Blue: in256ths(b[8], b[9])}
		return
	}
	// The short forms give only the bits in which real primaries differ.
	d.Primaries = cie.Primaries{
		Red:   in256ths(160|b[6]>>3, 64|b[6]&7<<2|b[5]&1<<1|b[4]&1),
		Green: in256ths(b[4]>>1, 128|b[5]>>1),
		Blue:  in256ths(32|b[3]>>5, 8|b[3]>>2&7),
	}
}

func (d *DolbyVision) parseVersion2(b []byte) {
	d.Standard, d.LowLatency, d.BacklightControl, d.GlobalDimming = field.Bit(b[2], 1), true, field.Bit(b[0], 1), field.Bit(b[1], 2)
	d.DisplayManagement = fmt.Sprint(2+b[0]>>2&7, ".x")
	d.BitsAt444 = [4]int{0, 10, 12, 0}[b[3]&1<<1|b[4]&1]
	d.MinLuminance, d.MaxLuminance = fromPQ(20*int(b[1]>>3)), fromPQ(2055+65*int(b[2]>>3))
	d.Primaries = cie.Primaries{
		Red: in256ths(160|b[5]>>3, 64|b[6]>>3), Green: in256ths(b[3]>>1, 128|b[4]>>1), Blue: in256ths(32|b[5]&7, 8|b[6]&7),
	}
}
