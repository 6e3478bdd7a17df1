package ddc

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/pkg/i2c"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// script is a bus that records requests and plays replies; the last one repeats.
type script struct {
	replies  [][]byte
	err      error
	requests []string
	times    []time.Time
}

func (s *script) Transfer(msgs ...i2c.Msg) error {
	s.times = append(s.times, time.Now())
	if len(msgs) != 1 || msgs[0].Addr != 0x37 {
		return unix.EINVAL
	}
	if !msgs[0].Read {
		s.requests = append(s.requests, fmt.Sprintf("% X", msgs[0].Data))
		return s.err
	}
	if copy(msgs[0].Data, s.replies[0]); len(s.replies) > 1 {
		s.replies = s.replies[1:]
	}
	return nil
}

func replying(replies ...string) *script {
	s := &script{}
	for _, r := range replies {
		s.replies = append(s.replies, unhex(r))
	}
	return s
}

const fifty = "6E 88 02 00 10 00 00 64 00 32 F2"

func TestRequestsOnTheWire(t *testing.T) {
	ctx := context.Background()
	for name, tt := range map[string]struct {
		call    func(m *Monitor) (any, error)
		replies []string
		want    string
		sent    []string
		pause   time.Duration
	}{
		"get": {
			call: func(m *Monitor) (any, error) { return m.Get(ctx, 0x10) }, replies: []string{fifty},
			want: "{50 100}", sent: []string{"51 82 01 10 AC"},
		},
		"set": {
			call: func(m *Monitor) (any, error) { return "", m.Set(ctx, 0x10, 50) },
			sent: []string{"51 84 03 10 00 32 9A"}, pause: 50 * time.Millisecond,
		},
		"LG input": {
			call: func(m *Monitor) (any, error) { return "", m.SetLGInput(ctx, 0x90) },
			sent: []string{"50 84 03 F4 00 90 DD"}, pause: 50 * time.Millisecond,
		},
		"save": {
			call: func(m *Monitor) (any, error) { return "", m.Save(ctx) },
			sent: []string{"51 81 0C B2"}, pause: 200 * time.Millisecond,
		},
		"capabilities, with a fragment at the wrong offset": {
			call:    func(m *Monitor) (any, error) { b, err := m.Capabilities(ctx); return string(b), err },
			replies: []string{"6E 89 E3 00 00 28 70 72 6F 74 28 4D", "6E 83 E3 01 00 5F", "6E 83 E3 00 06 58"},
			want:    "(prot(", sent: []string{"51 83 F3 00 00 4F", "51 83 F3 00 06 49", "51 83 F3 00 06 49"}, pause: 50 * time.Millisecond,
		},
		"table read": {
			call:    func(m *Monitor) (any, error) { return m.ReadTable(ctx, 0x73) },
			replies: []string{"6E 86 E4 00 00 01 02 03 5C", "6E 83 E4 00 03 5A"},
			want:    "[1 2 3]", sent: []string{"51 84 E2 73 00 00 2A", "51 84 E2 73 00 03 29"}, pause: 50 * time.Millisecond,
		},
		"table write": {
			call: func(m *Monitor) (any, error) { return "", m.WriteTable(ctx, 0x75, []byte{0xaa, 0xbb}) },
			sent: []string{"51 86 E7 75 00 00 AA BB 3A", "51 84 E7 75 00 02 2B"}, pause: 50 * time.Millisecond,
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			bus := replying(tt.replies...)
			m := NewMonitor(bus)
			got, err := tt.call(m)
			if err != nil || fmt.Sprint(got) != tt.want || !slices.Equal(bus.requests, tt.sent) || time.Until(m.QuietUntil()) != tt.pause {
				t.Errorf("%s: got %v, %v after %q, with a pause of %v", name, got, err, bus.requests, time.Until(m.QuietUntil()))
			}
			for i := 1; i < len(bus.times); i++ {
				if gap := bus.times[i].Sub(bus.times[i-1]); gap < 40*time.Millisecond {
					t.Errorf("%s: only %v before transfer %d", name, gap, i)
				}
			}
		})
	}
}

