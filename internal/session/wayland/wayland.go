// Package wayland reads and writes the messages of the Wayland protocol, as far
// as their arguments are numbers and strings.
package wayland

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

const headerSize = 8

// Socket returns the path of the session's compositor, or "" if it has none.
func Socket() string {
	name := os.Getenv("WAYLAND_DISPLAY")
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(os.Getenv("XDG_RUNTIME_DIR"), name)
}

// Message is a request or an event.
type Message struct {
	Object uint32
	Opcode uint16
	body   []byte
}

// Write sends a message. Each argument is a uint32 or a string.
func Write(w io.Writer, object uint32, opcode uint16, args ...any) error {
	data := make([]byte, headerSize)
	for _, arg := range args {
		if text, ok := arg.(string); ok {
			data = append(binary.NativeEndian.AppendUint32(data, uint32(len(text)+1)), text...)
			data = append(data, make([]byte, 4-len(text)%4)...)
		} else {
			data = binary.NativeEndian.AppendUint32(data, arg.(uint32))
		}
	}
	binary.NativeEndian.PutUint32(data, object)
	binary.NativeEndian.PutUint32(data[4:], uint32(len(data))<<16|uint32(opcode))
	_, err := w.Write(data)
	return err
}

// Read waits for the next message.
func Read(r io.Reader) (Message, error) {
	var header [2]uint32
	if err := binary.Read(r, binary.NativeEndian, &header); err != nil {
		return Message{}, err
	}
	size := header[1] >> 16
	if size < headerSize {
		return Message{}, fmt.Errorf("a Wayland message of %d bytes is shorter than its header", size)
	}
	m := Message{Object: header[0], Opcode: uint16(header[1]), body: make([]byte, size-headerSize)}
	_, err := io.ReadFull(r, m.body)
	return m, err
}

// Uint takes the next argument. One that is missing is 0.
func (m *Message) Uint() uint32 {
	if len(m.body) < 4 {
		return 0
	}
	value := binary.NativeEndian.Uint32(m.body)
	m.body = m.body[4:]
	return value
}

// Text takes the next argument. One that is cut short ends with the message.
func (m *Message) Text() string {
	padded := (uint64(m.Uint()) + 3) &^ 3
	size := min(padded, uint64(len(m.body)))
	text, _, _ := strings.Cut(string(m.body[:size]), "\x00")
	m.body = m.body[size:]
	return text
}
