package follow

import (
	"testing"
	"time"

	"github.com/edidd/edidd/internal/rules"
	"github.com/edidd/edidd/internal/session/daylight"
	"github.com/edidd/edidd/pkg/client"
)

// screen is a monitor as the service shows it.
type screen struct {
	Monitor
	// repeats says that the service has to send each write twice.
	repeats bool
	// ignores says that the monitor is sent each write twice, and takes neither.
	ignores bool
	// tenSteps says that the monitor's maximum is 10.
	tenSteps bool
	// fails is the outcome of each write.
	fails error
	// outputOff has the service hold a value, which is nil if there is none.
	outputOff bool
	held      *int
	// sent are the times of all writes, and attempts counts the calls.
	sent     []time.Time
	attempts int
}

// room runs an engine on a fake clock.
type room struct {
	*testing.T
	*Engine
	now      Moment
	seat     Seat
	calendar daylight.Calendar
	screens  []*screen
	plan     Plan
}

var fixedDay = rules.Schedule{Morning: "07:00", Evening: "19:00", Minutes: 90}

// newRoom starts at midnight, with one monitor at 80 % for each rule.
func newRoom(t *testing.T, follow ...rules.Source) *room {
	start := time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)
	r := &room{T: t, Engine: New(nil), now: Moment{Wall: start, Steady: start}, seat: InUse}
	r.calendar = daylight.Calendar{Schedule: fixedDay, Zone: daylight.Zone{Location: time.UTC}}
	for i, source := range follow {
		rule := rules.Rule{Enabled: true, Follow: source, Lowest: 20, Highest: 70}
		r.screens = append(r.screens, &screen{Monitor: Monitor{ID: string(rune('a' + i)), Rule: rule, Brightness: 80}})
	}
	return r
}

// step goes on until the engine has nothing more to send.
func (r *room) step() {
	for again := true; again; {
		world := World{Seat: r.seat, Calendar: r.calendar}
		for _, s := range r.screens {
			world.Monitors = append(world.Monitors, s.Monitor)
		}
		r.plan = r.Step(r.now, world)
		for _, write := range r.plan.Writes {
			r.Done(r.now, write.ID, r.write(r.screens[write.ID[0]-'a'], write.Percent))
		}
		again = len(r.plan.Writes) > 0
	}
}

func (r *room) write(s *screen, percent int) error {
	s.attempts++
	switch {
	case percent < s.Rule.Lowest || percent > s.Rule.Highest:
		r.Fatalf("%s: %d is outside the limits of %s", r.now.Wall, percent, s.ID)
	case r.seat == Inactive || s.InStandby:
		r.Fatalf("%s: a write to %s, which had to be left alone", r.now.Wall, s.ID)
	case s.outputOff:
		s.held = &percent
		return client.ErrAsleep
	case s.fails != nil:
		return s.fails
	case s.ignores:
		s.WriteCount += 2
		s.sent = append(s.sent, r.now.Steady, r.now.Steady)
		return client.ErrNotApplied
	}
	r.land(s, percent)
	return nil
}

func (r *room) land(s *screen, percent int) {
	if s.tenSteps {
		percent = (percent + 5) / 10 * 10
	}
	s.Brightness = percent
	s.WriteCount++
	s.sent = append(s.sent, r.now.Steady)
	if s.repeats {
		s.WriteCount++
		s.sent = append(s.sent, r.now.Steady)
	}
}

func (r *room) wakeOutput(s *screen) {
	s.outputOff = false
	if s.held != nil {
		r.land(s, *s.held)
	}
	s.held = nil
	r.step()
}

// jump lets time pass without a step, as in a suspend.
func (r *room) jump(d time.Duration) {
	r.now = Moment{Wall: r.now.Wall.Add(d), Steady: r.now.Steady.Add(d)}
}

// wait lets time pass, and steps only when the engine has asked for it.
func (r *room) wait(d time.Duration) {
	end := r.now.Steady.Add(d)
	r.step()
	for !r.plan.Next.IsZero() && !r.plan.Next.After(end) {
		if !r.plan.Next.After(r.now.Steady) {
			r.Fatalf("%s: the engine spins", r.now.Wall)
		}
		r.jump(r.plan.Next.Sub(r.now.Steady))
		r.step()
	}
	r.jump(end.Sub(r.now.Steady))
}

func (r *room) suspend(d time.Duration) {
	r.seat = Inactive
	r.step()
	r.jump(d)
	r.seat = InUse
	r.step()
}

func (r *room) byHand(s *screen, percent int) {
	s.Brightness = percent
	s.WriteCount++
	r.step()
}

func (r *room) expect(s *screen, brightness, writes int) {
	r.Helper()
	if s.Brightness != brightness || len(s.sent) != writes {
		r.Fatalf("%s: at %d after %d writes, want %d after %d. %s", r.now.Wall, s.Brightness, len(s.sent), brightness, writes, r.plan.Reasons[s.ID])
	}
}

// mostInADay returns the largest number of the times that lie within 24 hours.
func mostInADay(times []time.Time) (most int) {
	first := 0
	for i, t := range times {
		for t.Sub(times[first]) > 24*time.Hour {
			first++
		}
		most = max(most, i-first+1)
	}
	return most
}
