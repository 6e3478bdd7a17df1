package cta

import (
	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/vesa"
)

// Transfer is VESA's display transfer characteristic block.
type Transfer struct {
	Channel string `json:"channel"`
	// Points are the luminance, up to 1023, at evenly spaced inputs.
	Points []int `json:"points"`
}

func (p *Parser) parseTransfer(b []byte) {
	if !p.Check(len(b) == 7 || len(b) == 15 || len(b) == 31, ruleShort, p.before(b)) {
		return
	}
	points := []int{int(b[0] & 0x3f)}
	for n, step := range b[1:] {
		points = append(points, points[n]+int(step))
	}
	p.Info.Transfer = append(p.Info.Transfer, Transfer{Channel: field.Pick(b[0]>>6, "white", "red", "green", "blue"), Points: append(points, 1023)})
}

// Device is VESA's display device block.
type Device struct {
	Interface        string `json:"interface"`
	Lanes            int    `json:"lanes,omitempty"`
	InterfaceVersion string `json:"interface_version"`
	Protection       string `json:"protection,omitempty"`
	MinClockMHz      int    `json:"min_clock_mhz,omitempty"`
	MaxClockMHz      int    `json:"max_clock_mhz,omitempty"`
	vesa.Panel

	Dithering   []string `json:"dithering,omitempty"`
	DirectDrive bool     `json:"direct_drive,omitempty"`
	NoOverdrive bool     `json:"no_overdrive,omitempty"`
	Deinterlace bool     `json:"deinterlace,omitempty"`
	Audio       []string `json:"audio,omitempty"`
	// AudioDelayMS is positive where audio comes after video.
	AudioDelayMS    int         `json:"audio_delay_ms,omitempty"`
	FrameConversion string      `json:"frame_conversion,omitempty"`
	FrameRateHz     int         `json:"frame_rate_hz,omitempty"`
	FrameRateSpanHz int         `json:"frame_rate_span_hz,omitempty"`
	InterfaceBits   int         `json:"interface_bits"`
	PanelBits       int         `json:"panel_bits"`
	MorePrimaries   []cie.Point `json:"more_primaries,omitempty"`
	OverscanPercent [2]int      `json:"overscan_percent,omitzero"`
}

func (p *Parser) parseDevice(b []byte) {
	if !p.once(p.Info.Device == nil, b, 30) {
		return
	}
	d := &Device{
		Interface: field.Pick(b[0]>>4, "analog", "lvds", "rsds", "dvi-d", "dvi-i-analog", "dvi-i-digital", "hdmi-a", "hdmi-b",
			"mddi", "displayport", "ieee-1394", "m1-analog", "m1-digital"),
		InterfaceVersion: field.NibbleVersion(b[1]), Protection: field.Protection(b[2]),
		MinClockMHz: int(b[3] >> 2), MaxClockMHz: int(b[3]&3)<<8 | int(b[4]), Panel: field.Panel(b[5:], b[28]),
		Dithering:   field.Listed(int(b[14]>>6), "spatial", "temporal"),
		DirectDrive: field.Bit(b[14], 5), NoOverdrive: field.Bit(b[14], 4), Deinterlace: field.Bit(b[14], 3),
		Audio: field.Listed(int(b[15]>>5), "override", "separate-inputs", "on-video-interface"), AudioDelayMS: 2 * int(b[16]&0x7f),
		FrameConversion: field.Pick(b[17]>>6, "", "single-buffer", "double-buffer", "advanced"),
		FrameRateHz:     int(b[18]), FrameRateSpanHz: int(b[17] & 0x3f), InterfaceBits: 1 + int(b[19]>>4), PanelBits: 1 + int(b[19]&15),
		OverscanPercent: [2]int{int(b[29] >> 4), int(b[29] & 15)},
	}
	if b[0]>>4 != 0 {
		d.Lanes = int(b[0] & 15)
	}
	if !field.Bit(b[16], 7) {
		d.AudioDelayMS = -d.AudioDelayMS
	}
	for n, low := range []byte{b[20] >> 4, b[20], b[21] >> 4}[:b[21]&3] {
		d.MorePrimaries = append(d.MorePrimaries, field.Point(b[22+2*n], b[23+2*n], low))
	}
	p.Info.Device = d
}
