package mccs_test

import (
	"fmt"

	"github.com/edidd/edidd/pkg/mccs"
)

func ExampleParseCapabilities() {
	capabilities := mccs.ParseCapabilities([]byte("(prot(monitor)vcp(10 12 60(0F 11))mccs_ver(2.1))"))
	for _, value := range capabilities.Features[mccs.Input] {
		name, _ := mccs.Input.ValueName(value)
		fmt.Println(name)
	}
	// Output:
	// displayport-1
	// hdmi-1
}
