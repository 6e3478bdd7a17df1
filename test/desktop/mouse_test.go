//go:build desktop

package desktop

import (
	"net"
	"testing"

	"github.com/edidd/edidd/internal/session/wayland"
)

// mouse is a pointer for Sway, over the protocol wlr-virtual-pointer-unstable-v1.
type mouse struct {
	t    *testing.T
	conn net.Conn
}

// The objects of the connection.
const (
	displayID uint32 = iota + 1
	registryID
	pointerManagerID
	pointerID
)

// The directions of the wheel.
const (
	wheelUp   int32 = -1
	wheelDown int32 = 1
)

// plugMouse gives the compositor a mouse until the test ends.
func plugMouse(t *testing.T) mouse {
	const manager, version = "zwlr_virtual_pointer_manager_v1", uint32(1)
	const getRegistry, bind, createPointer = 1, 0, 0
	const defaultSeat = uint32(0)

	conn, err := net.Dial("unix", wayland.Socket())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	m := mouse{t, conn}
	m.send(displayID, getRegistry, registryID)
	for {
		global, err := wayland.Read(conn)
		if err != nil {
			t.Fatal(err)
		}
		number := global.Uint()
		if global.Text() == manager {
			m.send(registryID, bind, number, manager, version, pointerManagerID)
			m.send(pointerManagerID, createPointer, defaultSeat, pointerID)
			return m
		}
	}
}

func (m mouse) send(object uint32, opcode uint16, args ...any) {
	if err := wayland.Write(m.conn, object, opcode, args...); err != nil {
		m.t.Fatal(err)
	}
}

// event sends one event, at time 0, and the frame that ends it.
func (m mouse) event(opcode uint16, args ...any) {
	const frame = 4
	m.send(pointerID, opcode, append([]any{uint32(0)}, args...)...)
	m.send(pointerID, frame)
}

// moveTo takes percentages of the screen's width and height.
func (m mouse) moveTo(x, y uint32) {
	const motionAbsolute = 1
	m.event(motionAbsolute, x, y, uint32(100), uint32(100))
}

// scroll turns the wheel by one notch.
func (m mouse) scroll(direction int32) {
	const axisDiscrete, vertical = 7, uint32(0)
	const notch = 15 * 256 // 15 degrees, as a fixed-point number
	m.event(axisDiscrete, vertical, uint32(direction*notch), uint32(direction))
}
