// Package edidgen builds EDIDs for simulated monitors and for tests. It shares
// no code with the decoder, so that one cannot hide a mistake of the other.
package edidgen

import (
	"cmp"
	"encoding/binary"
	"slices"
)

const blockSize = 128

// Display is a digital EDID 1.4 display with sRGB primaries. Its zero value is
// a nameless 24-inch monitor that prefers 1920x1080 at 60 Hz.
type Display struct {
	Vendor       string // three capitals; "EDD", which is not registered, if empty
	Product      uint16
	SerialNumber uint32
	Year         int // 2024 if zero
	WidthMM      int // 527 if zero
	HeightMM     int // 296 if zero
	Preferred    Timing

	// Three descriptors follow the preferred timing. These fill them in this
	// order, then range limits if there is room.
	Name, Serial string
	Texts        []string // FEh descriptors
	// Range holds the five bytes of limits; 48-75 Hz, 30-160 kHz and 600 MHz if nil.
	Range []byte
}

// EDID returns the base block followed by the extensions, each padded to 128
// bytes, with the extension count and all checksums set.
func (d Display) EDID(extensions ...[]byte) []byte {
	b := make([]byte, blockSize, blockSize*(1+len(extensions)))
	copy(b, "\x00\xff\xff\xff\xff\xff\xff\x00")
	binary.BigEndian.PutUint16(b[8:], letters(cmp.Or(d.Vendor, "EDD")))
	binary.LittleEndian.PutUint16(b[10:], d.Product)
	binary.LittleEndian.PutUint32(b[12:], d.SerialNumber)
	width, height := cmp.Or(d.WidthMM, 527), cmp.Or(d.HeightMM, 296)
	copy(b[16:], []byte{
		10, byte(cmp.Or(d.Year, 2024) - 1990), 1, 4,
		0xa5, // digital, 8 bits, DisplayPort
		byte((width + 5) / 10), byte((height + 5) / 10),
		120,  // gamma 2.2
		0x06, // sRGB, the preferred timing is native
		0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54,
		0x21, 0x08, 0x00, // 640x480, 800x600 and 1024x768 at 60 Hz
	})
	copy(b[38:], slices.Repeat([]byte{1}, 16))
	copy(b[54:], cmp.Or(d.Preferred, FullHD).Descriptor(width, height))
	copy(b[72:126], d.descriptors())
	b[126] = byte(len(extensions))
	for _, e := range extensions {
		b = append(b, make([]byte, blockSize)...)
		copy(b[len(b)-blockSize:], e)
	}
	return Seal(b)
}

func (d Display) descriptors() []byte {
	var b []byte
	if d.Name != "" {
		b = append(b, Text(0xfc, d.Name)...)
	}
	if d.Serial != "" {
		b = append(b, Text(0xff, d.Serial)...)
	}
	for _, t := range d.Texts {
		b = append(b, Text(0xfe, t)...)
	}
	limits := []byte("\x30\x4b\x1e\xa0\x3c\x01\n      ")
	copy(limits, d.Range)
	b = append(b, Descriptor(0xfd, limits...)...)
	return append(b, slices.Repeat(Descriptor(0x10), 2)...)
}

// Descriptor returns an 18-byte display descriptor with up to 13 bytes of data.
func Descriptor(tag byte, data ...byte) []byte {
	b := make([]byte, 18)
	b[3] = tag
	copy(b[5:], data)
	return b
}

// Text returns a descriptor that holds text, terminated and padded.
func Text(tag byte, text string) []byte {
	return Descriptor(tag, []byte(text+"\n            ")...)
}

// Seal sets the checksum of every whole block of b, and returns b.
func Seal(b []byte) []byte {
	for at := 0; at+blockSize <= len(b); at += blockSize {
		var sum byte
		for _, v := range b[at : at+blockSize-1] {
			sum += v
		}
		b[at+blockSize-1] = -sum
	}
	return b
}

// letters packs capitals at five bits each.
func letters(s string) (packed uint16) {
	for _, c := range []byte(s) {
		packed = packed<<5 | uint16(c&0x1f)
	}
	return packed
}
