//go:build shared

package corpus

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/cta"
	"github.com/edidd/edidd/pkg/edid/displayid"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// agreement is the share of EDIDs on which each field must agree with edid-decode.
const agreement = 0.99

// comparison is a field that the corpus has no expected values for. The
// pattern finds it in edid-decode's report, and ours gives the same text.
type comparison struct {
	name, pattern string
	ours          func(e *edid.EDID) []string
}

func when(condition bool, format string, args ...any) []string {
	if !condition {
		return nil
	}
	return []string{fmt.Sprintf(format, args...)}
}

// of makes a comparison for a structure that may be missing.
func of[T any](name, pattern string, get func(*edid.EDID) *T, ours func(*T) []string) comparison {
	return comparison{name, pattern, func(e *edid.EDID) []string {
		if part := get(e); part != nil {
			return ours(part)
		}
		return nil
	}}
}

func inCTA[T any](get func(*cta.Info) *T) func(*edid.EDID) *T {
	return func(e *edid.EDID) *T {
		if e.CTA == nil {
			return nil
		}
		return get(e.CTA)
	}
}

var (
	info   = func(e *edid.EDID) *cta.Info { return e.CTA }
	hdmi   = inCTA(func(i *cta.Info) *cta.HDMI { return i.HDMI })
	forum  = inCTA(func(i *cta.Info) *cta.Forum { return i.Forum })
	static = inCTA(func(i *cta.Info) *cta.HDRStatic { return i.HDRStatic })
	ids    = func(e *edid.EDID) *displayid.Info { return e.DisplayID }
)

