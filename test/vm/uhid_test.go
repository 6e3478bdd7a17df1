//go:build vm

package vm

import (
	"encoding/binary"
	"os"
	"sync"

	"github.com/edidd/edidd/internal/sim"
)

// The events of linux/uhid.h.
const (
	uhidGetReport      = 9
	uhidGetReportReply = 10
	uhidCreate2        = 11
	uhidSetReport      = 13
	uhidSetReportReply = 14

	uhidEventSize = 4380
	busUSB        = 3
)

type uhidCreate struct {
	Type                              uint32
	Name                              [128]byte
	Phys, Uniq                        [64]byte
	DescriptorSize, Bus               uint16
	Vendor, Product, Version, Country uint32
}

// uhid is a HID device of the real kernel, answered by a simulated one.
type uhid struct {
	file   *os.File
	device *sim.USBDevice

	mu sync.Mutex
	// unplugAtWrite makes the device go while the next write is under way.
	unplugAtWrite bool
}

func (r *rig) plugUSB(device *sim.USBDevice) *uhid {
	r.run("modprobe uhid")
	file, err := os.OpenFile("/dev/uhid", os.O_RDWR, 0)
	if err != nil {
		r.Fatal(err)
	}
	u := &uhid{file: file, device: device}
	r.Cleanup(func() {
		u.unplug()
		if device.Violations() != nil {
			r.Errorf("harm to a display: %q", device.Violations())
		}
	})
	create := uhidCreate{
		Type: uhidCreate2, DescriptorSize: uint16(len(device.Descriptor)), Bus: busUSB, Vendor: uint32(device.Vendor), Product: uint32(device.Product),
	}
	copy(create.Name[:], device.Name)
	copy(create.Phys[:], device.Port+"/input0")
	if err := u.send(create, device.Descriptor); err != nil {
		r.Fatal(err)
	}
	go u.serve()
	return u
}

func (u *uhid) unplug() {
	u.file.Close()
}

func (u *uhid) unplugAtNextWrite() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.unplugAtWrite = true
}

func (u *uhid) mustUnplug() bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.unplugAtWrite
}

func (u *uhid) send(parts ...any) (err error) {
	var event []byte
	for _, part := range parts {
		if event, err = binary.Append(event, binary.NativeEndian, part); err != nil {
			return err
		}
	}
	_, err = u.file.Write(event)
	return err
}

// serve ends when the device is unplugged.
func (u *uhid) serve() {
	event := make([]byte, uhidEventSize)
	for {
		if _, err := u.file.Read(event); err != nil {
			return
		}
		id := binary.NativeEndian.Uint32(event[4:])
		switch binary.NativeEndian.Uint32(event) {
		case uhidGetReport:
			report := make([]byte, 256)
			report[0] = event[8]
			n, err := u.device.GetFeature(report)
			_ = u.send(uint32(uhidGetReportReply), id, errorCode(err), uint16(n), report[:n])
		case uhidSetReport:
			if u.mustUnplug() {
				u.unplug()
				return
			}
			err := u.device.SetFeature(event[12:][:binary.NativeEndian.Uint16(event[10:])])
			_ = u.send(uint32(uhidSetReportReply), id, errorCode(err))
		}
	}
}

func errorCode(err error) uint16 {
	if err != nil {
		return 1
	}
	return 0
}
