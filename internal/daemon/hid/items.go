package hid

import (
	"errors"
	"iter"
)

// The kinds of item, as the tag and the type in an item's first byte (HID 1.11, 6.2.2).
const (
	itemInput         = 0x80
	itemOutput        = 0x90
	itemFeature       = 0xb0
	itemCollection    = 0xa0
	itemEndCollection = 0xc0

	itemUsagePage      = 0x04
	itemLogicalMinimum = 0x14
	itemLogicalMaximum = 0x24
	itemReportSize     = 0x74
	itemReportID       = 0x84
	itemReportCount    = 0x94
	itemPush           = 0xa4
	itemPop            = 0xb4

	itemUsage        = 0x08
	itemUsageMinimum = 0x18
	itemUsageMaximum = 0x28
	itemDelimiter    = 0xa8

	itemLong = 0xfc
)

// item is one short item of a report descriptor.
type item struct {
	kind byte
	// size is that of the data, in bytes.
	size int
	data uint32
}

func (i item) signed() int64 {
	if i.size == 0 {
		return 0
	}
	return signExtend(uint64(i.data), 8*i.size)
}

func signExtend(value uint64, bits int) int64 {
	return int64(value<<(64-bits)) >> (64 - bits)
}

var (
	errCutShort = errors.New("it ends within an item")
	errLongItem = errors.New("it has a long item, which no standard defines")
)

// items ends after the first error.
func items(descriptor []byte) iter.Seq2[item, error] {
	return func(yield func(item, error) bool) {
		for rest := descriptor; len(rest) > 0; {
			i := item{kind: rest[0] &^ 3, size: []int{0, 1, 2, 4}[rest[0]&3]}
			if i.kind&0xf0 == itemLong&0xf0 {
				yield(i, errLongItem)
				return
			}
			if len(rest) <= i.size {
				yield(i, errCutShort)
				return
			}
			for n, b := range rest[1 : 1+i.size] {
				i.data |= uint32(b) << (8 * n)
			}
			if !yield(i, nil) {
				return
			}
			rest = rest[1+i.size:]
		}
	}
}
