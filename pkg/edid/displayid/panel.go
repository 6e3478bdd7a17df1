package displayid

import "github.com/edidd/edidd/pkg/edid/internal/field"

// PowerSequence holds the times T1 to T6 that a panel needs as it is switched on and off.
type PowerSequence struct {
	MinT1MS float64 `json:"min_t1_ms"`
	MaxT1MS int     `json:"max_t1_ms"`
	MaxT2MS int     `json:"max_t2_ms"`
	MaxT3MS int     `json:"max_t3_ms"`
	MinT4MS int     `json:"min_t4_ms"`
	MinT5MS int     `json:"min_t5_ms"`
	MinT6MS int     `json:"min_t6_ms"`
}

func (p *Parser) parsePowerSequence(b block) {
	if x := b.data; p.long(b, 6) {
		p.Info.Power = &PowerSequence{
			MinT1MS: float64(x[0]>>4) / 10, MaxT1MS: 2 * int(x[0]&15), MaxT2MS: 2 * int(x[1]&0x3f), MaxT3MS: 2 * int(x[2]&0x3f),
			MinT4MS: 10 * int(x[3]&0x7f), MinT5MS: 10 * int(x[4]&0x3f), MinT6MS: 10 * int(x[5]&0x3f),
		}
	}
}

// Curve is the transfer characteristic of white, or of the next primary.
type Curve struct {
	White bool `json:"white,omitempty"`
	// Points are the luminance, up to 1023, at evenly spaced inputs.
	Points []int `json:"points,omitempty"`
	// Parameters, A0 to A3, and Gamma take their place in the other form.
	Parameters []int   `json:"parameters,omitempty"`
	Gamma      float64 `json:"gamma,omitempty"`
}

func (p *Parser) parseCurves(b block) {
	if !p.long(b, 1) {
		return
	}
	white, parametric := field.Bit(b.data[0], 7), field.Bit(b.data[0], 5)
	for x := b.data[1:]; len(x) > 0; white = false {
		size := int(x[0]) // the count takes the place of the last point, which is always 1023
		if parametric {
			size = 6
		}
		if !p.Check(size > 0 && size <= len(x), ruleShort, x) {
			return
		}
		curve := Curve{White: white}
		if parametric {
			curve.Parameters = []int{int(x[1]), int(x[2]), int(x[3]), int(x[4])}
			curve.Gamma = field.Gamma(x[5])
		} else {
			curve.Points = curvePoints(x[1:size])
		}
		p.Info.Curves = append(p.Info.Curves, curve)
		x = x[size:]
	}
}

func curvePoints(steps []byte) (points []int) {
	luminance := 0
	for _, step := range steps {
		luminance += int(step)
		points = append(points, luminance)
	}
	return append(points, 1023)
}
