// Package ddc talks to a monitor over the Display Data Channel.
//
// The caller chooses the bus, locks it and closes it. It must be a bus that
// leads to a display: the same addresses reach memory modules on an SMBus.
package ddc

import "github.com/edidd/edidd/pkg/i2c"

// Bus is what DDC needs from an I2C adapter. An *i2c.Device is one.
type Bus interface {
	// Transfer runs msgs as one transaction, because the E-DDC segment
	// pointer resets at STOP. Errors wrap the errno.
	Transfer(msgs ...i2c.Msg) error
}
