package timing

// Mode is a timing as an EDID lists it.
type Mode struct {
	Timing
	// DMT and VIC identify the timing in VESA's or CTA's table, if it is listed by a code.
	DMT int `json:"dmt,omitempty"`
	VIC int `json:"vic,omitempty"`
	// WidthMM and HeightMM are the size that the descriptor states, if it does.
	WidthMM  int    `json:"width_mm,omitempty"`
	HeightMM int    `json:"height_mm,omitempty"`
	Source   Source `json:"source"`
	// Signal is set for detailed timings.
	Signal Signal `json:"signal,omitzero"`

	Preferred bool `json:"preferred"`
	Native    bool `json:"native,omitempty"`
	// YCbCr420 says that 4:2:0 sampling is possible; YCbCr420Only that no other is.
	YCbCr420     bool `json:"ycbcr420,omitempty"`
	YCbCr420Only bool `json:"ycbcr420_only,omitempty"`
	// Suspect marks a mode that no display could show.
	Suspect bool `json:"suspect,omitempty"`
}

// Signal says how a mode is synchronised, and how it carries stereo.
type Signal struct {
	Sync   Sync   `json:"sync,omitempty"`
	Stereo Stereo `json:"stereo,omitempty"`
	// Serrated and SyncOnAllColors apply to composite sync.
	Serrated        bool `json:"serrated,omitempty"`
	SyncOnAllColors bool `json:"sync_on_all_colors,omitempty"`
}

// NewMode lists t, and judges whether a display could show it.
func NewMode(t Timing, source Source) Mode {
	return Mode{Timing: t, Source: source, Suspect: !t.Possible()}
}
