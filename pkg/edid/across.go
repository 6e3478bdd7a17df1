package edid

import (
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// checkAcrossBlocks applies the rules that compare one block with another.
func (p *parser) checkAcrossBlocks() {
	p.checkRangeLimits()
	if p.CTA == nil {
		return
	}
	const vgaBit = timing.Established(1) << 61
	p.cta.CheckWithBase(p.Detailed, p.Established&vgaBit != 0, p.Version.Minor, p.Year)
}

// checkRangeLimits is strict up to EDID 1.3. From 1.4 on, a timing that is listed overrides the limits.
func (p *parser) checkRangeLimits() {
	if p.RangeLimits == nil {
		return
	}
	r := p.RangeLimits.bounds()
	switch {
	case !p.since(4):
		list := p.appendListed(p.room[:0])
		for i := range list {
			if at := r.excluding(&list[i]); at != 0 {
				p.Flagf(ruleRangeExcludesAny, p.rangeLimits[at:], "the range limits exclude %v, which is listed", list[i].Mode)
				return
			}
		}
	case len(p.Detailed) > 0 && !p.Detailed[0].Suspect:
		p.Check(r.excluding(new(field.NewEntry(&p.Detailed[0]))) == 0, ruleRangeExcludes, p.Data[firstDescriptor:])
	}
}

// checkImageSize compares a detailed timing with the screen, whose size is rounded to centimetres.
func (p *parser) checkImageSize(b []byte) {
	const slack, largestScreen = 9, 2550
	width, height := int(b[14]>>4)<<8|int(b[12]), int(b[14]&15)<<8|int(b[13])
	screenWidth, screenHeight := 10*p.Screen.WidthCM, 10*p.Screen.HeightCM
	if screenWidth == 0 {
		couldBeStated := width > 0 && height > 0 && max(width, height) <= largestScreen
		p.Check(!couldBeStated, ruleImageWithoutScreen, b[12:])
		return
	}
	tooLarge := width > screenWidth+slack || height > screenHeight+slack
	tooSmall := width < screenWidth-slack && height < screenHeight-slack
	p.Check(!tooLarge && !tooSmall, ruleImageSize, b[12:])
}
