package cie_test

import (
	"fmt"

	"github.com/edidd/edidd/pkg/edid/cie"
)

func ExamplePrimaries_Coverage() {
	fmt.Printf("%.3f %.3f %.3f\n", cie.SRGB().Coverage(cie.DCIP3()), cie.DCIP3().Coverage(cie.SRGB()), cie.Primaries{}.Coverage(cie.SRGB()))
	// Output: 0.737 1.000 0.000
}
