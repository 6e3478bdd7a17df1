// Package edid decodes what a display says of itself: EDID 1.0 to 1.4 and its
// extensions. It does no I/O.
//
// The fields of EDID hold what each structure states. Its methods give one
// answer to each question, where several structures have a say or real displays
// are known to be wrong. Defects are findings, not errors. All text is valid,
// printable UTF-8.
package edid

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/cta"
	"github.com/edidd/edidd/pkg/edid/diext"
	"github.com/edidd/edidd/pkg/edid/displayid"
	"github.com/edidd/edidd/pkg/edid/finding"
	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/lsext"
	"github.com/edidd/edidd/pkg/edid/timing"
)

const (
	blockSize       = field.BlockSize
	maxBlocks       = 256
	firstDescriptor = 54
	header          = "\x00\xff\xff\xff\xff\xff\xff\x00"
)

// ErrNotEDID is wrapped by every error of Parse.
var ErrNotEDID = errors.New("not an EDID")

// EDID is a decoded EDID. Zero values mean that something is not stated.
type EDID struct {
	// Raw holds the declared blocks, as far as the input had them.
	Raw     []byte  `json:"-"`
	Version Version `json:"version,omitzero"`

	ManufacturerID string `json:"manufacturer_id,omitempty"` // "DEL"
	ProductCode    uint16 `json:"product_code"`
	SerialNumber   uint32 `json:"serial_number,omitempty"`
	Week           int    `json:"week,omitempty"`
	Year           int    `json:"year,omitempty"`
	// ModelYear says that Year is that of the model, not of manufacture.
	ModelYear bool `json:"model_year,omitempty"`

	// Name, Serial and Texts come from the descriptors FCh, FFh and FEh.
	Name   string   `json:"name,omitempty"`
	Serial string   `json:"serial_text,omitempty"`
	Texts  []string `json:"texts,omitempty"`

	Input  Input  `json:"input,omitzero"`
	Screen Screen `json:"screen,omitzero"`
	// Gamma and Chromaticity are as the base block states them; see Color.
	Gamma        float64       `json:"gamma,omitempty"`
	Chromaticity cie.Primaries `json:"chromaticity,omitzero"`
	Features     Features      `json:"features,omitzero"`

	// The timings of the base block; see Modes.
	Detailed    []timing.Mode      `json:"-"`
	CVTCodes    []timing.CVTCode   `json:"-"`
	Standard    []timing.Standard  `json:"-"`
	Established timing.Established `json:"-"`
	// ManufacturerTimings are seven bits that only the manufacturer can explain.
	ManufacturerTimings uint8 `json:"manufacturer_timings,omitempty"`

	RangeLimits     *RangeLimits     `json:"range_limits,omitempty"`
	WhitePoints     []WhitePoint     `json:"white_points,omitempty"`
	ColorManagement *ColorManagement `json:"color_management,omitempty"`
	// OtherDescriptors are the manufacturer's own, and those with a reserved tag.
	OtherDescriptors []Descriptor `json:"other_descriptors,omitempty"`

	Extensions []Extension `json:"extensions,omitempty"`
	// These are nil unless there is an extension of their kind.
	CTA       *cta.Info       `json:"cta,omitempty"`
	DisplayID *displayid.Info `json:"displayid,omitempty"`
	VTB       *VTB            `json:"-"`
	DI        *diext.Info     `json:"di_ext,omitempty"`
	// LocalizedStrings is LS-EXT. Its Select can be called on nil.
	LocalizedStrings *lsext.Info `json:"localized_strings,omitempty"`

	Findings finding.List `json:"-"`
}

// Version is that of the EDID structure.
type Version struct {
	Major, Minor int
}

func (v Version) String() string {
	return fmt.Sprintf("%d.%d", v.Major, v.Minor)
}

// MarshalText gives the form "1.4".
func (v Version) MarshalText() ([]byte, error) {
	return []byte(v.String()), nil
}

// parser is the state of one Parse.
type parser struct {
	field.Context
	*EDID
	cta       cta.Parser
	displayID displayid.Parser
	strings   lsext.Parser
	// rangeLimits is the place of the descriptor in force, or nil.
	rangeLimits []byte
	storage     *baseStorage
	// room is for the list of modes.
	room room
}

// parsers saves a fifth of the memory that a parse would take.
var parsers = sync.Pool{New: func() any { return new(parser) }}

// Parse decodes an EDID. It fails only where there is no base block, and
// ignores blocks past the declared count. It keeps no reference to data.
//
// A DisplayID structure that stands alone gives an EDID without a Version.
func Parse(data []byte) (*EDID, error) {
	p := parsers.Get().(*parser)
	defer parsers.Put(p)
	if err := p.parse(data, false); err != nil {
		return nil, err
	}
	return p.EDID, nil
}

func (p *parser) parse(data []byte, redact bool) error {
	size, standalone := maxBlocks*blockSize, isDisplayID(data)
	if !standalone {
		if err := checkHeader(data); err != nil {
			return err
		}
		size = min(len(data)/blockSize, declaredBlocks(data)) * blockSize
	}
	p.reset(data[:min(size, len(data))], redact)
	if standalone {
		p.parseStandalone()
	} else {
		p.Raw = p.Data
		p.parseBase(p.block(0))
		p.parseExtensions()
	}
	p.CTA = p.cta.Finish(p.Detailed)
	p.DisplayID = p.displayID.Finish()
	p.LocalizedStrings = p.strings.Finish()
	if !standalone {
		p.checkAcrossBlocks()
	}
	if len(p.Context.Findings) > 0 {
		p.EDID.Findings = make(finding.List, len(p.Context.Findings))
		copy(p.EDID.Findings, p.Context.Findings)
	}
	return nil
}

// reset starts on a copy of data. It keeps the room that findings took the last time.
func (p *parser) reset(data []byte, redact bool) {
	p.Context = field.Context{Findings: p.Context.Findings[:0], Redact: redact}
	p.cta = cta.Parser{Context: &p.Context}
	p.displayID = displayid.Parser{Context: &p.Context, CTA: &p.cta}
	p.strings = lsext.Parser{Context: &p.Context}
	p.rangeLimits = nil
	p.allocate(data)
}

// checkHeader tolerates two wrong bytes, as the kernel does.
func checkHeader(data []byte) error {
	if len(data) < blockSize {
		return fmt.Errorf("%w: only %d bytes, where the base block has %d", ErrNotEDID, len(data), blockSize)
	}
	wrong := 0
	for i := range len(header) {
		if data[i] != header[i] {
			wrong++
		}
	}
	if wrong > 2 || wrong > 0 && data[18] != 1 {
		return fmt.Errorf("%w: it starts with % x, not with the header % x", ErrNotEDID, data[:len(header)], header)
	}
	return nil
}

// declaredBlocks applies HDMI's HF-EEODB, which can only be the first data
// block of a CTA extension in block 1.
func declaredBlocks(data []byte) int {
	extensions := int(data[126])
	if b := data[blockSize:]; extensions > 0 && len(b) >= blockSize &&
		b[0] == tagCTA && b[4]>>5 == 7 && b[4]&0x1f >= 2 && b[5] == 0x78 && b[6] > 1 {
		extensions = int(b[6])
	}
	return min(1+extensions, maxBlocks)
}

// Rules returns every rule that a finding can name.
func Rules() []*finding.Rule {
	return slices.Clone(field.Rules)
}
