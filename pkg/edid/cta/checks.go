package cta

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// This file has the rules that involve more than one data block.

func (p *Parser) checkVideo() {
	i := p.Info
	if slices.ContainsFunc(i.Video420, func(v Video) bool { return p.listed.has(v.VIC) }) {
		p.Flag(ruleBoth420, p.video420)
	}
	if c := i.Capability; c != nil && p.first != nil {
		contradicts := c.ITScan == "overscanned" && i.Underscan || c.ITScan == "underscanned" && !i.Underscan
		p.Check(!contradicts, ruleScan, p.capability)
	}
}

func (p *Parser) checkHDMI() {
	i := p.Info
	if i.Forum != nil {
		p.Check(i.HDMI != nil, ruleForumAlone, p.forum)
	}
	if i.HDMI == nil {
		return
	}
	if p.first != nil {
		p.Check(i.Revision == 3, ruleRevision, p.first[1:])
	}
	for _, code := range i.HDMI.VICs {
		if mode := field.HDMIVICs()[code].Mode; mode != nil && !p.Check(p.listed.has(uint8(mode.VIC)), ruleHDMIVIC, p.hdmi) {
			break
		}
	}
	if s := i.HDMI.Stereo; s != nil {
		beyond := slices.ContainsFunc(s.Indexes, func(index int) bool { return index >= len(i.Video) }) ||
			slices.ContainsFunc(s.Formats, func(f StereoFormat) bool { return f.Index >= len(i.Video) })
		p.Check(!beyond, ruleStereoIndex, p.hdmi)
	}
}

// capabilityYear is the first whole year of CTA-861-H, which made the video capability block a must.
const capabilityYear = 2021

// CheckWithBase applies the rules that involve the base block: its detailed
// timings, whether it has 640x480 at 60 Hz, its minor version and its year.
func (p *Parser) CheckWithBase(detailed []timing.Mode, hasVGA bool, minor, year int) {
	i := p.Info
	if p.first == nil {
		return // its data blocks are inside DisplayID
	}
	const vgaVIC = 1
	p.Check(hasVGA || p.listed.has(vgaVIC), ruleVGAMissing, p.first)
	mayLackCapability := i.Revision < 3 || year < capabilityYear && i.Forum == nil && minor < 4
	p.Check(i.Capability != nil || mayLackCapability, ruleCapabilityMissing, p.first)
	p.checkNative(detailed)
	if i.HDMI != nil {
		p.Check(minor == 3, ruleHDMIVersion, p.hdmi)
		p.checkClocks(detailed)
	}
}

// nativeSizes collects the native formats' resolutions, for progressive and interlaced scan.
type nativeSizes struct {
	progressive, interlaced [2]int
	mixed                   bool
}

func (n *nativeSizes) add(m *timing.Mode) {
	first, size := &n.progressive, [2]int{m.Width, m.Height}
	if m.Interlaced {
		first = &n.interlaced
	}
	if first[0] == 0 {
		*first = size
	}
	n.mixed = n.mixed || *first != size
}

func (p *Parser) checkNative(detailed []timing.Mode) {
	i := p.Info
	var sizes nativeSizes
	for n := range min(i.NativeDetailed, len(detailed)+len(i.Detailed)) {
		if n < len(detailed) {
			sizes.add(&detailed[n])
		} else {
			sizes.add(&i.Detailed[n-len(detailed)])
		}
	}
	for _, v := range i.Video {
		if v.Native {
			sizes.add(field.VICs()[v.VIC].Mode)
		}
	}
	onlyInterlaced := sizes.interlaced[0] != 0 && sizes.progressive[0] == 0
	p.Check(!sizes.mixed && !onlyInterlaced, ruleNativeMixed, p.first[3:])
}

// checkClocks compares the fastest timing with what the HDMI blocks allow.
func (p *Parser) checkClocks(detailed []timing.Mode) {
	i := p.Info
	var fastest int
	for _, modes := range [...][]timing.Mode{detailed, i.Detailed} {
		for n := range modes {
			fastest = max(fastest, modes[n].PixelClockKHz)
		}
	}
	for _, v := range i.Video {
		fastest = max(fastest, int(field.VICs()[v.VIC].ClockKHz))
	}
	const singleLinkKHz = 165_000
	allowed := i.HDMI.MaxTMDSMHz
	if i.Forum != nil {
		allowed = max(allowed, i.Forum.MaxTMDSMHz)
	}
	hasFixedRateLink := i.Forum != nil && i.Forum.MaxFRLGbps > 0
	switch {
	case allowed == 0:
		p.Check(fastest <= singleLinkKHz, ruleHDMIClock, p.hdmi)
	case fastest > 1000*allowed && !hasFixedRateLink:
		p.Flagf(ruleHDMIClockLow, p.hdmi, "a listed timing needs %.1f MHz, and the maximum TMDS clock is %d MHz", float64(fastest)/1000, allowed)
	}
}
