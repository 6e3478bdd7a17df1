package i2c

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// From the kernel's uapi headers linux/i2c-dev.h and linux/i2c.h.
const (
	deviceMajor = 89
	ioctlSlave  = 0x0703
	ioctlFuncs  = 0x0705
	ioctlRdwr   = 0x0707
	funcI2C     = 0x0001
	flagRead    = 0x0001
	maxMessages = 42
	maxLength   = 8192
)

// lockPoll is how often Lock tries again. A blocking flock cannot be cancelled.
const lockPoll = 5 * time.Millisecond

// ErrBusy means that another process holds the lock of the bus.
var ErrBusy = errors.New("another program is using the bus")

// kernelMsg is struct i2c_msg. Go aligns the pointer as C does on 32 and 64 bits.
type kernelMsg struct {
	addr, flags, length uint16
	buf                 *byte
}

// kernelTransfer is struct i2c_rdwr_ioctl_data.
type kernelTransfer struct {
	msgs  *kernelMsg
	count uint32
}

// Device is an open I2C adapter. Close it between operations: while it is
// open, the kernel cannot remove the adapter of an unplugged monitor.
type Device struct {
	file *os.File
}

// Open opens /dev/i2c-N for bus N. It refuses an adapter that speaks only
// SMBus, with an error that wraps EOPNOTSUPP.
func Open(bus int) (*Device, error) {
	return open(fmt.Sprintf("/dev/i2c-%d", bus), bus)
}

func open(path string, bus int) (*Device, error) {
	file, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	d := &Device{file: file}
	if err := d.check(bus); err != nil {
		file.Close()
		return nil, &os.PathError{Op: "open", Path: path, Err: err}
	}
	return d, nil
}

// check makes sure that the node leads to the bus that its name promises.
func (d *Device) check(bus int) error {
	var st unix.Stat_t
	if err := unix.Fstat(int(d.file.Fd()), &st); err != nil {
		return err
	}
	rdev := uint64(st.Rdev) //nolint:unconvert // 32 bits on some architectures
	if st.Mode&unix.S_IFMT != unix.S_IFCHR || unix.Major(rdev) != deviceMajor || int(unix.Minor(rdev)) != bus {
		return fmt.Errorf("not the device of I2C bus %d: %w", bus, unix.ENODEV)
	}
	var funcs uint // unsigned long
	if _, err := d.ioctl(ioctlFuncs, unsafe.Pointer(&funcs)); err != nil {
		return err
	}
	if funcs&funcI2C == 0 {
		return fmt.Errorf("the adapter speaks only SMBus: %w", unix.EOPNOTSUPP)
	}
	return nil
}

// Lock takes the flock by which ddcutil and others share the bus, until Close.
// If ctx ends first, the error wraps ErrBusy.
func (d *Device) Lock(ctx context.Context) error {
	for {
		err := unix.Flock(int(d.file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		if !errors.Is(err, unix.EWOULDBLOCK) {
			return d.wrap("lock", err)
		}
		select {
		case <-ctx.Done():
			return d.wrap("lock", ErrBusy)
		case <-time.After(lockPoll):
		}
	}
}

// Transfer runs msgs as one transaction: repeated STARTs join them, and one
// STOP ends them. Errors wrap the errno. An interrupted transfer is not
// repeated, since part of it may have reached the device.
func (d *Device) Transfer(msgs ...Msg) error {
	packed, err := pack(msgs)
	if err != nil {
		return d.wrap("transfer", err)
	}
	done, err := d.ioctl(ioctlRdwr, unsafe.Pointer(&kernelTransfer{msgs: &packed[0], count: uint32(len(packed))}))
	runtime.KeepAlive(msgs)
	if err == nil && done != len(msgs) {
		// DisplayLink's adapter drops messages and reports no errno.
		err = fmt.Errorf("the adapter handled %d of %d messages: %w", done, len(msgs), unix.EIO)
	}
	return d.wrap("transfer", err)
}

func pack(msgs []Msg) ([]kernelMsg, error) {
	if len(msgs) == 0 || len(msgs) > maxMessages {
		return nil, fmt.Errorf("%d messages, want 1 to %d: %w", len(msgs), maxMessages, unix.EINVAL)
	}
	packed := make([]kernelMsg, len(msgs))
	for i, m := range msgs {
		if m.Addr > math.MaxInt8 || len(m.Data) > maxLength {
			return nil, fmt.Errorf("%d bytes for address %#x, want at most %d and 7 bits: %w",
				len(m.Data), m.Addr, maxLength, unix.EINVAL)
		}
		packed[i] = kernelMsg{addr: m.Addr, length: uint16(len(m.Data)), buf: unsafe.SliceData(m.Data)}
		if m.Read {
			packed[i].flags = flagRead
		}
	}
	return packed, nil
}

// Claimed reports whether a kernel driver is bound to the address. Transfer
// would go ahead regardless, and could take replies meant for that driver.
func (d *Device) Claimed(addr uint16) bool {
	return errors.Is(d.selectAddress(addr), unix.EBUSY)
}

// TransferPlain sends one message with read or write, for drivers that answer
// every Transfer with EINVAL, as some builds of nvidia's do.
func (d *Device) TransferPlain(msg Msg) error {
	if _, err := pack([]Msg{msg}); err != nil {
		return d.wrap("transfer", err)
	}
	if err := d.selectAddress(msg.Addr); err != nil {
		return d.wrap("transfer", err)
	}
	call := unix.Write
	if msg.Read {
		call = unix.Read
	}
	n, err := call(int(d.file.Fd()), msg.Data)
	if err == nil && n != len(msg.Data) {
		err = fmt.Errorf("the adapter handled %d of %d bytes: %w", n, len(msg.Data), unix.EIO)
	}
	return d.wrap("transfer", err)
}

func (d *Device) selectAddress(addr uint16) error {
	return unix.IoctlSetInt(int(d.file.Fd()), ioctlSlave, int(addr))
}

// Close releases the lock and the adapter.
func (d *Device) Close() error {
	return d.file.Close()
}

func (d *Device) ioctl(request uintptr, arg unsafe.Pointer) (int, error) {
	n, _, errno := unix.Syscall(unix.SYS_IOCTL, d.file.Fd(), request, uintptr(arg))
	runtime.KeepAlive(d.file)
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

func (d *Device) wrap(op string, err error) error {
	if err == nil {
		return nil
	}
	return &os.PathError{Op: op, Path: d.file.Name(), Err: err}
}
