package edid_test

import (
	"fmt"
	"log"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
)

func ExampleParse() {
	data := edidgen.Display{Name: "Office 24"}.EDID() // or the content of /sys/class/drm/card0-DP-1/edid
	e, err := edid.Parse(data)
	if err != nil {
		log.Fatal(err)
	}
	mode, _ := e.PreferredMode()
	fmt.Printf("%s: %s, %.0f dpi, %d findings\n", e.Name, mode, e.DPI(), len(e.Findings))
	// Output: Office 24: 1920x1080 60.00 Hz, 93 dpi, 0 findings
}
