package edidgen

import "encoding/binary"

// StringTable is one table of a localized string extension. The strings are
// stored as they are given, so they must already be in the table's encoding.
type StringTable struct {
	Encoding byte   // 0 UTF-8, 1 UTF-16, 2 UTF-32
	Language string // ISO 639-2, or empty
	Country  int    // ISO 3166-1 numeric, or 0

	Manufacturer, Model, Serial string
}

// LSExt returns an LS-EXT block. It panics if the tables do not fit.
func LSExt(tables ...StringTable) []byte {
	b := []byte{0x50, 1, 0, 0x32, 0}
	for _, t := range tables {
		b = append(b, byte(9+len(t.Manufacturer)+len(t.Model)+len(t.Serial)), t.Encoding)
		b = binary.BigEndian.AppendUint32(b, uint32(t.Country)<<15|uint32(letters(t.Language)))
		for _, s := range []string{t.Manufacturer, t.Model, t.Serial} {
			b = append(append(b, byte(len(s))), s...)
		}
	}
	if len(b) >= blockSize {
		panic("edidgen: the string tables do not fit in one block")
	}
	return Seal(append(b, make([]byte, blockSize-len(b))...))
}
