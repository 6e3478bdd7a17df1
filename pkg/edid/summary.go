package edid

import (
	"cmp"
	"slices"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/cta"
	"github.com/edidd/edidd/pkg/edid/displayid"
	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// These stand in for the extensions that an EDID lacks, and are never written.
var (
	noVTB       VTB
	noCTA       cta.Info
	noDisplayID displayid.Info
)

func (e *EDID) vtb() *VTB                  { return cmp.Or(e.VTB, &noVTB) }
func (e *EDID) cta() *cta.Info             { return cmp.Or(e.CTA, &noCTA) }
func (e *EDID) displayID() *displayid.Info { return cmp.Or(e.DisplayID, &noDisplayID) }

// Color is how the display shows colours by default.
type Color struct {
	// Primaries is zero if the EDID has none that span a gamut.
	Primaries cie.Primaries `json:"primaries,omitzero"`
	Gamma     float64       `json:"gamma,omitempty"`
	// BitsPerColor is the most that the input takes, in any encoding.
	BitsPerColor int `json:"bits_per_color,omitempty"`
	// Encodings has "rgb", and any of "ycbcr444", "ycbcr422" and "ycbcr420".
	Encodings []string `json:"encodings"`
}

// Color prefers DisplayID 2's figures, which are finer than the base block's.
func (e *EDID) Color() Color {
	c := Color{Gamma: e.Gamma, BitsPerColor: e.Input.BitsPerColor, Encodings: append(make([]string, 0, 4), "rgb")}
	if e.Chromaticity.Plausible() {
		c.Primaries = e.Chromaticity
	} else if e.Features.SRGB {
		c.Primaries = cie.SRGB()
	}
	if p := e.displayID().Parameters; p != nil {
		c.Gamma, c.BitsPerColor = cmp.Or(c.Gamma, p.Gamma), cmp.Or(c.BitsPerColor, p.BitsPerColor)
		if p.Primaries.Plausible() {
			c.Primaries = p.Primaries
		}
	}
	link, ce := cmp.Or(e.displayID().Interface, &displayid.Interface{}), e.cta()
	c.BitsPerColor = max(c.BitsPerColor, deepest(link.RGB), deepest(link.YCbCr420), hdmiDepth(ce))
	c.Encodings = appendIf(c.Encodings, "ycbcr444", e.Features.YCbCr444 || ce.YCbCr444 || link.YCbCr444 != nil)
	c.Encodings = appendIf(c.Encodings, "ycbcr422", e.Features.YCbCr422 || ce.YCbCr422 || link.YCbCr422 != nil)
	c.Encodings = appendIf(c.Encodings, "ycbcr420", len(ce.Video420) > 0 || link.YCbCr420 != nil ||
		slices.ContainsFunc(ce.Video, func(v cta.Video) bool { return v.YCbCr420 }))
	return c
}

func deepest(depths []int) (bits int) {
	for _, depth := range depths {
		bits = max(bits, depth)
	}
	return bits
}

// hdmiDepth counts 4:2:0 too, with which alone some televisions take HDR.
func hdmiDepth(ce *cta.Info) (bits int) {
	switch h := ce.HDMI; {
	case h == nil:
	case h.Deep48:
		bits = 16
	case h.Deep36:
		bits = 12
	case h.Deep30:
		bits = 10
	default:
		bits = 8
	}
	if ce.Forum != nil {
		bits = max(bits, deepest(ce.Forum.BitsAt420))
	}
	return bits
}

func appendIf(list []string, item string, condition bool) []string {
	if condition {
		return append(list, item)
	}
	return list
}

// HDR is the display's dynamic range. Luminances are in cd/m², and 0 if unknown.
type HDR struct {
	// EOTFs has any of "sdr", "hdr", "pq" and "hlg".
	EOTFs []string `json:"eotfs,omitempty"`
	// Formats has any of "hdr10", "hlg", "hdr10+" and "dolby-vision". Without
	// one, the display is not an HDR display.
	Formats []string `json:"formats,omitempty"`

	MaxLuminance        float64 `json:"max_luminance,omitempty"`
	MaxAverageLuminance float64 `json:"max_frame_average_luminance,omitempty"`
	MinLuminance        float64 `json:"min_luminance,omitempty"`
}

// HDR follows CTA-861's static metadata, or DisplayID 2 where there is none.
func (e *EDID) HDR() HDR {
	ce := e.cta()
	s := ce.HDRStatic
	if s == nil {
		s = new(e.displayIDHDR())
	}
	h := HDR{MaxLuminance: s.MaxLuminance, MaxAverageLuminance: s.MaxAverageLuminance, MinLuminance: s.MinLuminance}
	h.EOTFs = appendIf(appendIf(appendIf(appendIf(nil, "sdr", s.SDR), "hdr", s.HDR), "pq", s.PQ), "hlg", s.HLG)
	plus := ce.HDR10Plus != nil || slices.ContainsFunc(ce.HDRDynamic, func(d cta.HDRDynamic) bool { return d.Type == "st-2094-40" })
	h.Formats = appendIf(appendIf(appendIf(appendIf(nil, "hdr10", s.PQ), "hlg", s.HLG), "hdr10+", plus), "dolby-vision", ce.DolbyVision != nil)
	return h
}

func (e *EDID) displayIDHDR() (s cta.HDRStatic) {
	id := e.displayID()
	if id.Interface == nil {
		return s
	}
	for _, space := range id.Interface.ColorSpaces {
		s.PQ, s.HLG = s.PQ || space.EOTF == "pq", s.HLG || space.EOTF == "hlg"
	}
	if s.SDR = s.PQ || s.HLG; s.SDR && id.Parameters != nil {
		p := id.Parameters
		s.MaxLuminance, s.MaxAverageLuminance, s.MinLuminance = max(p.PeakLuminance, p.MaxLuminance), p.MaxLuminance, p.MinLuminance
	}
	return s
}

// RefreshRange is a range within which the refresh rate can vary from frame to frame.
type RefreshRange struct {
	MinHz int `json:"min_hz"`
	MaxHz int `json:"max_hz"`
	// Source is "adaptive-sync", "hdmi", "freesync", "g-sync" or "range-limits". The
	// last is how DisplayPort monitors say it, and is only likely: the proof is
	// in a DisplayPort register, not in the EDID.
	Source string `json:"source"`
}

// VariableRefresh returns the range from the most explicit source.
func (e *EDID) VariableRefresh() (RefreshRange, bool) {
	ranges := make([]RefreshRange, 0, 4)
	for _, a := range e.displayID().AdaptiveSync {
		ranges = append(ranges, RefreshRange{MinHz: a.MinHz, MaxHz: a.MaxHz, Source: "adaptive-sync"})
	}
	for _, r := range e.displayID().Ranges {
		if r.Seamless {
			ranges = append(ranges, RefreshRange{MinHz: r.MinVerticalHz, MaxHz: r.MaxVerticalHz, Source: "adaptive-sync"})
		}
	}
	slices.SortStableFunc(ranges, func(a, b RefreshRange) int { return (b.MaxHz - b.MinHz) - (a.MaxHz - a.MinHz) })
	if f := e.cta().Forum; f != nil && f.VRRMinHz > 0 {
		ranges = append(ranges, RefreshRange{MinHz: f.VRRMinHz, MaxHz: cmp.Or(f.VRRMaxHz, e.fastestRefresh()), Source: "hdmi"})
	}
	if f := e.cta().FreeSync; f != nil {
		ranges = append(ranges, RefreshRange{MinHz: f.MinHz, MaxHz: f.MaxHz, Source: "freesync"})
	}
	// NVIDIA's block only marks the display; its range is in the limits.
	if r := e.RangeLimits; r != nil && e.cta().NVIDIA != nil {
		ranges = append(ranges, RefreshRange{MinHz: r.MinVerticalHz, MaxHz: r.MaxVerticalHz, Source: "g-sync"})
	}
	// Fixed-rate monitors state limits too, but rarely down to 48 Hz.
	if r := e.RangeLimits; r != nil && e.Features.ContinuousFrequency && e.Input.Interface == "displayport" &&
		r.Formula == "none" && r.MaxVerticalHz-r.MinVerticalHz > 10 && (r.MinVerticalHz <= 48 || r.MaxVerticalHz >= 100) {
		ranges = append(ranges, RefreshRange{MinHz: r.MinVerticalHz, MaxHz: r.MaxVerticalHz, Source: "range-limits"})
	}
	if at := slices.IndexFunc(ranges, func(r RefreshRange) bool { return r.MinHz > 0 && r.MinHz < r.MaxHz }); at >= 0 {
		return ranges[at], true
	}
	return RefreshRange{}, false
}

func (e *EDID) fastestRefresh() (hz int) {
	for _, x := range e.appendListed(new(room)[:0]) {
		if !x.Has(field.Suspect) {
			hz = max(hz, (int(x.RefreshMilliHz)+500)/1000)
		}
	}
	return hz
}

// Audio returns the audio formats. Basic audio alone gives the stereo PCM that it stands for.
func (e *EDID) Audio() []cta.Audio {
	if ce := e.cta(); len(ce.Audio) > 0 || !ce.BasicAudio {
		return ce.Audio
	}
	const upTo48kHz, sixteenBits = 0b111, 0b1
	return []cta.Audio{{Format: "lpcm", Channels: 2, SampleRates: upTo48kHz, SampleSizes: sixteenBits}}
}

// Tile returns the place of this input in a tiled display, or nil.
func (e *EDID) Tile() *displayid.Tile {
	return e.displayID().Tile
}
