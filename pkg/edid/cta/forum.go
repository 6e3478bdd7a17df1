package cta

import "github.com/edidd/edidd/pkg/edid/internal/field"

// Forum is the block of HDMI 2.0 and 2.1, in either of its forms (HF-VSDB and HF-SCDB).
type Forum struct {
	Version int `json:"version"`
	// MaxTMDSMHz is the character rate, if that is above 340 MHz.
	MaxTMDSMHz int `json:"max_tmds_mhz,omitempty"`
	// MaxFRLGbps is the fixed rate link, over all lanes: 9 to 48.
	MaxFRLGbps int `json:"max_frl_gbps,omitempty"`

	SCDC              bool `json:"scdc,omitempty"`
	ReadRequest       bool `json:"read_request,omitempty"`
	CableStatus       bool `json:"cable_status,omitempty"`
	ContentBits       bool `json:"content_bits,omitempty"`
	ScrambleAtLowRate bool `json:"scramble_at_low_rate,omitempty"`
	IndependentView   bool `json:"3d_independent_view,omitempty"`
	DualView          bool `json:"3d_dual_view,omitempty"`
	OSDDisparity      bool `json:"3d_osd_disparity,omitempty"`
	UHDVIC            bool `json:"uhd_vic,omitempty"`
	// BitsAt420 lists the deep colour depths with 4:2:0 sampling.
	BitsAt420 []int `json:"bits_at_420,omitempty"`

	ALLM            bool `json:"allm,omitempty"`
	FastVactive     bool `json:"fva,omitempty"`
	QMS             bool `json:"qms,omitempty"`
	QMSMin          bool `json:"qms_min,omitempty"`
	QMSMax          bool `json:"qms_max,omitempty"`
	FAPAStart       bool `json:"fapa_start,omitempty"`
	FAPAEndExtended bool `json:"fapa_end_extended,omitempty"`
	NegativeMVRR    bool `json:"negative_mvrr,omitempty"`
	CinemaVRR       bool `json:"cinema_vrr,omitempty"`
	MDelta          bool `json:"m_delta,omitempty"`
	// VRRMaxHz is 0 where the limit is the refresh rate of the mode.
	VRRMinHz int `json:"vrr_min_hz,omitempty"`
	VRRMaxHz int `json:"vrr_max_hz,omitempty"`

	DSC *DSC `json:"dsc,omitempty"`
}

// DSC is the support for Display Stream Compression 1.2a.
type DSC struct {
	// Bits lists the depths beyond 8.
	Bits          []int `json:"bits,omitempty"`
	Native420     bool  `json:"native_420,omitempty"`
	AnyRate       bool  `json:"any_rate,omitempty"`
	MaxSlices     int   `json:"max_slices,omitempty"`
	MaxSliceMHz   int   `json:"max_slice_mhz,omitempty"`
	MaxFRLGbps    int   `json:"max_frl_gbps,omitempty"`
	MaxChunkBytes int   `json:"max_chunk_bytes,omitempty"`
}

// frlGbps takes a code from a later HDMI for the fastest that it knows.
func frlGbps(code byte) int {
	return [...]int{0, 9, 18, 24, 32, 40, 48}[min(code, 6)]
}

func (p *Parser) parseForum(b []byte) {
	if !p.once(p.forum == nil, b, 4) {
		return
	}
	x, bit := padded(b), field.Bit
	f := &Forum{
		Version: int(x[0]), MaxTMDSMHz: 5 * int(x[1]),
		SCDC: bit(x[2], 7), ReadRequest: bit(x[2], 6), CableStatus: bit(x[2], 5), ContentBits: bit(x[2], 4),
		ScrambleAtLowRate: bit(x[2], 3), IndependentView: bit(x[2], 2), DualView: bit(x[2], 1), OSDDisparity: bit(x[2], 0),
		MaxFRLGbps: frlGbps(x[3] >> 4), UHDVIC: bit(x[3], 3), BitsAt420: field.Listed(int(x[3]), 10, 12, 16),
		FAPAEndExtended: bit(x[4], 7), QMS: bit(x[4], 6), MDelta: bit(x[4], 5), CinemaVRR: bit(x[4], 4),
		NegativeMVRR: bit(x[4], 3), FastVactive: bit(x[4], 2), ALLM: bit(x[4], 1), FAPAStart: bit(x[4], 0),
		VRRMinHz: int(x[5] & 0x3f), VRRMaxHz: int(x[5]>>6)<<8 | int(x[6]), QMSMax: bit(x[7], 5), QMSMin: bit(x[7], 4),
	}
	if slices := min(x[8]&15, 7); bit(x[7], 7) {
		f.DSC = &DSC{
			Bits: field.Listed(int(x[7]), 10, 12, 16), Native420: bit(x[7], 6), AnyRate: bit(x[7], 3), MaxFRLGbps: frlGbps(x[8] >> 4),
			MaxSlices: [8]int{0, 1, 2, 4, 8, 8, 12, 16}[slices], MaxSliceMHz: [8]int{0, 340, 340, 340, 340, 400, 400, 400}[slices],
		}
		if chunks := int(x[9] & 0x3f); chunks != 0 {
			f.DSC.MaxChunkBytes = 1024 * (1 + chunks)
		}
	}
	p.forum, p.Info.Forum = b, f
	p.Check(f.Version == 1, ruleForumVersion, b)
	p.Check(f.MaxTMDSMHz == 0 || f.MaxTMDSMHz > 340, ruleForumRate, b[1:])
	p.Check(f.SCDC || !f.ReadRequest && !f.ScrambleAtLowRate && f.MaxTMDSMHz <= 340, ruleForumSCDC, b[2:])
	if len(b) > 5 {
		p.Check(f.VRRMinHz <= 48 && (f.VRRMaxHz == 0 || f.VRRMinHz > 0 && f.VRRMaxHz >= 100), ruleForumVRR, b[5:])
	}
	p.CheckZero(b[min(len(b), 10):], ruleTrailing)
}
