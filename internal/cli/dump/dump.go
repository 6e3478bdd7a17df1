// Package dump finds the EDIDs in a file, whichever tool wrote it.
//
// It knows no tool. Text is read as rows of numbers in one of a few notations,
// and the notation that yields an EDID's header is the right one.
package dump

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/edidd/edidd/pkg/edid"
)

const (
	maxInput  = 16 << 20
	blockSize = 128
	header    = "\x00\xff\xff\xff\xff\xff\xff\x00"
)

// Why a file gives no EDID.
var (
	ErrTooLarge = errors.New("larger than 16 MiB, which no dump of an EDID is")
	ErrEmpty    = errors.New("the input is empty; a connector's edid file is empty while nothing is attached, or before a desktop has probed it")
	ErrNoEDID   = errors.New("no EDID found")
)

// Read returns the EDIDs in r. Input over 16 MiB is refused; a file of that
// size without being read.
func Read(r io.Reader) ([][]byte, error) {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > maxInput {
			return nil, ErrTooLarge
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, maxInput+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxInput {
		return nil, ErrTooLarge
	}
	return Extract(data)
}

// Extract returns the EDIDs in data, in order. One may be cut short, or be
// followed by blocks that it does not declare. A DisplayID structure that
// stands alone counts as an EDID.
func Extract(data []byte) ([][]byte, error) {
	if len(data) == 0 {
		return nil, ErrEmpty
	}
	binary := []passage{{data: data}}
	if found := edids(binary); found != nil {
		return found, nil
	}
	text := decodeText(data)
	readings := [][]passage{binary}
	for _, read := range notations {
		passages := read(text)
		if found := edids(passages); found != nil {
			return found, nil
		}
		readings = append(readings, passages)
	}
	// Only now is a damaged header, or none, better than nothing.
	for _, passages := range readings {
		for _, p := range passages {
			if _, err := edid.Parse(p.data); err == nil {
				return [][]byte{p.data}, nil
			}
		}
	}
	return nil, fmt.Errorf("%w: %s", ErrNoEDID, diagnose(data, text, readings[1:]))
}

// passage is the bytes of consecutive rows.
type passage struct {
	data []byte
	// width and rowSize are the lengths of its words and of its first row.
	width, rowSize int
	// line is where it starts, counted from 1.
	line int
}

// edids cuts passages at each header. An EDID that lacks blocks goes on in the
// next passages that look the same, since logs put other lines in between.
func edids(passages []passage) (found [][]byte) {
	var open *passage
	for _, p := range passages {
		start := bytes.Index(p.data, []byte(header))
		if last := len(found) - 1; open != nil && start < 0 && p.width == open.width &&
			p.rowSize == open.rowSize && len(found[last]) < declaredSize(found[last]) {
			found[last] = append(found[last], p.data...)
		}
		for rest := p.data[max(start, 0):]; start >= 0 && len(rest) > 0; {
			end := nextEDID(rest)
			found, open, rest = append(found, rest[:end:end]), &p, rest[end:]
		}
	}
	return found
}

// nextEDID returns where the EDID after the one at the start of b begins, or
// len(b). Blocks past the declared count are memory that has wrapped around or
// is stale, and may hold headers too; they count only if they are whole EDIDs,
// all different, as when files have been joined.
func nextEDID(b []byte) int {
	size := declaredSize(b)
	if joined(b) {
		return size
	}
	for at := size; at < len(b); at++ {
		skip := bytes.Index(b[at:], []byte(header))
		if at += skip; skip < 0 {
			break
		}
		if at%blockSize != 0 && len(b)-at >= blockSize { // another table in a firmware
			return at
		}
	}
	return len(b)
}

func joined(b []byte) bool {
	const maxJoined = 64
	seen := map[string]bool{}
	for len(b) > 0 && len(seen) < maxJoined {
		size := declaredSize(b)
		if !bytes.HasPrefix(b, []byte(header)) || size > len(b) || seen[string(b[:blockSize])] {
			return false
		}
		seen[string(b[:blockSize])], b = true, b[size:]
	}
	return true
}

// declaredSize follows the extension count, or HDMI's override of it.
func declaredSize(b []byte) int {
	switch {
	case len(b) < blockSize:
		return blockSize
	case b[126] > 0 && len(b) > 134 && b[128] == 0x02 && b[132]>>5 == 7 && b[133] == 0x78:
		return (1 + int(max(b[134], b[126]))) * blockSize
	}
	return (1 + int(b[126])) * blockSize
}
