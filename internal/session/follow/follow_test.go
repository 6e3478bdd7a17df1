package follow

import (
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/rules"
	"github.com/edidd/edidd/pkg/client"
)

func (r *room) expectReason(s *screen, part string) {
	r.Helper()
	if reason := r.plan.Reasons[s.ID]; !strings.Contains(reason, part) {
		r.Errorf("the reason lacks %q: %s", part, reason)
	}
}

func TestWithoutARuleNothingIsPlanned(t *testing.T) {
	r := newRoom(t, rules.Day)
	s := r.screens[0]
	s.Rule.Enabled = false
	r.byHand(s, 33)
	if !r.plan.Next.IsZero() || s.attempts > 0 || len(r.Memories()) > 0 {
		t.Errorf("%+v, %+v", r.plan, r.Memories())
	}
}

func TestAChangeByHandIsKeptAsAnOffset(t *testing.T) {
	r := newRoom(t, rules.Day)
	s := r.screens[0]
	r.wait(7*time.Hour - time.Second)
	r.expect(s, 20, 1)
	r.byHand(s, 30)
	r.wait(handPause - time.Second) // the morning's first step is due
	r.expect(s, 30, 1)
	r.wait(time.Second)
	r.expect(s, 35, 2)
	r.wait(2 * time.Hour)
	r.expect(s, 70, 9)
	r.expectReason(s, "gives 70 %. A change by hand adds 10. The rule itself stays within 20 to 70 %.")

	r.Engine = New(r.Memories()) // the next login
	r.wait(14 * time.Hour)
	r.expect(s, 30, 17)
	r.Restart(s.ID)
	r.step()
	r.expect(s, 20, 18)
}

func TestAChangeByHandBeyondTheLimitsStaysUntilTheRuleMoves(t *testing.T) {
	r := newRoom(t, rules.Day)
	s := r.screens[0]
	r.wait(10 * time.Hour)
	writes := len(s.sent)
	r.byHand(s, 100)
	r.wait(8 * time.Hour)
	r.expect(s, 100, writes)
	r.wait(4 * time.Hour)
	r.expect(s, 50, writes+4)
}

func TestAChangeInTheMonitorsMenuIsByHandUnlessItHasJustSlept(t *testing.T) {
	r := newRoom(t, rules.Day)
	s := r.screens[0]
	r.wait(time.Hour)
	r.suspend(time.Hour)
	s.Brightness = 75 // it has forgotten
	r.wait(time.Hour)
	r.expect(s, 20, 2)
	s.Brightness = 40
	r.wait(time.Hour)
	r.expect(s, 40, 2)
}

func TestAnotherUsersChangeIsNoOffset(t *testing.T) {
	r := newRoom(t, rules.Day)
	s := r.screens[0]
	r.wait(time.Hour)
	r.seat = Inactive
	r.byHand(s, 55)
	r.wait(time.Hour)
	r.expectReason(s, "until this session is active")
	r.seat = InUse
	r.step()
	r.expect(s, 20, 2)
}

func TestRulesCatchUpOnce(t *testing.T) {
	for name, sleep := range map[string]func(r *room, s *screen){
		"suspend": func(r *room, _ *screen) { r.suspend(10 * time.Hour) },
		"idle": func(r *room, _ *screen) {
			r.seat = Idle
			r.wait(10 * time.Hour)
			r.seat = InUse
		},
		"standby": func(r *room, s *screen) {
			s.InStandby = true
			r.wait(10 * time.Hour)
			s.InStandby = false
		},
		"output off": func(r *room, s *screen) {
			s.outputOff = true
			r.wait(10 * time.Hour)
			r.wakeOutput(s)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRoom(t, rules.Day)
			s := r.screens[0]
			r.step()
			sleep(r, s)
			r.wait(time.Hour)
			r.expect(s, 70, 2)
			if r.Offset(s.ID) != 0 {
				t.Errorf("an offset of %d", r.Offset(s.ID))
			}
		})
	}
}

func TestFailures(t *testing.T) {
	r := newRoom(t, rules.Day, rules.Day)
	silent, stubborn := r.screens[0], r.screens[1]
	silent.fails, stubborn.fails = client.ErrNoAnswer, client.ErrNotApplied
	r.wait(3 * time.Hour)
	if silent.attempts > 12 || stubborn.attempts != 1 || r.Offset(stubborn.ID) != 0 {
		t.Errorf("%d and %d attempts, and an offset of %d", silent.attempts, stubborn.attempts, r.Offset(stubborn.ID))
	}
	r.expectReason(stubborn, "The last write failed: NotApplied")
	silent.fails = nil
	r.wait(lastRetry)
	r.expect(silent, 20, 1)
}

func TestAPersonsKeysAreFollowedAtOnceAndWithoutLimit(t *testing.T) {
	r := newRoom(t, rules.Panel)
	s := r.screens[0]
	r.Panel.Moved(r.now, 1, false)
	r.step()
	for press := range 300 {
		r.Panel.Moved(r.now, float64(press%2)/2, true)
		r.step()
		r.expect(s, 20+25*(press%2), press+2)
	}
}

func TestAFadeCostsOneWrite(t *testing.T) {
	r := newRoom(t, rules.Panel)
	r.Panel.Moved(r.now, 1, false)
	for step := range 21 {
		r.wait(16 * time.Millisecond)
		r.Panel.Moved(r.now, 1-float64(step)/20, false)
	}
	r.wait(fadeStep)
	r.expect(r.screens[0], 20, 2)
}

func TestDimmingIsLimitedAndAlwaysEnds(t *testing.T) {
	for _, repeats := range []bool{false, true} {
		r := newRoom(t, rules.Panel)
		s := r.screens[0]
		s.repeats = repeats
		r.Panel.Moved(r.now, 1, false)
		for range 2000 {
			r.wait(time.Minute)
			r.Panel.Moved(r.now, 0.3, false)
			r.wait(time.Minute)
			r.Panel.Moved(r.now, 1, true)
			r.step()
			r.expect(s, 70, len(s.sent))
		}
		if most := mostInADay(s.sent); most > 100 || most < 80 {
			t.Errorf("%d writes in a day", most)
		}
	}
}

func TestLightHasHysteresis(t *testing.T) {
	r := newRoom(t, rules.Light)
	s := r.screens[0]
	r.step()
	r.expectReason(s, "gives no reading")
	shine := func(lux float64, d time.Duration) {
		r.Light.SetLux(r.now, lux)
		r.wait(d)
	}
	shine(100, time.Hour)
	r.expect(s, 53, 1)
	shine(140, time.Hour) // within the band
	for range 100 {       // shadows and flashes
		shine(2, 3*time.Second)
		shine(900, 3*time.Second)
	}
	shine(100, time.Hour)
	r.expect(s, 53, 1)
	shine(0, dwell)
	r.expect(s, 20, 2)
	r.Light.SetPercent(r.now, 50)
	r.wait(dwell)
	r.expect(s, 45, 3)
}

func TestAnAllowanceFromAWrongClockRecovers(t *testing.T) {
	r := newRoom(t, rules.Day)
	s := r.screens[0]
	r.Engine = New(map[string]Memory{s.ID: {Rule: s.Rule, Allowance: Allowance{FullAt: r.now.Steady.AddDate(10, 0, 0)}}})
	r.step()
	r.expectReason(s, "spare the monitor's memory")
	r.wait(3 * time.Hour)
	r.expect(s, 20, 1)
}
