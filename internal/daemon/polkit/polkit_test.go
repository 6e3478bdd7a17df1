package polkit

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/edidd/edidd/internal/sim/testbus"
)

// counting returns an authority whose polkit says yes after a delay, and counts the questions.
func counting(delay time.Duration) (*Authority, *atomic.Int32) {
	var questions atomic.Int32
	return New(func(string, Permission) error {
		questions.Add(1)
		time.Sleep(delay)
		return nil
	}), &questions
}

func TestHowLongAYesStands(t *testing.T) {
	for name, tt := range map[string]struct {
		first, second Action
		secondSender  string
		pause         time.Duration
		want          int32
	}{
		"a slider":           {Control, Control, ":1.1", 900 * time.Millisecond, 1},
		"a second later":     {Control, Control, ":1.1", time.Second, 2},
		"another connection": {Control, Control, ":1.2", 0, 2},
		"another action":     {Read, Control, ":1.1", 0, 2},
		"an administrator's": {Administer, Administer, ":1.1", 0, 2},
	} {
		synctest.Test(t, func(t *testing.T) {
			a, questions := counting(0)
			first := a.Check(t.Context(), ":1.1", Permission{Action: tt.first})
			time.Sleep(tt.pause)
			second := a.Check(t.Context(), tt.secondSender, Permission{Action: tt.second})
			if first != nil || second != nil || questions.Load() != tt.want {
				t.Errorf("%s: %d questions, want %d; %v, %v", name, questions.Load(), tt.want, first, second)
			}
		})
	}
}

func TestCallsToSeveralMonitorsShareAPrompt(t *testing.T) {
	for action, want := range map[Action]int32{Control: 1, Administer: 3} {
		synctest.Test(t, func(t *testing.T) {
			a, questions := counting(time.Second)
			start := time.Now()
			var calls sync.WaitGroup
			for range 3 {
				calls.Go(func() { _ = a.Check(t.Context(), ":1.1", Permission{Action: action, Interactive: true}) })
			}
			calls.Wait()
			if questions.Load() != want || time.Since(start) != time.Duration(want)*time.Second {
				t.Errorf("%s: %d questions in %v, want %d one after the other", action, questions.Load(), time.Since(start), want)
			}
		})
	}
}

func TestPromptOutlastsItsCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, questions := counting(30 * time.Second)
		for _, want := range []error{ErrPending, nil} {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
			err := a.Check(ctx, ":1.1", Permission{Action: Administer, Interactive: true})
			cancel()
			if !errors.Is(err, want) || questions.Load() != 1 {
				t.Errorf("got %v after %d questions, want %v", err, questions.Load(), want)
			}
		}
	})
}

// The users are made up, since the test may run as root.
func TestWithoutPolkitOnlyRootAndTheTrustedUser(t *testing.T) {
	conn := testbus.Start(t).Connect()
	for uid, want := range map[uint32]error{0: nil, 1000: nil, 1001: ErrDenied} {
		a := &asker{ctx: t.Context(), conn: conn, trusted: 1000, userOf: func(string) (uint32, error) { return uid, nil }}
		if err := a.ask(conn.Names()[0], Permission{Action: Read}); !errors.Is(err, want) {
			t.Errorf("user %d: got %v, want %v", uid, err, want)
		}
	}
	if err := OnBus(t.Context(), conn, 1000)(":1.9999", Permission{Action: Read}); !errors.Is(err, ErrDenied) {
		t.Errorf("a connection that has gone: %v", err)
	}
}
