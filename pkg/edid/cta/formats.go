package cta

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Format is a descriptor of the video format block of CTA-861-I.
type Format struct {
	// RID is the code of the resolution.
	RID         int    `json:"rid"`
	Width       int    `json:"width"`
	Height      int    `json:"height"`
	AspectRatio string `json:"aspect_ratio"`
	RatesHz     []int  `json:"rates_hz,omitempty"`
	YCbCr420    bool   `json:"ycbcr420,omitempty"`
	// Fractional says that rates divided by 1.001 are preferred.
	Fractional bool `json:"fractional_rates,omitempty"`
}

const wide, cinema, superWide = "16:9", "64:27", "32:9"

// resolutions are by RID, from 1 on.
var resolutions = [...]struct {
	width, height int
	aspectRatio   string
}{
	{1280, 720, wide}, {1280, 720, cinema}, {1680, 720, cinema},
	{1920, 1080, wide}, {1920, 1080, cinema}, {2560, 1080, cinema}, {3840, 1080, superWide},
	{2560, 1440, wide}, {3440, 1440, cinema}, {5120, 1440, superWide},
	{3840, 2160, wide}, {3840, 2160, cinema}, {5120, 2160, cinema}, {7680, 2160, superWide},
	{5120, 2880, wide}, {5120, 2880, cinema}, {6880, 2880, cinema}, {10240, 2880, superWide},
	{7680, 4320, wide}, {7680, 4320, cinema}, {10240, 4320, cinema}, {15360, 4320, superWide},
	{11520, 6480, wide}, {11520, 6480, cinema}, {15360, 6480, cinema},
	{15360, 8640, wide}, {15360, 8640, cinema}, {20480, 8640, cinema},
}

func (p *Parser) parseFormats(b []byte) {
	if !p.long(b, 1) {
		return
	}
	flags, size := b[0], 1+int(b[0]&3)
	p.Check(len(b[1:])%size == 0, ruleShort, p.before(b))
	for b = b[1:]; len(b) >= size; b = b[size:] {
		rid := int(b[0] & 0x3f)
		if !p.Check(rid >= 1 && rid <= len(resolutions), ruleVIC, b) {
			continue
		}
		r := resolutions[rid-1]
		p.Info.Formats = append(p.Info.Formats, Format{
			RID: rid, Width: r.width, Height: r.height, AspectRatio: r.aspectRatio, RatesHz: formatRates(b[:size]),
			YCbCr420: field.Bit(flags, 7), Fractional: field.Bit(flags, 6),
		})
	}
}

// formatRates multiplies the base rates of 50 and 60 Hz by each factor that is set.
func formatRates(descriptor []byte) (rates []int) {
	const only30And60Hz = 0x83
	x := [4]byte{0, only30And60Hz}
	copy(x[:], descriptor)
	for _, halves := range field.Listed(int(x[1]), 1, 2, 4, 8, 12, 16) {
		rates = append(rates, field.Listed(int(x[0]>>7|x[1]>>7<<1), 25*halves, 30*halves)...)
	}
	rates = append(rates, field.Listed(int(x[0]>>6&1|x[2]&1<<1|x[1]>>6&1<<2), 24, 48, 144)...)
	slices.Sort(rates)
	return rates
}
