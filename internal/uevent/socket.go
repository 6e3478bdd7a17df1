package uevent

import (
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// The multicast groups of NETLINK_KOBJECT_UEVENT.
const (
	groupKernel = 1
	groupUdev   = 2
)

// Socket receives uevents.
type Socket struct {
	file *os.File
}

// Listen subscribes to udev's events, which follow its rules and so the
// permissions that they grant. Where udev does not run it takes the kernel's.
func Listen() (*Socket, error) {
	group := uint32(groupUdev)
	if _, err := os.Stat("/run/udev"); errors.Is(err, os.ErrNotExist) {
		group = groupKernel
	}
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, unix.NETLINK_KOBJECT_UEVENT)
	if err != nil {
		return nil, fmt.Errorf("open the uevent socket: %w", err)
	}
	err = errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_PASSCRED, 1),
		unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: group}),
	)
	if err != nil {
		unix.Close(fd)
		return nil, fmt.Errorf("subscribe to uevents: %w", err)
	}
	return &Socket{file: os.NewFile(uintptr(fd), "uevent")}, nil
}

// Run passes each trustworthy event to handle until ctx ends, and closes the socket.
func (s *Socket) Run(ctx context.Context, handle func(Event)) error {
	defer s.file.Close()
	defer context.AfterFunc(ctx, func() { s.file.Close() })()
	conn, err := s.file.SyscallConn()
	data, control := make([]byte, 8192), make([]byte, unix.CmsgSpace(unix.SizeofUcred))
	for err == nil {
		var d datagram
		err = conn.Read(func(fd uintptr) bool {
			d = receive(int(fd), data, control)
			return !errors.Is(d.err, unix.EAGAIN)
		})
		if err == nil {
			err = d.deliver(handle)
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return fmt.Errorf("receive uevents: %w", err)
}

// datagram is the result of one recvmsg.
type datagram struct {
	data, control []byte
	flags         int
	from          unix.Sockaddr
	err           error
}

func receive(fd int, data, control []byte) datagram {
	n, controlLen, flags, from, err := unix.Recvmsg(fd, data, control, 0)
	if err != nil {
		return datagram{err: err}
	}
	return datagram{data: data[:n], control: control[:controlLen], flags: flags, from: from}
}

func (d datagram) deliver(handle func(Event)) error {
	switch {
	case errors.Is(d.err, unix.ENOBUFS):
		handle(Event{Lost: true})
	case errors.Is(d.err, unix.EINTR):
	case d.err != nil:
		return d.err
	case !d.trusted():
	case d.flags&unix.MSG_TRUNC != 0:
		handle(Event{Lost: true})
	default:
		if event, err := parse(d.data); err == nil {
			handle(event)
		}
	}
	return nil
}

// trusted applies systemd's checks: a broadcast by root, and on the kernel's
// group by the kernel itself.
func (d datagram) trusted() bool {
	from, ok := d.from.(*unix.SockaddrNetlink)
	if !ok || from.Groups == 0 || from.Groups == groupKernel && from.Pid != 0 {
		return false
	}
	messages, err := unix.ParseSocketControlMessage(d.control)
	if err != nil || len(messages) == 0 {
		return false
	}
	credentials, err := unix.ParseUnixCredentials(&messages[0])
	return err == nil && credentials.Uid == 0
}
