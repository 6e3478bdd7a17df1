package edid

import (
	"bytes"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Redact returns the declared blocks of an EDID with its serial numbers and
// container IDs replaced, and the checksums of the changed blocks set anew.
// It cannot tell a serial number in free text or in a vendor's own data.
func Redact(data []byte) ([]byte, error) {
	e, err := parse(data, true)
	if err != nil {
		return nil, err
	}
	for at := 0; !isDisplayID(data) && at < len(e.Raw); at += blockSize {
		if block := e.Raw[at : at+blockSize]; !bytes.Equal(block, data[at:at+blockSize]) {
			field.Seal(block)
		}
	}
	return e.Raw, nil
}
