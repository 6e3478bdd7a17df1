package display

import (
	"maps"
	"time"
)

// A Samsung Odyssey G5 restarts on a DDC/CI command (field fault 7), so that
// probing it after each plug would never end. But a person who plugs a healthy
// monitor in and out looks just the same. After maxDrops the monitor is therefore
// left alone for calmTime, by which a person has finished, and probed once more.
const (
	maxDrops = 3
	calmTime = 10 * time.Second
	// dropMemory is how long a drop counts against a monitor.
	dropMemory = time.Minute
)

// caution says when a monitor that has just come may be probed.
type caution int

const (
	probeAtOnce caution = iota
	probeWhenCalm
	probeOnRequest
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

func (d drops) caution(identity string) caution {
	count := d[identity]
	switch {
	case count.n < maxDrops, time.Since(count.last) > dropMemory:
		return probeAtOnce
	case count.n == maxDrops:
		return probeWhenCalm
	}
	return probeOnRequest
}
