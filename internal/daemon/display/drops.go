package display

import (
	"maps"
	"time"
)

// A Samsung Odyssey G5 restarts on a DDC/CI command (field fault 7), so that
// probing it after each plug would never end. But a person who plugs a healthy
// monitor in and out looks just the same. After three drops the monitor therefore
// has to stay for a while, by which a person has finished, before it is probed.
// calmTimes has that while for each number of drops.
var calmTimes = []time.Duration{0, 0, 0, 10 * time.Second, 2 * time.Minute, untilRequest}

const (
	untilRequest time.Duration = -1
	// dropMemory is how long a drop counts against a monitor.
	dropMemory = 3 * time.Minute
)

// drops counts, by identity, how often in a row a monitor has disconnected
// within echoTime of a probe.
type drops map[string]dropCount

type dropCount struct {
	n    int
	last time.Time
}

// noteUnplug takes the time of the monitor's last probe, or nil. An unplug
// without a probe says nothing: one restart can disconnect twice.
func (d drops) noteUnplug(identity string, probedAt *time.Time) {
	maps.DeleteFunc(d, func(_ string, count dropCount) bool { return time.Since(count.last) > dropMemory })
	switch {
	case probedAt == nil:
	case time.Since(*probedAt) < echoTime:
		d[identity] = dropCount{n: d[identity].n + 1, last: time.Now()}
	default:
		delete(d, identity)
	}
}

func (d drops) calmTime(identity string) time.Duration {
	count := d[identity]
	if time.Since(count.last) > dropMemory {
		return 0
	}
	return calmTimes[min(count.n, len(calmTimes)-1)]
}
