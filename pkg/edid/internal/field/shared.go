package field

import (
	"fmt"

	"github.com/edidd/edidd/pkg/edid/cie"
	"github.com/edidd/edidd/pkg/edid/vesa"
)

// Corners and ScanAxes name the values of VESA's orientation fields.
var (
	Corners  = []string{"top-left", "top-right", "bottom-left", "bottom-right"}
	ScanAxes = []string{"", "long", "short"}
)

// Panel decodes nine bytes that start with the pixel counts, and the response time.
func Panel(b []byte, response byte) vesa.Panel {
	return vesa.Panel{
		Width: LE16(b), Height: LE16(b[2:]), AspectRatio: (float64(b[4]) + 100) / 100,
		Orientation: Pick(b[5]>>6, "landscape", "portrait", "variable", ""),
		Rotation:    Pick(b[5]>>4&3, "", "clockwise", "anticlockwise", "both"),
		Origin:      Pick(b[5]>>2&3, Corners...), FastScan: Pick(b[5]&3, ScanAxes...),
		Subpixels: Pick(b[6], "", "rgb-vertical", "rgb-horizontal", "vertical", "horizontal", "quad-red-top-left",
			"quad-red-bottom-left", "delta", "mosaic", "quad-four-colors", "five-colors", "six-colors", "pentile"),
		HorizontalPitchMM: float64(b[7]) / 100, VerticalPitchMM: float64(b[8]) / 100,
		ResponseMS: int(response & 0x7f), ResponseToBlack: Bit(response, 7),
	}
}

// Point decodes two coordinates of ten bits, whose low bits are the four lowest of low.
func Point(x, y, low byte) cie.Point {
	return cie.Point{X: float64(int(x)<<2|int(low>>2&3)) / 1024, Y: float64(int(y)<<2|int(low&3)) / 1024}
}

// Protection names a kind of content protection.
func Protection(b byte) string {
	return Pick(b, "", "hdcp", "dtcp", "dpcp")
}

// NibbleVersion decodes a version from the two halves of a byte.
func NibbleVersion(b byte) string {
	return fmt.Sprintf("%d.%d", b>>4, b&15)
}

// OUI formats a vendor's identifier.
func OUI(id int) string {
	const digits = "0123456789ABCDEF"
	return string([]byte{
		digits[id>>20&15], digits[id>>16&15], '-', digits[id>>12&15], digits[id>>8&15], '-', digits[id>>4&15], digits[id&15],
	})
}

// ContainerID decodes the 16 bytes that tie a display to its other devices.
func (c *Context) ContainerID(b []byte) string {
	id := fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:16])
	c.HideNumber(b[:16])
	return id
}

// UseCase names the primary use of a display in DisplayID 2 and Microsoft's block.
func UseCase(b byte) string {
	if b >= 16 {
		return Pick(b-16, "video-wall", "medical", "dedicated-gaming", "video-monitor", "accessory")
	}
	return Pick(b, "", "test", "generic", "television", "productivity", "gaming", "presentation", "virtual-reality", "augmented-reality")
}
