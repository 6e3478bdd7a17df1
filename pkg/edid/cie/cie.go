// Package cie has colours as points of the CIE 1931 chromaticity diagram.
package cie

// Point is a chromaticity.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Primaries are the corners of a gamut, and its white.
type Primaries struct {
	Red   Point `json:"red"`
	Green Point `json:"green"`
	Blue  Point `json:"blue"`
	White Point `json:"white,omitzero"`
}

var d65 = Point{X: 0.3127, Y: 0.3290}

// SRGB returns the primaries of sRGB and BT.709.
func SRGB() Primaries {
	return Primaries{Red: Point{X: 0.64, Y: 0.33}, Green: Point{X: 0.30, Y: 0.60}, Blue: Point{X: 0.15, Y: 0.06}, White: d65}
}

// DCIP3 returns the primaries of DCI-P3, with the D65 white that displays use.
func DCIP3() Primaries {
	return Primaries{Red: Point{X: 0.68, Y: 0.32}, Green: Point{X: 0.265, Y: 0.69}, Blue: Point{X: 0.15, Y: 0.06}, White: d65}
}

// BT2020 returns the primaries of ITU-R BT.2020.
func BT2020() Primaries {
	return Primaries{Red: Point{X: 0.708, Y: 0.292}, Green: Point{X: 0.17, Y: 0.797}, Blue: Point{X: 0.131, Y: 0.046}, White: d65}
}

// Plausible reports whether the primaries span a gamut, with red, green and
// blue in their order around it.
func (p Primaries) Plausible() bool {
	return area(p.corners()) > 0.005
}

// Coverage returns the share of another gamut that p covers, from 0 to 1, by
// area in the xy plane.
func (p Primaries) Coverage(of Primaries) float64 {
	if !p.Plausible() || !of.Plausible() {
		return 0
	}
	shared, corners := of.corners(), p.corners()
	for i, a := range corners {
		shared = clip(shared, a, corners[(i+1)%len(corners)])
	}
	return area(shared) / area(of.corners())
}

func (p Primaries) corners() []Point {
	return []Point{p.Red, p.Green, p.Blue}
}

// area is positive for a polygon that runs anticlockwise.
func area(polygon []Point) (sum float64) {
	for i, a := range polygon {
		sum += side(Point{}, a, polygon[(i+1)%len(polygon)]) / 2
	}
	return sum
}

// side is positive if p is to the left of the line from a to b.
func side(a, b, p Point) float64 {
	return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X)
}

// clip keeps the part of a convex polygon that is left of the line from a to b.
func clip(polygon []Point, a, b Point) (kept []Point) {
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		fromP, fromQ := side(a, b, p), side(a, b, q)
		if fromP >= 0 {
			kept = append(kept, p)
		}
		if fromP*fromQ < 0 {
			t := fromP / (fromP - fromQ)
			kept = append(kept, Point{X: p.X + t*(q.X-p.X), Y: p.Y + t*(q.Y-p.Y)})
		}
	}
	return kept
}
