package daemon

import (
	"context"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// NotifySystemd reports that the daemon is ready, and then feeds the watchdog
// while it is alive. Without systemd it does nothing.
func NotifySystemd(ctx context.Context, alive func(context.Context) error) {
	_, _ = systemd.SdNotify(false, systemd.SdNotifyReady) // systemd notices if this does not arrive
	interval, _ := systemd.SdWatchdogEnabled(false)
	for interval > 0 && alive(ctx) == nil {
		_, _ = systemd.SdNotify(false, systemd.SdNotifyWatchdog)
		select {
		case <-ctx.Done():
		case <-time.After(interval / 2):
		}
	}
}
