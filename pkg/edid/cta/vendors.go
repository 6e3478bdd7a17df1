package cta

import (
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/raw"
)

// FreeSync is AMD's block. AMD does not publish its layout; these are the
// fields on which drivers and monitors agree. Luminances are in cd/m².
type FreeSync struct {
	Version int `json:"version"`
	MinHz   int `json:"min_hz,omitempty"`
	MaxHz   int `json:"max_hz,omitempty"`
	// SwitchCode is the VCP feature that turns FreeSync on, if one is needed.
	SwitchCode   int     `json:"switch_code,omitempty"`
	LocalDimming bool    `json:"local_dimming,omitempty"`
	PanelReplay  bool    `json:"panel_replay,omitempty"`
	MaxLuminance float64 `json:"max_luminance,omitempty"`
	MinLuminance float64 `json:"min_luminance,omitempty"`
}

func (p *Parser) parseFreeSync(b []byte) {
	if !p.once(p.Info.FreeSync == nil, b, 5) {
		return
	}
	x := padded(b)
	f := &FreeSync{Version: int(x[0]), MinHz: int(x[2]), MaxHz: int(x[3]), SwitchCode: int(x[4])}
	if f.LocalDimming = f.Version >= 2 && field.Bit(x[1], 3); f.Version >= 2 && field.Bit(x[1], 1) {
		f.MaxLuminance = maxLuminance(x[6])
		f.MinLuminance = minLuminance(x[7], f.MaxLuminance)
	}
	if f.Version >= 3 {
		f.MaxHz, f.PanelReplay = max(f.MaxHz, field.LE16(x[10:])&0x3ff), field.Bit(x[1], 6)
	}
	p.Info.FreeSync = f
}

// Microsoft is the marker of head-mounted and other special displays.
type Microsoft struct {
	Version int `json:"version"`
	// Desktop says that the display should be part of the desktop, and
	// ThirdParty that any compositor may drive it.
	Desktop     bool   `json:"desktop"`
	ThirdParty  bool   `json:"third_party,omitempty"`
	UseCase     string `json:"use_case,omitempty"`
	ContainerID string `json:"container_id"`
}

func (p *Parser) parseMicrosoft(b []byte) {
	if p.once(p.Info.Microsoft == nil, b, 18) {
		p.Info.Microsoft = &Microsoft{
			Version: int(b[0]), Desktop: b[0] >= 3 && field.Bit(b[1], 6), ThirdParty: b[0] >= 3 && field.Bit(b[1], 5),
			UseCase: field.UseCase(b[1] & 0x1f), ContainerID: p.ContainerID(b[2:]),
		}
	}
}

// NVIDIA is the marker of a display with a G-SYNC module. NVIDIA does not publish its layout.
type NVIDIA struct {
	Data raw.Bytes `json:"data"`
}

func (p *Parser) parseNVIDIA(b []byte) {
	if p.once(p.Info.NVIDIA == nil, b, 0) {
		p.Info.NVIDIA = &NVIDIA{Data: slices.Clip(b)}
	}
}

// Product is the product information block.
type Product struct {
	// Vendor is an OUI or a company ID.
	Vendor string `json:"vendor"`
	Model  string `json:"model,omitempty"`
}

func (p *Parser) parseProduct(b []byte) {
	if p.once(p.Info.Product == nil, b, 3) {
		const modelAt = 4 // after the version
		p.Info.Product = &Product{Vendor: field.OUI(int(b[0])<<16 | int(b[1])<<8 | int(b[2])), Model: field.Text(b[min(modelAt, len(b)):])}
	}
}
