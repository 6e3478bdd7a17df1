// Package i2c runs transfers on a Linux I2C adapter through /dev/i2c-N.
//
// It sends whatever it is given. A write to the wrong adapter can damage
// hardware for good, so open only a bus that is known to lead to a display.
package i2c

// Msg is one message of a transfer: a START, an address and data.
type Msg struct {
	// Addr is the 7-bit address.
	Addr uint16
	// Read says that Data is filled from the device instead of sent to it.
	Read bool
	Data []byte
}