func TestReplies(t *testing.T) {
	for name, tt := range map[string]struct {
		reply string
		want  error
	}{
		"doubled source":             {"6E " + fifty, nil},
		"length without its top bit": {"6E 08 02 00 10 00 00 64 00 32 72", nil},
		"unsupported":                {"6E 88 02 01 10 01 FF FF 00 00 A4", ErrUnsupported},
		"null":                       {"6E 80 BE", ErrNotReady},
		"repeated null":              {strings.Repeat("6E 80 BE", 4), ErrNotReady},
		"zeros":                      {"00", ErrNotReady},
		"shifted null":               {strings.Repeat("80 BE 6E", 4), ErrCorrupt},
		"eleven times 08":            {strings.Repeat("08", 11), ErrCorrupt},
		"doubled in the middle":      {"6E 88 02 00 10 00 00 64 64 00 32 F2", ErrCorrupt},
		"wrong checksum":             {"6E 88 02 00 10 00 00 64 00 33 F2", ErrCorrupt},
		"another feature":            {"6E 88 02 00 62 00 00 64 00 09 BB", ErrCorrupt},
		"another opcode":             {"6E 88 03 00 10 00 00 64 00 32 F3", ErrCorrupt},
		"unknown result":             {"6E 88 02 02 10 00 00 64 00 32 F0", ErrCorrupt},
		"too short":                  {"6E 83 02 00 10 AF", ErrCorrupt},
		"too long":                   {"6E FF 02 00 10", ErrCorrupt},
	} {
		synctest.Test(t, func(t *testing.T) {
			got, err := NewMonitor(replying(tt.reply)).Get(t.Context(), 0x10)
			if !errors.Is(err, tt.want) || (err == nil) != (got == Value{Current: 50, Maximum: 100}) {
				t.Errorf("%s: got %v, %v; want error %v", name, got, err, tt.want)
			}
		})
	}
}

func TestBusErrors(t *testing.T) {
	for errno, requests := range map[unix.Errno]int{unix.ENXIO: 3, unix.EREMOTEIO: 3, unix.EBUSY: 1, unix.ENODEV: 1} {
		synctest.Test(t, func(t *testing.T) {
			bus := &script{err: errno}
			_, err := NewMonitor(bus).Get(t.Context(), 0x10)
			if !errors.Is(err, errno) || errors.Is(err, ErrNoAnswer) != (requests > 1) || len(bus.requests) != requests {
				t.Errorf("%v: got %v after %d requests", errno, err, len(bus.requests))
			}
		})
	}
}

// FuzzReplies plays arbitrary bytes as the replies to each kind of request.
func FuzzReplies(f *testing.F) {
	f.Add(unhex(fifty), unhex("6E 80 BE"))
	f.Add(unhex("6E 89 E3 00 00 28 70 72 6F 74 28 4D"), unhex("6E 83 E3 00 06 58"))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		if payload, err := unframe(first); err == nil && (len(payload) > maxPayload || !bytes.Contains(first, payload)) {
			t.Errorf("payload % x", payload)
		}
		synctest.Test(t, func(t *testing.T) {
			bus := &script{replies: [][]byte{first, second}}
			if _, err := NewMonitor(bus).Get(t.Context(), 0x10); err == nil && len(first) < 3 && len(second) < 3 {
				t.Error("a value out of nothing")
			}
			bus = &script{replies: [][]byte{first, second}}
			if got, _ := NewMonitor(bus).Capabilities(t.Context()); len(got) > 64 || len(bus.requests) > 3*maxAttempts {
				t.Errorf("%d bytes in %d requests out of two fragments", len(got), len(bus.requests))
			}
		})
	})
}
