package sense

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/session/follow"
)

// Clock has one alarm. Unlike Go's timers it counts sleep, and it also rings
// when the time of day is set. While it is off, the kernel has no timer for it.
type Clock struct {
	// bootedAt is the time of day at which the boot clock was 0, as it seemed at the start.
	bootedAt time.Time
	// descriptor is that of timer. Asking the file for it would make reads block.
	descriptor int
	timer      *os.File
}

// NewClock returns a clock that calls ring from a goroutine of its own.
func NewClock(ring func()) (*Clock, error) {
	descriptor, err := unix.TimerfdCreate(unix.CLOCK_REALTIME, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("timerfd_create", err)
	}
	c := &Clock{bootedAt: wall().Add(-sinceBoot()), descriptor: descriptor, timer: os.NewFile(uintptr(descriptor), "timerfd")}
	go func() {
		var expirations [8]byte
		for {
			// The kernel cancels the read when the time is set.
			if _, err := c.timer.Read(expirations[:]); err != nil && !errors.Is(err, unix.ECANCELED) {
				return
			}
			ring()
		}
	}()
	return c, nil
}

// wall has no monotonic reading, which would stand still during sleep.
func wall() time.Time {
	return time.Now().Round(0)
}

func sinceBoot() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_BOOTTIME, &t) // every kernel has it
	return time.Duration(t.Nano())
}

// Now returns the present.
func (c *Clock) Now() follow.Moment {
	return follow.Moment{Wall: wall(), Steady: c.bootedAt.Add(sinceBoot())}
}

// SetAlarm takes a steady time, or zero for off.
func (c *Clock) SetAlarm(steady time.Time) {
	var setting unix.ItimerSpec
	flags := 0
	if !steady.IsZero() {
		now := c.Now()
		setting.Value = unix.NsecToTimespec(now.Wall.Add(steady.Sub(now.Steady)).UnixNano())
		flags = unix.TFD_TIMER_ABSTIME | unix.TFD_TIMER_CANCEL_ON_SET
	}
	_ = unix.TimerfdSettime(c.descriptor, flags, &setting, nil) // it only reports that the time was set, and is armed all the same
}

// Close ends the clock.
func (c *Clock) Close() {
	c.timer.Close()
}
