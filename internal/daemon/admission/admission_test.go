package admission

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/edidd/edidd/internal/daemon/display"
	"github.com/edidd/edidd/internal/daemon/polkit"
	"github.com/edidd/edidd/pkg/mccs"
)

// These never authorize a request, so that no owner is needed. The model test
// and the daemon's have those that succeed.

func enter(g *Gate, action display.Action) <-chan error {
	result := make(chan error, 1)
	request := display.NewRequest(display.Caller{Connection: ":1.1"}, action, func(r display.Result) { result <- r.Err })
	g.Enter(nil, request, polkit.Permission{Action: polkit.Control, Interactive: true})
	return result
}

func TestAgeCountsFromArrival(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := New(t.Context(), func(ctx context.Context, _ string, _ polkit.Permission) error {
			<-ctx.Done()
			return polkit.ErrPending
		})
		start := time.Now()
		prompted, behind := enter(g, display.Set(0xe2, 1, false)), enter(g, display.Set(mccs.Power, 4, false))
		if a, b := <-prompted, <-behind; !errors.Is(a, polkit.ErrPending) || !errors.Is(b, display.ErrExpired) || time.Since(start) != 20*time.Second {
			t.Errorf("after %v: %v; %v", time.Since(start), a, b)
		}
	})
}

func TestDismissedPromptEndsTheWholeBacklog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		prompts := 0
		g := New(t.Context(), func(context.Context, string, polkit.Permission) error {
			prompts++
			time.Sleep(time.Second)
			return polkit.ErrDenied
		})
		var results []<-chan error
		for range maxWaiting {
			results = append(results, enter(g, display.StepLevel(mccs.Brightness, 1)))
		}
		if err := <-enter(g, display.Refresh()); !errors.Is(err, display.ErrTooMany) {
			t.Errorf("one too many: %v", err)
		}
		for _, result := range results {
			if err := <-result; !errors.Is(err, polkit.ErrDenied) {
				t.Fatal(err)
			}
		}
		if prompts != 1 {
			t.Errorf("%d prompts", prompts)
		}
	})
}
