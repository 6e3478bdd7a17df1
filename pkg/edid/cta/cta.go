// Package cta holds what the CTA-861 extensions of an EDID state: video and
// audio formats, colour, HDR, and the blocks of HDMI and other vendors.
//
// Package edid fills it in; Parser is exported only for that.
package cta

import (
	"github.com/edidd/edidd/pkg/edid/raw"
	"github.com/edidd/edidd/pkg/edid/timing"
)

// Info merges all CTA-861 blocks of an EDID, those inside DisplayID too. Of a
// data block that may appear only once, it has the first.
type Info struct {
	Revision int `json:"revision,omitempty"`
	// Underscan says that computer formats are shown whole by default.
	Underscan  bool `json:"underscan,omitempty"`
	BasicAudio bool `json:"basic_audio,omitempty"`
	YCbCr444   bool `json:"ycbcr444,omitempty"`
	YCbCr422   bool `json:"ycbcr422,omitempty"`
	// NativeDetailed is how many of the EDID's first detailed timings are native.
	NativeDetailed int `json:"native_detailed,omitempty"`

	// Video lists the formats by code; Video420 those that need 4:2:0 sampling.
	Video    []Video `json:"-"`
	Video420 []Video `json:"-"`
	// Detailed holds the 18-byte timings; Timings those of DisplayID's types
	// VII and X, and CodedTimings those of type VIII.
	Detailed     []timing.Mode `json:"-"`
	Timings      []timing.Mode `json:"-"`
	CodedTimings []timing.Mode `json:"-"`
	// Formats are listed by resolution and rate. Their timings are not calculated.
	Formats []Format `json:"video_formats,omitempty"`
	// Preference orders formats, the best first.
	Preference       []Reference       `json:"preference,omitempty"`
	NativeResolution *NativeResolution `json:"native_resolution,omitempty"`

	Audio       []Audio     `json:"-"`
	Speakers    Speakers    `json:"speakers,omitempty"`
	Room        *Room       `json:"room,omitempty"`
	DolbyAudio  *DolbyAudio `json:"dolby_audio,omitempty"`
	HDMIAudio   *HDMIAudio  `json:"hdmi_audio,omitempty"`
	Colorimetry Colorimetry `json:"colorimetry,omitempty"`
	Capability  *Capability `json:"video_capability,omitempty"`
	InfoFrames  *InfoFrames `json:"info_frames,omitempty"`

	HDRStatic   *HDRStatic   `json:"hdr_static,omitempty"`
	HDRDynamic  []HDRDynamic `json:"hdr_dynamic,omitempty"`
	HDR10Plus   *HDR10Plus   `json:"hdr10_plus,omitempty"`
	DolbyVision *DolbyVision `json:"dolby_vision,omitempty"`
	ToneMapping *ToneMapping `json:"source_tone_mapping,omitempty"`

	HDMI      *HDMI      `json:"hdmi,omitempty"`
	Forum     *Forum     `json:"hdmi_forum,omitempty"`
	FreeSync  *FreeSync  `json:"freesync,omitempty"`
	NVIDIA    *NVIDIA    `json:"nvidia,omitempty"`
	Microsoft *Microsoft `json:"microsoft,omitempty"`

	Product  *Product    `json:"product,omitempty"`
	Transfer []Transfer  `json:"vesa_transfer,omitempty"`
	Device   *Device     `json:"vesa_device,omitempty"`
	Other    []raw.Block `json:"other_blocks,omitempty"`
}
