package displayid

import "github.com/edidd/edidd/pkg/edid/internal/field"

// Interface says what the video interface carries.
type Interface struct {
	// Type, Links, Version and Protection are stated in version 1.
	Type       string `json:"type,omitempty"`
	Links      int    `json:"links,omitempty"`
	Version    string `json:"version,omitempty"`
	Protection string `json:"protection,omitempty"`

	// These list the bits per colour of each encoding.
	RGB      []int `json:"rgb_bits,omitempty"`
	YCbCr444 []int `json:"ycbcr444_bits,omitempty"`
	YCbCr422 []int `json:"ycbcr422_bits,omitempty"`
	YCbCr420 []int `json:"ycbcr420_bits,omitempty"`

	// The rest is stated from version 2 on.
	Min420ClockKHz int          `json:"min_420_clock_khz,omitempty"`
	AudioRatesHz   []int        `json:"audio_rates_hz,omitempty"`
	ColorSpaces    []ColorSpace `json:"color_spaces,omitempty"`
}

// ColorSpace is a gamut with a transfer function, such as "bt2020" with "pq".
type ColorSpace struct {
	Gamut string `json:"gamut"`
	EOTF  string `json:"eotf"`
}

// depths decodes a set whose bit 0 is the first'th of the usual depths.
func depths(set byte, first int) []int {
	return field.Listed(int(set), []int{6, 8, 10, 12, 14, 16}[first:]...)
}

func (p *Parser) parseInterface(b block) {
	if x := b.data; p.long(b, 10) {
		i := &Interface{
			Type: field.Pick(x[0]>>4, "analog", "lvds", "tmds", "rsds", "dvi-d", "dvi-i-analog", "dvi-i-digital", "hdmi-a", "hdmi-b",
				"mddi", "displayport", "proprietary"),
			Version: field.NibbleVersion(x[1]), Protection: field.Protection(x[5] & 15),
			RGB: depths(x[2], 0), YCbCr444: depths(x[3], 0), YCbCr422: depths(x[4], 1),
		}
		if x[0]>>4 != 0 {
			i.Links = int(x[0] & 15)
		}
		p.Info.Interface = i
	}
}

func colorSpace(code byte) ColorSpace {
	return ColorSpace{
		Gamut: field.Pick(code>>4, "undefined", "srgb", "bt601", "bt709", "adobe-rgb", "dci-p3", "bt2020", "custom"),
		EOTF:  field.Pick(code&15, "undefined", "srgb", "bt601", "bt1886", "adobe-rgb", "dci-p3", "bt2020", "gamma", "pq", "hlg", "custom"),
	}
}

func (p *Parser) parseInterface2(b block) {
	x := b.data
	if !p.long(b, 9) {
		return
	}
	i := &Interface{
		RGB: depths(x[0], 0), YCbCr444: depths(x[1], 0), YCbCr422: depths(x[2], 1), YCbCr420: depths(x[3], 1),
		Min420ClockKHz: 74_250 * int(x[4]), AudioRatesHz: field.Listed(int(x[5]>>5), 48000, 44100, 32000),
	}
	end := 9 + int(x[8]&7)
	p.long(b, end)
	for _, code := range append(field.Listed[byte](int(x[6]), 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x68), x[9:min(end, len(x))]...) {
		i.ColorSpaces = append(i.ColorSpaces, colorSpace(code))
	}
	p.Info.Interface = i
}
