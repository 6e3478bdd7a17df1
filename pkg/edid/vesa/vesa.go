// Package vesa holds the description of a panel that both DisplayID and VESA's
// data block in CTA-861 give.
package vesa

// Panel describes a display's physical pixels.
type Panel struct {
	Width       int     `json:"width,omitempty"`
	Height      int     `json:"height,omitempty"`
	AspectRatio float64 `json:"aspect_ratio"`
	// Orientation is "landscape", "portrait" or "variable"; Rotation is
	// "clockwise", "anticlockwise" or "both".
	Orientation string `json:"orientation,omitempty"`
	Rotation    string `json:"rotation,omitempty"`
	// Origin is the corner of the first pixel, and FastScan the "long" or "short" axis.
	Origin    string `json:"origin"`
	FastScan  string `json:"fast_scan,omitempty"`
	Subpixels string `json:"subpixels,omitempty"`

	HorizontalPitchMM float64 `json:"horizontal_pitch_mm,omitempty"`
	VerticalPitchMM   float64 `json:"vertical_pitch_mm,omitempty"`
	// ResponseMS is from black to white, unless ResponseToBlack is set.
	ResponseMS      int  `json:"response_ms,omitempty"`
	ResponseToBlack bool `json:"response_to_black,omitempty"`
}
