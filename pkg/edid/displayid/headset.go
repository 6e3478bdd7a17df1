package displayid

import (
	"encoding/binary"
	"math"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Headset is the block of a head-mounted display. Angles are in radians.
type Headset struct {
	Displays int `json:"displays"`
	Streams  int `json:"streams"`
	Layers   int `json:"layers"`
	// TwoLayersInOneStream has any of "interleaved" and "extended-frame".
	TwoLayersInOneStream []string `json:"two_layers_in_one_stream,omitempty"`
	// Foveation has any of "one-stream" and "two-streams".
	Foveation []string `json:"foveation,omitempty"`

	// ClearWidth and ClearHeight are the size of the area of low distortion, in pixels.
	ClearWidth       int     `json:"clear_width"`
	ClearHeight      int     `json:"clear_height"`
	FieldOfView      float64 `json:"horizontal_field_of_view"`
	InterocularAngle float64 `json:"interocular_angle"`
	// The lenses, and the distance between the pupils, can be set from a minimum over a range.
	AdjustableLenses bool    `json:"adjustable_lenses,omitempty"`
	LensMinCM        float64 `json:"lens_min_cm"`
	LensRangeCM      float64 `json:"lens_range_cm"`
	PupilsMinCM      float64 `json:"pupils_min_cm"`
	PupilsRangeCM    float64 `json:"pupils_range_cm"`

	Right Eye `json:"right"`
	Left  Eye `json:"left"`
}

// Eye is one side of a Headset.
type Eye struct {
	// Orientation is a scan's, as its place among the values of Parameters.Scan.
	Orientation    int     `json:"orientation"`
	ClearX         int     `json:"clear_x"`
	ClearY         int     `json:"clear_y"`
	LensDiameterCM float64 `json:"lens_diameter_cm"`
	// FieldOfView is to the right, to the left, up and down.
	FieldOfView [4]float64 `json:"field_of_view"`
	// FocalLength is in pixels for each radian.
	FocalLength float64 `json:"focal_length"`
	CenterX     float64 `json:"center_x"`
	CenterY     float64 `json:"center_y"`
}

// fixed decodes a number with 13 bits of fraction.
func fixed(b []byte) float64 {
	return float64(field.LE16(b)) / 8192
}

// single decodes IEEE 754's 32 bits. What is not finite gives 0, since JSON cannot hold it.
func single(b []byte) float64 {
	value := float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0
	}
	return value
}

// The offsets in these two blocks count from the header, as the standard's do.

func (p *Parser) parseHeadset(b block) {
	if x := b.header; p.long(b, 79) {
		p.Info.Headset = &Headset{
			Displays: 1 + int(x[0x04]&15), Streams: 1 + int(x[0x04]>>4), Layers: 1 + int(x[0x05]&15),
			TwoLayersInOneStream: field.Listed(int(x[0x03]), "interleaved", "extended-frame"),
			Foveation:            field.Listed(int(x[0x25]), "one-stream", "two-streams"),
			ClearWidth:           field.LE16(x[0x0e:]), ClearHeight: field.LE16(x[0x10:]), FieldOfView: fixed(x[0x26:]), InterocularAngle: fixed(x[0x17:]),
			AdjustableLenses: field.Bit(x[0x19], 0), LensMinCM: fixed(x[0x1a:]), LensRangeCM: fixed(x[0x1c:]),
			PupilsMinCM: fixed(x[0x20:]), PupilsRangeCM: fixed(x[0x22:]),
			Right: parseEye(x, 0), Left: parseEye(x, 1),
		}
	}
}

// parseEye takes side 0 for the right eye, whose fields come first in each pair.
func parseEye(x []byte, side int) Eye {
	view, center := x[0x28+8*side:], x[0x40+8*side:]
	return Eye{
		Orientation: int(x[0x12] >> (4 * side) & 7), ClearX: field.LE16(x[0x06+4*side:]), ClearY: field.LE16(x[0x08+4*side:]),
		LensDiameterCM: fixed(x[0x13+2*side:]), FieldOfView: [4]float64{fixed(view), fixed(view[2:]), fixed(view[4:]), fixed(view[6:])},
		FocalLength: float64(binary.LittleEndian.Uint32(x[0x38+4*side:])) / 65536, CenterY: single(center), CenterX: single(center[4:]),
	}
}

// Layer is one of the pictures that a Headset combines.
type Layer struct {
	Headset Identity `json:"headset"`
	Number  int      `json:"number"`
	// Abilities lists what the headset can do to the layer, such as "cropping".
	Abilities []string `json:"abilities,omitempty"`
	// Reprojection is "3dof" or "6dof", if the headset makes up for late frames.
	Reprojection string    `json:"reprojection,omitempty"`
	Scalings     []float64 `json:"scalings,omitempty"`
}

func (p *Parser) parseLayer(b block) {
	x := b.header
	if !p.long(b, 20) {
		return
	}
	lens := [4]int{0, 0b01, 0b11}[x[0x0e]&3]
	layer := Layer{
		Headset: p.identity(b.tag, b.data), Number: int(x[0x0c] & 15), Reprojection: field.Pick(x[0x10]&3, "", "3dof", "6dof"),
		Abilities: field.Listed(int(x[0x0f])<<3|lens<<1|int(x[0x0c]>>5&1),
			"cropping", "chromatic-aberration", "lens-distortion", "gamma", "", "degamma", "", "mura", "", "vbi"),
		Scalings: field.Listed[float64](int(x[0x11]), 2, 3, 4, 5, 6, 8),
	}
	for _, other := range x[0x12:0x16] {
		if field.Bit(x[0x11], 6) && other != 0 {
			layer.Scalings = append(layer.Scalings, float64(other)/32)
		}
	}
	p.Info.Layers = append(p.Info.Layers, layer)
}
