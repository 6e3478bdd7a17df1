package cta

import (
	"encoding/json"
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Audio is a short audio descriptor.
type Audio struct {
	// Format is "lpcm", "ac-3", "e-ac-3" and so on, or "reserved".
	Format string `json:"format"`
	// Channels is the most that the format can have, or 0 if it does not say.
	Channels    int         `json:"channels"`
	SampleRates SampleRates `json:"sample_rates_hz,omitempty"`
	SampleSizes SampleSizes `json:"sample_bits,omitempty"`
	MaxKbps     int         `json:"max_kbps,omitempty"`
	// Atmos says that E-AC-3 or MAT carries audio objects.
	Atmos bool `json:"atmos,omitempty"`
	// Detail is the descriptor's last byte, where only the format explains it:
	// a profile, a level or frame lengths.
	Detail uint8 `json:"detail,omitempty"`
}

// SampleRates is a set of sampling frequencies.
type SampleRates uint8

// Hz returns the members.
func (r SampleRates) Hz() []int {
	return field.Listed(int(r), 32000, 44100, 48000, 88200, 96000, 176400, 192000)
}

// MarshalJSON gives the members.
func (r SampleRates) MarshalJSON() ([]byte, error) { return json.Marshal(r.Hz()) }

// SampleSizes is a set of sample lengths.
type SampleSizes uint8

// Bits returns the members.
func (s SampleSizes) Bits() []int { return field.Listed(int(s), 16, 20, 24) }

// MarshalJSON gives the members.
func (s SampleSizes) MarshalJSON() ([]byte, error) { return json.Marshal(s.Bits()) }

var (
	audioFormats = []string{
		"reserved", "lpcm", "ac-3", "mpeg-1", "mp3", "mpeg-2", "aac-lc", "dts", "atrac", "dsd", "e-ac-3", "dts-hd", "mat", "dst", "wma-pro",
	}
	extendedAudioFormats = []string{
		"reserved", "he-aac", "he-aac-v2", "mpeg-surround", "mpeg-4-he-aac", "mpeg-4-he-aac-v2", "mpeg-4-aac-lc", "dra",
		"mpeg-4-he-aac-surround", "reserved", "mpeg-4-aac-lc-surround", "mpeg-h", "ac-4", "lpcm-3d", "auro-cx", "mpeg-d-usac",
	}
)

func (p *Parser) parseAudio(b []byte) {
	if p.audio == nil {
		p.audio = b
	}
	p.Check(len(b)%3 == 0, ruleAudioLength, p.before(b))
	if p.Info.Audio == nil && len(b) >= 3 {
		p.Info.Audio = p.Storage.audio[:0]
	}
	p.Info.Audio = slices.Grow(p.Info.Audio, len(b)/3)
	for ; len(b) >= 3; b = b[3:] {
		a := parseAudioDescriptor(b)
		if p.Check(a.Format != "reserved", ruleAudioFormat, b) && a.Format != "lpcm-3d" {
			p.Check(b[0]>>7 == 0 && b[1]>>7 == 0 && (a.Format != "lpcm" || b[2]>>3 == 0), ruleReserved, b)
		}
		if b[0]>>3&15 != 0 {
			p.Info.Audio = append(p.Info.Audio, a)
		}
	}
}

func parseAudioDescriptor(b []byte) Audio {
	code := b[0] >> 3 & 15
	a := Audio{Format: field.Pick(code, audioFormats...), Channels: 1 + int(b[0]&7), SampleRates: SampleRates(b[1] & 0x7f)}
	switch {
	case code == 1:
		a.SampleSizes = SampleSizes(b[2] & 7)
	case code <= 8:
		a.MaxKbps = 8 * int(b[2])
	case code < 15:
		a.Detail, a.Atmos = b[2], (code == 10 || code == 12) && field.Bit(b[2], 0)
	default:
		a.Format, a.Detail = field.Pick(b[2]>>3, extendedAudioFormats...), b[2]&7
	}
	switch a.Format {
	case "mpeg-h", "ac-4": // the bits hold a level, or nothing
		a.Channels = 0
	case "lpcm-3d":
		a.Channels += int(b[0]>>7<<3 | b[1]>>7<<4)
		a.SampleSizes, a.Detail = SampleSizes(b[2]&7), 0
	}
	return a
}

func (p *Parser) checkAudio() {
	i := p.Info
	if len(i.Audio) == 0 {
		return
	}
	p.Check(i.Audio[0].Format == "lpcm", ruleAudioFirst, p.audio)
	p.Check(i.BasicAudio || p.first == nil, ruleBasicAudio, p.audio)
	multichannel := slices.ContainsFunc(i.Audio, func(a Audio) bool { return a.Format == "lpcm" && a.Channels > 2 })
	p.Check(!multichannel || p.speakers != nil || i.Room != nil, ruleSpeakersMissing, p.audio)
}

// Speakers is a set of loudspeakers and pairs of them.
type Speakers uint32

// Names returns the members by the abbreviations of CTA-861-G, such as "FL/FR".
func (s Speakers) Names() []string {
	return field.Listed(int(s), "FL/FR", "LFE1", "FC", "BL/BR", "BC", "FLc/FRc", "RLC/RRC", "FLw/FRw",
		"TpFL/TpFR", "TpC", "TpFC", "LS/RS", "LFE2", "TpBC", "SiL/SiR", "TpSiL/TpSiR", "TpBL/TpBR", "BtFC", "BtFL/BtFR", "TpLS/TpRS")
}

// MarshalJSON gives the names.
func (s Speakers) MarshalJSON() ([]byte, error) {
	return json.Marshal(append([]string{}, s.Names()...))
}

// Room describes the loudspeakers around the listener.
type Room struct {
	Count    int      `json:"speaker_count,omitempty"`
	Speakers Speakers `json:"speakers,omitempty"`
	// ReachDM is how far the farthest speaker is along x, y and z. Positions
	// are fractions of that.
	ReachDM   []int             `json:"reach_dm,omitempty"`
	Display   []float64         `json:"display_position,omitempty"`
	Locations []SpeakerLocation `json:"locations,omitempty"`
}

// SpeakerLocation ties a channel to a loudspeaker.
type SpeakerLocation struct {
	Channel  int       `json:"channel"`
	Speaker  string    `json:"speaker"`
	Active   bool      `json:"active"`
	Position []float64 `json:"position,omitempty"`
}

func position(b []byte) []float64 {
	return []float64{float64(int8(b[0])) / 64, float64(int8(b[1])) / 64, float64(int8(b[2])) / 64}
}

func (p *Parser) room() *Room {
	if p.Info.Room == nil {
		p.Info.Room = &Room{}
	}
	return p.Info.Room
}

func (p *Parser) parseRoom(b []byte) {
	if !p.long(b, 4) {
		return
	}
	r := p.room()
	if r.Speakers = Speakers(field.LE24(b[1:])); field.Bit(b[0], 6) {
		r.Count = 1 + int(b[0]&0x1f)
	}
	if len(b) >= 7 {
		r.ReachDM = []int{int(b[4]), int(b[5]), int(b[6])}
	}
	if len(b) >= 10 && field.Bit(b[0], 7) {
		r.Display = position(b[7:])
	}
}

var speakerNames = []string{
	"FL", "FR", "FC", "LFE1", "BL", "BR", "FLc", "FRc", "BC", "LFE2", "SiL", "SiR", "TpFL", "TpFR",
	"TpFC", "TpC", "TpBL", "TpBR", "TpSiL", "TpSiR", "TpBC", "BtFC", "BtFL", "BtFR", "FLw", "FRw", "LS", "RS",
}

func (p *Parser) parseSpeakerLocations(b []byte) {
	for len(b) > 0 {
		size := 2 + 3*int(b[0]>>6&1)
		if !p.Check(size <= len(b), ruleShort, b) {
			return
		}
		l := SpeakerLocation{Channel: int(b[0] & 0x1f), Active: field.Bit(b[0], 5), Speaker: field.Pick(b[1]&0x1f, speakerNames...)}
		if size > 2 {
			l.Position = position(b[2:])
		}
		p.room().Locations, b = append(p.room().Locations, l), b[size:]
	}
}

// DolbyAudio is Dolby's audio block.
type DolbyAudio struct {
	Version        int      `json:"version"`
	HeadphonesOnly bool     `json:"headphones_only,omitempty"`
	Zones          []string `json:"speaker_zones,omitempty"`
	// MATPCMOnly says that MAT is decoded only as PCM at 48 kHz, not as TrueHD.
	MATPCMOnly bool `json:"mat_pcm_only,omitempty"`
}

func (p *Parser) parseDolbyAudio(b []byte) {
	if p.once(p.Info.DolbyAudio == nil, b, 2) {
		p.Info.DolbyAudio = &DolbyAudio{
			Version: 1 + int(b[0]&7), HeadphonesOnly: field.Bit(b[0], 7),
			Zones: field.Listed(int(b[0]>>4), "center", "surround", "height"), MATPCMOnly: field.Bit(b[1], 0),
		}
	}
}

// HDMIAudio is the audio block of HDMI 2.0.
type HDMIAudio struct {
	// Streams is how many audio streams the display takes at once, if more than one.
	Streams int  `json:"streams,omitempty"`
	Unmixed bool `json:"unmixed_streams,omitempty"`
	// Formats and Speakers are for 3D audio. Layout is "10.2", "22.2" or "30.2".
	Formats  []Audio  `json:"formats,omitempty"`
	Speakers Speakers `json:"speakers,omitempty"`
	Layout   string   `json:"layout,omitempty"`
}

func (p *Parser) parseHDMIAudio(b []byte) {
	const size = 4
	if !p.once(p.Info.HDMIAudio == nil, b, 2) {
		return
	}
	a := &HDMIAudio{Streams: [4]int{0, 2, 3, 4}[b[0]&3], Unmixed: field.Bit(b[0], 2)}
	p.Info.HDMIAudio = a
	count := int(b[1] & 7)
	if count == 0 || !p.long(b, 2+size*(count+1)) {
		return
	}
	for d := range slices.Chunk(b[2:2+size*count], size) {
		format := Audio{Format: field.Pick(d[0]&15, audioFormats...), Channels: 1 + int(d[1]&0x1f), SampleRates: SampleRates(d[2] & 0x7f)}
		if format.Format == "lpcm" {
			format.SampleSizes = SampleSizes(d[3] & 7)
		}
		a.Formats = append(a.Formats, format)
	}
	allocation := b[2+size*count:]
	a.Speakers = Speakers(field.LE24(allocation))
	a.Layout = field.Pick(allocation[3]>>4, "", "10.2", "22.2", "30.2")
}
