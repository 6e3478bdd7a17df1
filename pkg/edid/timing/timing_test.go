package timing_test

import (
	"fmt"
	"testing"

	"github.com/edidd/edidd/pkg/edid/timing"
)

func modeline(t timing.Timing) string {
	h, v := t.Horizontal, t.Vertical
	return fmt.Sprintf("%d %d/%d/%d %d/%d/%d", t.PixelClockKHz, h.Front, h.Sync, h.Back, v.Front, v.Sync, v.Back)
}

// VESA made these DMTs with CVT, so the table and the formula must agree.
func TestCVTGivesItsDMTs(t *testing.T) {
	for _, tt := range []struct{ id, hz, reduced int }{
		{0x17, 60, 0}, {0x1c, 60, 0}, {0x2b, 75, 0}, {0x31, 85, 0}, {0x3a, 60, 0}, {0x45, 60, 0}, {0x4d, 60, 0},
		{0x16, 60, 1}, {0x39, 60, 1}, {0x44, 60, 1}, {0x4c, 60, 1}, {0x48, 120, 1}, {0x57, 60, 2},
	} {
		want, _ := timing.DMT(tt.id, 0)
		if got := timing.CVT(want.Width, want.Height, float64(tt.hz), timing.Blanking{Reduced: tt.reduced}); got != want.Timing {
			t.Errorf("DMT %#x: got %s, want %s", tt.id, modeline(got), modeline(want.Timing))
		}
	}
}

func TestFormulas(t *testing.T) {
	for want, got := range map[string]timing.Timing{
		"172798 120/208/328 1/3/34": timing.GTF(1920, 1080, 60, timing.DefaultCurve()),
		"64109 56/104/160 1/3/23":   timing.GTF(1024, 768, 60, timing.DefaultCurve()),
		"133500 8/32/40 17/8/6":     timing.CVT(1920, 1080, 60, timing.Blanking{Reduced: 3}),
		"138750 8/32/120 8/8/15":    timing.CVT(1920, 1080, 60, timing.Blanking{Reduced: 3, Horizontal: 160, EarlyVSync: true}),
	} {
		if modeline(got) != want {
			t.Errorf("got %s, want %s", modeline(got), want)
		}
	}
}

func TestTables(t *testing.T) {
	for vic, want := range map[int]int{1: 59940, 5: 60000, 39: 50000, 219: 120000} {
		if m, _ := timing.VIC(vic, 0); m.RefreshMilliHz() != want {
			t.Errorf("VIC %d is %s", vic, m)
		}
	}
	for vic := -1; vic < 300; vic++ {
		if want := vic >= 1 && vic <= 127 || vic >= 193 && vic <= 219; timing.IsVIC(vic) != want {
			t.Errorf("VIC %d: defined is not %t", vic, want)
		}
	}
	all := timing.Established(1<<64 - 1).Modes()
	if got := fmt.Sprint(len(all), all[0], all[1], all[3], all[10], all[11], all[13], all[16]); got !=
		"61 720x400 70.08 Hz 720x400 87.85 Hz 640x480 66.67 Hz 832x624 74.55 Hz 1024x768i 86.96 Hz 1024x768 70.07 Hz 1152x870 75.06 Hz" {
		t.Errorf("established timings: %s", got)
	}
}
