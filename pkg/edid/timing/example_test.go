package timing_test

import (
	"fmt"

	"github.com/edidd/edidd/pkg/edid/timing"
)

func ExampleGTF() {
	fmt.Println(timing.GTF(1024, 768, 60, timing.DefaultCurve()).PixelClockKHz, "kHz")
	// Output: 64109 kHz
}
