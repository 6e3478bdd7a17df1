package ddc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/pkg/ddc"
)

func Example() {
	sample, _ := sim.Sample("office")
	bus := sim.NewMonitor(sample) // on hardware, a locked i2c.Device
	edid, err := ddc.ReadEDID(context.Background(), bus)
	if err != nil {
		log.Fatal(err) // without an EDID, it is not safe to go on
	}
	brightness, err := ddc.NewMonitor(bus).Get(context.Background(), 0x10)
	fmt.Println(len(edid.Data), brightness.Current, err)
	// Output: 256 80 <nil>
}
