package dump

import (
	"bytes"
	"slices"
)

const (
	blockSize = 128
	maxSize   = 256 * blockSize
	header    = "\x00\xff\xff\xff\xff\xff\xff\x00"

	versionAt     = 18
	descriptorsAt = 54
	countAt       = 126
)

// extensionTags are the first bytes of the extensions that VESA has assigned.
var extensionTags = []byte{0x02, 0x10, 0x20, 0x40, 0x50, 0x60, 0x70, 0xa7, 0xaf, 0xbf, 0xf0, 0xff}

func hasHeader(b []byte) bool {
	return bytes.HasPrefix(b, []byte(header))
}

// declaredSize follows the extension count, or HDMI's override of it.
func declaredSize(b []byte) int {
	switch {
	case len(b) < blockSize:
		return blockSize
	case b[countAt] > 0 && len(b) > 134 && b[128] == 0x02 && b[132]>>5 == 7 && b[133] == 0x78:
		return (1 + int(max(b[134], b[countAt]))) * blockSize
	}
	return (1 + int(b[countAt])) * blockSize
}

// declaredBlocks is the complete blocks of b, up to the declared count.
func declaredBlocks(b []byte) []byte {
	return b[:min(declaredSize(b), len(b)-len(b)%blockSize)]
}

// soundSize is the size of the declared blocks before the first wrong checksum.
func soundSize(b []byte) int {
	size := 0
	for block := range slices.Chunk(declaredBlocks(b), blockSize) {
		var sum byte
		for _, v := range block {
			sum += v
		}
		if sum != 0 {
			break
		}
		size += blockSize
	}
	return size
}

// plausible reports whether complete blocks have the structure of an EDID. It
// catches what a checksum cannot: bytes that are shifted, or in another order.
func plausible(blocks []byte) bool {
	if blocks[versionAt] != 1 || blocks[versionAt+1] > 4 {
		return false
	}
	// Most bytes can pass for a timing, so the other descriptors are the evidence.
	onlyTimings := true
	for descriptor := range slices.Chunk(blocks[descriptorsAt:countAt], 18) {
		if !plausibleDescriptor(descriptor) {
			return false
		}
		onlyTimings = onlyTimings && isTiming(descriptor)
	}
	if onlyTimings {
		return false
	}
	for block := range slices.Chunk(blocks[blockSize:], blockSize) {
		if !plausibleExtension(block) {
			return false
		}
	}
	return true
}

func isTiming(descriptor []byte) bool {
	return descriptor[0] != 0 || descriptor[1] != 0
}

func plausibleDescriptor(d []byte) bool {
	if !isTiming(d) {
		tag := d[3]
		return d[2] == 0 && (tag <= 0x10 || tag >= 0xf7)
	}
	width := int(d[2]) | int(d[4]>>4)<<8
	height := int(d[5]) | int(d[7]>>4)<<8
	return width > 0 && height > 0
}

// plausibleExtension allows a copy of the base block, which is what a monitor
// with too small a memory sends.
func plausibleExtension(block []byte) bool {
	return slices.Contains(extensionTags, block[0]) || hasHeader(block)
}
