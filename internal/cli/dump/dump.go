// Package dump finds the EDIDs in a file, whichever tool wrote it.
//
// It knows no tool. Wherever a text may spell an EDID's header (search.go), it
// is read in many ways: as rows of numbers (rows.go), with its line ends taken
// out (wrapped.go), as a string literal (literal.go) and as base64 (base64.go).
// The checksums, the declared count of blocks and the structure of the bytes
// then choose among these readings (choose.go).
package dump

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
)

const maxInput = 16 << 20

// Why a file gives no EDID, or not all that it has.
var (
	ErrTooLarge   = errors.New("larger than 16 MiB, which no dump of an EDID is")
	ErrEmpty      = errors.New("the input is empty; a connector's edid file is empty while nothing is attached, or before a desktop has probed it")
	ErrNoEDID     = errors.New("no EDID found")
	ErrUnreadable = errors.New("cannot read the dump")
)

// EDID is an EDID in a file. A DisplayID structure that stands alone counts as one.
type EDID struct {
	// Data may be cut short, or be followed by blocks that it does not declare.
	Data []byte
	// Notes tell the user what was left out, or what is in doubt.
	Notes []string
	// Partial says that Data lacks blocks which the text may have, or which its
	// writer may have dropped, so their absence says nothing about the monitor.
	Partial bool
}

// Read is Extract for a stream. Input over 16 MiB is refused; a file of that
// size without being read.
func Read(r io.Reader) ([]EDID, error) {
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

// Extract returns the EDIDs in data, in order. If only some of them can be
// read, it returns those, and an error about the others.
func Extract(data []byte) ([]EDID, error) {
	if len(data) == 0 {
		return nil, ErrEmpty
	}
	if start := bytes.Index(data, []byte(header)); start >= 0 {
		return splitMonitors(data[start:]), nil
	}
	s := newSearch(decodeText(data))
	found, err := s.run()
	if len(found) > 0 || err != nil {
		return found, err
	}
	return withoutHeader(data, s.plain)
}
