package wire

import (
	"encoding/binary"
	"fmt"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

// OpenDevice opens a real adapter.
func OpenDevice(bus int) (Device, error) {
	device, err := i2c.Open(bus)
	if err != nil {
		return nil, err
	}
	return &realDevice{Device: device, watch: opens().watch(fmt.Sprintf("/dev/i2c-%d", bus))}, nil
}

type realDevice struct {
	*i2c.Device
	watch int
}

func (d *realDevice) Wanted() bool {
	return opens().seen(d.watch)
}

func (d *realDevice) Close() error {
	opens().forget(d.watch)
	return d.Device.Close()
}

// openWatcher notices when another program opens a file, which is the only
// sign that it is trying for the flock. Without inotify it notices nothing.
type openWatcher struct {
	fd int

	mu     sync.Mutex
	opened map[int]bool
}

// opens is shared, since closing an inotify instance takes milliseconds.
var opens = sync.OnceValue(func() *openWatcher {
	fd, _ := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	return &openWatcher{fd: fd, opened: map[int]bool{}}
})

func (w *openWatcher) watch(path string) int {
	w.mu.Lock()
	defer w.mu.Unlock()
	watch, _ := unix.InotifyAddWatch(w.fd, path, unix.IN_OPEN)
	w.opened[watch] = false
	return watch
}

func (w *openWatcher) seen(watch int) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.drain()
	return w.opened[watch]
}

func (w *openWatcher) forget(watch int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.opened, watch)
	_, _ = unix.InotifyRmWatch(w.fd, uint32(watch)) // it has gone already if the node has
	w.drain()
}

func (w *openWatcher) drain() {
	var event [unix.SizeofInotifyEvent]byte // the events of a file have no name
	for n, _ := unix.Read(w.fd, event[:]); n > 0; n, _ = unix.Read(w.fd, event[:]) {
		watch, mask := int(int32(binary.NativeEndian.Uint32(event[:]))), binary.NativeEndian.Uint32(event[4:])
		if _, ours := w.opened[watch]; ours && mask&unix.IN_OPEN != 0 {
			w.opened[watch] = true
		}
	}
}
