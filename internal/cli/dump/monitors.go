package dump

import (
	"bytes"
	"fmt"
	"slices"
)

// splitMonitors cuts bytes that start with a header into the EDIDs of monitors.
func splitMonitors(b []byte) (found []EDID) {
	if parts := joined(b); parts != nil && !wrapsAround(parts) {
		for _, part := range parts {
			found = append(found, EDID{Data: part})
		}
		return found
	}
	for len(b) > 0 {
		end := nextTable(b)
		found = append(found, withSurplus(b[:end:end]))
		b = b[end:]
	}
	return found
}

// joined returns the EDIDs in b if it has nothing else, as after cat(1).
func joined(b []byte) (parts [][]byte) {
	for len(b) > 0 {
		size := declaredSize(b)
		if !hasHeader(b) || size > len(b) {
			return nil
		}
		parts = append(parts, b[:size:size])
		b = b[size:]
	}
	return parts
}

// wrapsAround reports whether the parts start over and then repeat in order,
// as when a tool reads past the end of a monitor's memory.
func wrapsAround(parts [][]byte) bool {
	sameBase := func(a, b []byte) bool { return bytes.Equal(a[:blockSize], b[:blockSize]) }
	period := 1 + slices.IndexFunc(parts[1:], func(part []byte) bool { return sameBase(part, parts[0]) })
	return period > 0 && slices.EqualFunc(parts[period:], parts[:len(parts)-period], sameBase)
}

// nextTable returns where another EDID starts in a firmware image, or len(b).
// A header at the start of a block is not one: it is memory that has wrapped
// around or is stale.
func nextTable(b []byte) int {
	for at := declaredSize(b); at < len(b); at++ {
		skip := bytes.Index(b[at:], []byte(header))
		if skip < 0 {
			break
		}
		at += skip
		if at%blockSize != 0 && len(b)-at >= blockSize {
			return at
		}
	}
	return len(b)
}

// withSurplus notes a header past the declared blocks, since that could also be
// a second monitor of the same model.
func withSurplus(b []byte) EDID {
	e := EDID{Data: b}
	size := declaredSize(b)
	if size < len(b) && bytes.Contains(b[size:], []byte(header)) {
		e.Notes = append(e.Notes, fmt.Sprintf("left out the %d bytes after the %d that the EDID declares; they hold a header again, "+
			"as when a monitor's memory wraps around; if they are another monitor's, give it a file of its own", len(b)-size, size))
	}
	return e
}