var comparisons = []comparison{
	{"week", `Made in: week (\d+)`, func(e *edid.EDID) []string { return when(e.Week > 0, "%d", e.Week) }},
	{"screen size", `Maximum image size: (\d+) cm x (\d+)`, func(e *edid.EDID) []string {
		return when(e.Screen.WidthCM > 0, "%d %d", e.Screen.WidthCM, e.Screen.HeightCM)
	}},
	{"gamma", `(?m)^    Gamma: (\S+)\n    (?:DPMS|Mono|RGB|Non-|Undef|Supp)`, func(e *edid.EDID) []string { return when(e.Gamma > 0, "%.2f", e.Gamma) }},
	{"bits per colour", `Bits per primary color channel: (\d+)`, func(e *edid.EDID) []string { return when(e.Input.BitsPerColor > 0, "%d", e.Input.BitsPerColor) }},
	{"chromaticity", `(?m)^    (?:Red  |Green|Blue |White): 0\.(\d+), 0\.(\d+)`, func(e *edid.EDID) (all []string) {
		for _, p := range []cie.Point{e.Chromaticity.Red, e.Chromaticity.Green, e.Chromaticity.Blue, e.Chromaticity.White} {
			all = append(all, fmt.Sprintf("%04d %04d", int(p.X*10000), int(p.Y*10000)))
		}
		return all
	}},
	of("horizontal range", `Hz V, (\d+)-(\d+) kHz H`, func(e *edid.EDID) *edid.RangeLimits { return e.RangeLimits }, func(r *edid.RangeLimits) []string {
		return when(true, "%d %d", r.MinHorizontalKHz, r.MaxHorizontalKHz)
	}),
	{"porches", `DTD[^\n]*\n +Hfront +(\d+) Hsync +(\d+) Hback +(-?\d+)[^\n]*\n +Vfront +(\d+) Vsync +(\d+) Vback +(-?\d+)`, func(e *edid.EDID) (all []string) {
		for _, m := range e.ListedModes() {
			if h, v := m.Horizontal, m.Vertical; m.Source == timing.SourceDetailed || m.Source == timing.SourceDisplayID && m.DMT+m.VIC == 0 {
				all = append(all, fmt.Sprint(h.Front, h.Sync, h.Back, v.Front, v.Sync, v.Back))
			}
		}
		return all
	}},
	of("audio rates", `Supported sample rates \(kHz\): ([\d.]+)`, info, func(i *cta.Info) (all []string) {
		for _, a := range i.Audio {
			all = append(all, when(a.SampleRates != 0, "%g", float64(slices.Max(append(a.SampleRates.Hz(), 0)))/1000)...)
		}
		return all
	}),
	of("audio bit rates", `Maximum bit rate: ([1-9]\d*)`, info, func(i *cta.Info) (all []string) {
		for _, a := range i.Audio {
			all = append(all, when(a.MaxKbps > 0, "%d", a.MaxKbps)...)
		}
		return all
	}),
	of("speakers", `(?m)^    (FL/FR|LFE1|FC|BL/BR|BC|FLc/FRc|RLC/RRC) - `, info, func(i *cta.Info) []string { return (i.Speakers & 0x7f).Names() }),
	of("BT.2020", `(?m)^    BT(2020)RGB`, info, func(i *cta.Info) []string { return when(slices.Contains(i.Colorimetry.Names(), "bt2020-rgb"), "2020") }),
	of("native VICs", `VIC +(\d+):[^\n]*\(native\)`, info, func(i *cta.Info) (all []string) {
		for _, m := range i.Modes() {
			all = append(all, when(m.Native, "%d", m.VIC)...)
		}
		return all
	}),
	of("quantization", `RGB quantization: (Selectable)`, info, func(i *cta.Info) []string {
		return when(i.Capability != nil && i.Capability.SelectableRGBRange, "Selectable")
	}),
	of("TMDS clock", `Maximum TMDS clock: ([1-9]\d*)`, hdmi, func(h *cta.HDMI) []string { return when(h.MaxTMDSMHz > 0, "%d", h.MaxTMDSMHz) }),
	of("deep colour", `DC_(\d+)bit`, hdmi, func(h *cta.HDMI) []string {
		return slices.Concat(when(h.Deep30, "30"), when(h.Deep36, "36"), when(h.Deep48, "48"))
	}),
	of("3D", `(3D present)`, hdmi, func(h *cta.HDMI) []string { return when(h.Stereo != nil, "3D present") }),
	of("character rate", `TMDS Character Rate: (\d+)`, forum, func(f *cta.Forum) []string { return when(f.MaxTMDSMHz > 0, "%d", f.MaxTMDSMHz) }),
	of("ALLM", `Supports (Auto) Low-Latency`, forum, func(f *cta.Forum) []string { return when(f.ALLM, "Auto") }),
	of("VRR", `VRRm(?:in|ax): ([1-9]\d*)`, forum, func(f *cta.Forum) []string {
		return slices.Concat(when(f.VRRMinHz > 0, "%d", f.VRRMinHz), when(f.VRRMaxHz > 0, "%d", f.VRRMaxHz))
	}),
	of("DSC", `Supports VESA (DSC)`, forum, func(f *cta.Forum) []string { return when(f.DSC != nil, "DSC") }),
	of("HLG", `(Hybrid) Log-Gamma`, static, func(s *cta.HDRStatic) []string { return when(s.HLG, "Hybrid") }),
	of("least luminance", `Desired content min luminance: [1-9]\d* \(([\d.]+)`, static, func(s *cta.HDRStatic) []string {
		return when(s.MinLuminance > 0, "%.3f", s.MinLuminance)
	}),
	of("FreeSync", `\(AMD\)[^\n]*\n(?:    [VF][^\n]*\n)*    Minimum Refresh Rate: (\d+)`, info, func(i *cta.Info) []string {
		if i.FreeSync == nil {
			return nil
		}
		return when(true, "%d", i.FreeSync.MinHz)
	}),
	of("Dolby Vision", `Target Max PQ v2: (\d+)`, inCTA(func(i *cta.Info) *cta.DolbyVision { return i.DolbyVision }), func(d *cta.DolbyVision) []string {
		// The code is compared, since Debian's release turns it into too high a luminance.
		y := math.Pow(d.MaxLuminance/10000, 0.1593017578125)
		return when(d.Version == 2, "%.0f", 4095*math.Pow((0.8359375+18.8515625*y)/(1+18.6875*y), 78.84375))
	}),
	of("tiles", `Num horizontal tiles: (\d+) Num vertical tiles: (\d+)\s+Tile location: (\d+), (\d+)`, (*edid.EDID).Tile, func(t *displayid.Tile) []string {
		return when(true, "%d %d %d %d", t.Columns, t.Rows, t.Column, t.Row)
	}),
	of("DisplayID size", `    Image size: ([\d.]+) mm x ([\d.]+) mm`, ids, func(i *displayid.Info) []string {
		if i.Parameters == nil {
			return nil
		}
		return when(true, "%.1f %.1f", i.Parameters.WidthMM, i.Parameters.HeightMM)
	}),
}

func TestFieldsAgreeWithEdidDecode(t *testing.T) {
	all := load(t)
	var edids []*edid.EDID
	var decodes []string
	for i, report := range reports(t, all) {
		decode, _, _ := strings.Cut(string(report), "\nWarnings:\n")
		decode, _, _ = strings.Cut(decode, "\nFailures:\n")
		edids = append(edids, parsed(t, all[i]))
		decodes = append(decodes, decode)
	}
	for _, c := range comparisons {
		pattern, present, differing := regexp.MustCompile(c.pattern), 0, 0
		for i, e := range edids {
			var theirs []string
			for _, match := range pattern.FindAllStringSubmatch(decodes[i], -1) {
				theirs = append(theirs, strings.Join(match[1:], " "))
			}
			theirs, ours := slices.Compact(slices.Sorted(slices.Values(theirs))), slices.Compact(slices.Sorted(slices.Values(c.ours(e))))
			if decodes[i] == "" || len(theirs)+len(ours) == 0 {
				continue
			}
			if present++; !slices.Equal(theirs, ours) {
				if differing++; differing <= 2 {
					t.Logf("    %s: %s is %q, and there %q", all[i].source, c.name, ours, theirs)
				}
			}
		}
		if t.Logf("%s: %d of %d differ", c.name, differing, present); present == 0 || float64(differing) > max((1-agreement)*float64(present), 2) {
			t.Errorf("%s differs too often", c.name)
		}
	}
}
