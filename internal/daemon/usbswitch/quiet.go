package usbswitch

import "time"

// After a start or a resume, the kernel may still be finding the devices that
// were there all along. What comes or goes then is no press of the switch.
const (
	// minQuiet is the shortest time that is allowed for that.
	minQuiet = 10 * time.Second
	// enumerationGap must also pass without any USB device coming or going.
	enumerationGap = 5 * time.Second
	// maxQuiet keeps a device that never comes to rest from ending all switching.
	maxQuiet = 30 * time.Second
)

// phase says whether a device's coming or going counts.
type phase int

const (
	// enumerating follows a start or a resume. Changes are only noted.
	enumerating phase = iota
	// following takes a change for a press of the switch.
	following
	// sleeping lasts from logind's word of a suspend to that of the resume. Changes are only noted.
	sleeping
)

// quiet is the time in which nothing is switched.
type quiet struct {
	phase phase
	// end is when the enumerating is over, unless it is prolonged. Limit is the latest end.
	end, limit time.Time
}

func (q *quiet) begin(now time.Time) {
	q.phase = enumerating
	q.end = now.Add(minQuiet)
	q.limit = now.Add(maxQuiet)
}

// prolong notes that some USB device has come or gone.
func (q *quiet) prolong(now time.Time) {
	later := now.Add(enumerationGap)
	if now.Before(q.end) && later.After(q.end) {
		q.end = earlier(later, q.limit)
	}
}

// endQuiet starts to follow the devices if it is time, or else returns when it will be.
func (s *Switcher) endQuiet(now time.Time) time.Time {
	if s.quiet.phase != enumerating || len(s.watches) == 0 {
		return never
	}
	if now.Before(s.quiet.end) {
		return s.quiet.end
	}
	s.quiet.phase = following
	for _, w := range s.watches {
		s.log.Info("Following a USB switch", "device", w.table.ID.String(), "position", string(w.settled))
	}
	return never
}
