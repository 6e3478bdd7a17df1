package hid

import (
	"io/fs"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The numbers of HIDIOCSFEATURE and HIDIOCGFEATURE in linux/hidraw.h.
const (
	setFeature = 0x06
	getFeature = 0x07
)

// hidraw is a node's file descriptor.
type hidraw int

// Open opens /dev/NAME. Its calls block for at most the five seconds that the
// kernel gives a device.
func Open(name string) (Node, error) {
	path := "/dev/" + name
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return hidraw(fd), nil
}

func (h hidraw) GetFeature(report []byte) (int, error) {
	return h.exchange(getFeature, report)
}

func (h hidraw) SetFeature(report []byte) error {
	_, err := h.exchange(setFeature, report)
	return err
}

func (h hidraw) Close() error {
	return unix.Close(int(h))
}

func (h hidraw) exchange(number uintptr, report []byte) (int, error) {
	const readAndWrite = 3 << 30 // the same bits on every architecture
	request := readAndWrite | uintptr(len(report))<<16 | 'H'<<8 | number
	for {
		n, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(h), request, uintptr(unsafe.Pointer(&report[0])))
		switch errno {
		case 0:
			return int(n), nil
		case unix.EINTR:
		default:
			return 0, errno
		}
	}
}
