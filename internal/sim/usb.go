package sim

import (
	"encoding/binary"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// USBDevice is one HID interface, at the level of its feature reports. It is
// safe for concurrent use, once its exported fields are set.
type USBDevice struct {
	journal
	Vendor, Product    uint16
	Name, Serial, Port string
	Descriptor         []byte

	mu sync.Mutex
	// reports holds each feature report without its ID. Brightness is the first
	// 32 bits of one of them.
	reports          map[byte][]byte
	brightnessReport byte
	minimum, maximum uint32
	writes           []uint32
	failure          error
}

// controlTransferTime is about what a feature report takes on a full-speed bus.
const controlTransferTime = 2 * time.Millisecond

// brightnessItems describe the report that Apple's and LG's displays have: 32
// bits of brightness, and 16 for the time of a fade.
func brightnessItems(minimum, maximum uint32) []byte {
	return slices.Concat(
		[]byte{0x06, 0x82, 0x00, 0x09, 0x10},
		binary.LittleEndian.AppendUint32([]byte{0x17}, minimum), binary.LittleEndian.AppendUint32([]byte{0x27}, maximum),
		[]byte{0x67, 0xe1, 0x00, 0x00, 0x01, 0x55, 0x0e, 0x75, 32, 0x95, 1, 0xb1, 0x42},
		[]byte{0x05, 0x0f, 0x09, 0x50, 0x15, 0x00, 0x26, 0x20, 0x4e, 0x66, 0x10, 0x01, 0x55, 0x0d, 0x75, 16, 0xb1, 0x42},
		[]byte{0x06, 0x82, 0x00, 0x09, 0x10, 0x75, 32, 0x81, 0x02},
	)
}

// monitorCollection wraps items in the application of the Monitor Control class.
func monitorCollection(items ...[]byte) []byte {
	return slices.Concat([]byte{0x05, 0x80, 0x09, 0x01, 0xa1, 0x01}, slices.Concat(items...), []byte{0xc0})
}

func newUSBDisplay(report byte, minimum, maximum uint32) *USBDevice {
	var numbered []byte
	if report != 0 {
		numbered = []byte{0x85, report}
	}
	return &USBDevice{
		Descriptor: monitorCollection(numbered, brightnessItems(minimum, maximum)), Port: "usb-0000:00:14.0-1",
		reports:          map[byte][]byte{report: append(binary.LittleEndian.AppendUint32(nil, maximum), 0, 0)},
		brightnessReport: report, minimum: minimum, maximum: maximum,
	}
}

// StudioDisplay is the interface of Apple's that has the brightness.
func StudioDisplay() *USBDevice {
	d := newUSBDisplay(1, 400, 60_000)
	d.Vendor, d.Product, d.Name = 0x05ac, 0x1114, "Apple Inc. Studio Display"
	return d
}

// ProDisplayXDR is the one of its four interfaces that has the brightness.
func ProDisplayXDR() *USBDevice {
	d := newUSBDisplay(1, 400, 50_000)
	d.Vendor, d.Product, d.Name = 0x05ac, 0x9243, "Apple Inc. Pro Display XDR"
	return d
}

// UltraFine is LG's, whose report has no number.
func UltraFine() *USBDevice {
	d := newUSBDisplay(0, 400, 54_000)
	d.Vendor, d.Product, d.Name = 0x043e, 0x9a63, "LG Electronics Inc. LG UltraFine Display Controls"
	return d
}

// ClassMonitor is a made-up one of the Monitor Control class. Unless edid is
// nil, it gives the base block in a report.
func ClassMonitor(edid []byte) *USBDevice {
	d := newUSBDisplay(1, 0, 255)
	d.Vendor, d.Product, d.Name = 0x1209, 0x0001, "Simulated USB controls"
	if edid != nil {
		edidItems := []byte{0x85, 2, 0x09, 0x02, 0x15, 0x00, 0x26, 0xff, 0x00, 0x75, 8, 0x95, 128, 0xb2, 0x02, 0x01}
		d.Descriptor = monitorCollection(edidItems, []byte{0x85, 1}, brightnessItems(0, 255))
		d.reports[2] = slices.Clone(edid[:blockSize])
	}
	return d
}

// Keyboard has eight modifiers and six keys.
func Keyboard() *USBDevice {
	return &USBDevice{
		Vendor: 0x1209, Product: 0x0002, Name: "Simulated keyboard", Port: "usb-0000:00:14.0-9",
		Descriptor: []byte{
			0x05, 0x01, 0x09, 0x06, 0xa1, 0x01, 0x05, 0x07,
			0x19, 0xe0, 0x29, 0xe7, 0x15, 0x00, 0x25, 0x01, 0x75, 1, 0x95, 8, 0x81, 0x02,
			0x19, 0x00, 0x29, 0x65, 0x25, 0x65, 0x75, 8, 0x95, 6, 0x81, 0x00, 0xc0,
		},
	}
}

// SetFailure ends every transfer with err, until it is nil.
func (d *USBDevice) SetFailure(err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.failure = err
}

// GetFeature fills a report whose first byte is its ID. An unknown one stalls.
func (d *USBDevice) GetFeature(report []byte) (int, error) {
	time.Sleep(controlTransferTime)
	d.mu.Lock()
	defer d.mu.Unlock()
	data, known := d.reports[report[0]]
	switch {
	case d.failure != nil:
		return 0, d.failure
	case !known:
		return 0, unix.EPIPE
	}
	return 1 + copy(report[1:], data), nil
}

// SetFeature takes only a whole report of brightness, within its range.
func (d *USBDevice) SetFeature(report []byte) error {
	time.Sleep(controlTransferTime)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.failure != nil {
		return d.failure
	}
	if report[0] != d.brightnessReport || len(report) != 1+len(d.reports[report[0]]) {
		d.violate("the report % x was written", report)
		return unix.EPIPE
	}
	value := binary.LittleEndian.Uint32(report[1:])
	if value < d.minimum || value > d.maximum {
		d.violate("a brightness of %d was written", value)
	}
	d.reports[report[0]] = slices.Clone(report[1:])
	d.writes = append(d.writes, value)
	return nil
}

// Writes returns each brightness that the device was sent.
func (d *USBDevice) Writes() []uint32 {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.writes)
}
