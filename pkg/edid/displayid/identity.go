package displayid

import (
	"encoding/binary"
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
	"github.com/edidd/edidd/pkg/edid/raw"
)

// Identity names one product.
type Identity struct {
	// Vendor is three letters in version 1, and an OUI in version 2.
	Vendor       string `json:"vendor"`
	ProductCode  uint16 `json:"product_code"`
	SerialNumber uint32 `json:"serial_number,omitempty"`
}

// Product is the product identification block.
type Product struct {
	Identity
	Week      int    `json:"week,omitempty"`
	Year      int    `json:"year"`
	ModelYear bool   `json:"model_year,omitempty"`
	Name      string `json:"name,omitempty"`
}

func oui(b []byte) string {
	return field.OUI(int(b[0])<<16 | int(b[1])<<8 | int(b[2]))
}

// identity decodes nine bytes.
func (p *Parser) identity(tag byte, b []byte) Identity {
	id := Identity{Vendor: field.Text(b[:3]), ProductCode: binary.LittleEndian.Uint16(b[3:]), SerialNumber: binary.LittleEndian.Uint32(b[5:])}
	if tag >= 0x20 {
		id.Vendor = oui(b)
	}
	p.HideNumber(b[5:9])
	return id
}

func (p *Parser) parseProduct(b block) {
	if x := b.data; p.long(b, 12) {
		product := &Product{Identity: p.identity(b.tag, x), Year: 2000 + int(x[10]), ModelYear: x[9] == 0xff}
		if !product.ModelYear {
			product.Week = int(x[9])
		}
		p.long(b, 12+int(x[11]))
		product.Name, p.Info.Product = field.Text(x[12:min(12+int(x[11]), len(x))]), product
	}
}

// Tile places this input in a display that several inputs drive.
type Tile struct {
	// Group is the same for all tiles of one display.
	Group   Identity `json:"group"`
	Columns int      `json:"columns"`
	Rows    int      `json:"rows"`
	// Column and Row count from 0, at the top left.
	Column int `json:"column"`
	Row    int `json:"row"`
	Width  int `json:"width"`
	Height int `json:"height"`

	SingleEnclosure bool `json:"single_enclosure,omitempty"`
	// Alone says what happens if only this tile has a signal: "in-place", "scaled" or "cloned".
	Alone string `json:"alone,omitempty"`
	// Bezel is top, bottom, right and left, in pixels.
	Bezel []float64 `json:"bezel,omitempty"`
}

func (p *Parser) parseTile(b block) {
	x := b.data
	if !p.long(b, 22) {
		return
	}
	t := &Tile{
		Group: p.identity(b.tag, x[13:]), SingleEnclosure: field.Bit(x[0], 7), Alone: field.Pick(x[0]&7, "", "in-place", "scaled", "cloned"),
		Columns: 1 + int(x[3]>>6<<4|x[1]>>4), Rows: 1 + int(x[3]&0x30|x[1]&15),
		Column: int(x[3]>>2&3<<4 | x[2]>>4), Row: int(x[3]&3<<4 | x[2]&15),
		Width: 1 + field.LE16(x[4:]), Height: 1 + field.LE16(x[6:]),
	}
	for n := 9; field.Bit(x[0], 6) && n < 13; n++ {
		t.Bezel = append(t.Bezel, float64(x[8])*float64(x[n])/10)
	}
	p.Check(t.Column < t.Columns && t.Row < t.Rows, ruleTile, x[2:])
	p.Info.Tile = t
}

// Link is VESA's own vendor block, on how a DisplayPort panel is driven.
type Link struct {
	Embedded bool `json:"embedded,omitempty"`
	// NativeColors says that the panel shows its own gamut by default, not sRGB.
	NativeColors bool `json:"native_colors,omitempty"`
	// Streams is 2 or 4 for a panel in segments, which share Overlap pixels.
	Streams         int     `json:"streams,omitempty"`
	Overlap         int     `json:"overlap,omitempty"`
	DSCBitsPerPixel float64 `json:"dsc_bits_per_pixel,omitempty"`
}

func (p *Parser) parseVendor(b block) {
	if !p.long(b, 3) {
		return
	}
	vendor, x := oui(b.data), b.data[3:]
	if vendor != "3A-02-92" || len(x) < 2 {
		p.Info.Other = append(p.Info.Other, raw.Block{Name: "vendor-specific", Tag: int(b.tag), OUI: vendor, Data: slices.Clip(x)})
		return
	}
	p.Info.Link = &Link{Embedded: x[0]&7 == 0, NativeColors: field.Bit(x[0], 7), Streams: [4]int{0, 2, 4, 0}[x[1]>>5&3], Overlap: int(x[1] & 15)}
	if len(x) >= 4 {
		p.Info.Link.DSCBitsPerPixel = float64(x[2]&0x3f) + float64(x[3]&15)/16
	}
}
