package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/edidd/edidd/internal/sim/edidgen"
)

// samples are made-up monitors.
var samples = map[string]func() []byte{
	"office": func() []byte {
		return edidgen.Display{Product: 0x2401, Name: "Office 24", Serial: "OF24-00017"}.EDID(hdmiExtension())
	},
	"localized": func() []byte {
		return edidgen.Display{
			Product: 0x2701, Name: "ST27", Serial: "ST27-00342", WidthMM: 597, HeightMM: 336, Preferred: edidgen.QuadHD,
		}.EDID(edidgen.LSExt(
			edidgen.StringTable{Manufacturer: "Simulated", Model: "Studio 27"},
			edidgen.StringTable{Language: "JPN", Country: 392, Manufacturer: "シミュレート", Model: "スタジオ 27"},
			edidgen.StringTable{Language: "DEU", Manufacturer: "Simuliert", Model: "Atelier 27"},
		))
	},
	"gaming": func() []byte {
		return edidgen.Display{
			Product: 0x3201, Name: "Arena 32 HDR", Serial: "AR32-00901", WidthMM: 697, HeightMM: 392, Preferred: edidgen.UltraHD,
			Range: []byte{48, 144, 30, 255, 120},
		}.EDID(hdmiExtension(
			[]byte{0x6a, 0xd8, 0x5d, 0xc4, 1, 120, 0x80, 0x63, 0x02, 48, 144}, // 48 Gbit/s, ALLM, VRR
			[]byte{0x43, 97, 118, 63},                  // 2160p at 60 and 120 Hz, 1080p at 120 Hz
			[]byte{0xe3, 0x05, 0xc0, 0x00},             // BT.2020
			[]byte{0xe6, 0x06, 0x0d, 0x01, 138, 96, 7}, // PQ and HLG, 993 cd/m²
		))
	},
	"huge": func() []byte {
		return edidgen.Display{Product: 0x0256, Name: "Archive 256", SerialNumber: 256}.EDID(mappedExtensions()...)
	},
	"twin": func() []byte {
		return edidgen.Display{Product: 0x2202, Name: "Twin 22", WidthMM: 477, HeightMM: 268}.EDID()
	},
	"panel": func() []byte {
		return edidgen.Display{Product: 0x1401, Texts: []string{"EDD", "P140FHD-N01"}, WidthMM: 309, HeightMM: 174}.EDID()
	},
}

// Sample returns the EDID of a made-up monitor.
func Sample(name string) ([]byte, error) {
	build, ok := samples[name]
	if !ok {
		return nil, fmt.Errorf("no sample monitor %q; there are %s", name, strings.Join(slices.Sorted(maps.Keys(samples)), ", "))
	}
	return build(), nil
}

// SampleMonitor returns a made-up monitor with the given faults. It is for
// tests, and panics on a name that Sample does not know.
func SampleMonitor(name string, faults Faults) *Monitor {
	edid, err := Sample(name)
	if err != nil {
		panic(err)
	}
	m := NewMonitor(edid)
	m.SetFaults(faults)
	return m
}

// hdmiExtension is a CTA-861 block with three formats and stereo audio, and
// then the given data blocks.
func hdmiExtension(more ...[]byte) []byte {
	data := slices.Concat(
		[]byte{0x43, 16, 4, 1},                     // 1080p, 720p, 640x480
		[]byte{0x23, 0x09, 0x07, 0x07},             // two channels of LPCM
		[]byte{0x83, 0x01, 0x00, 0x00},             // front left and right
		[]byte{0xe2, 0x00, 0x4a},                   // selectable range, underscanned
		[]byte{0x65, 0x03, 0x0c, 0x00, 0x10, 0x00}, // HDMI, at 1.0.0.0
		slices.Concat(more...),
	)
	return append([]byte{0x02, 3, byte(4 + len(data)), 0xc1}, data...)
}

// mappedExtensions are 255 blocks, all different: two block maps, and the
// manufacturer's own data.
func mappedExtensions() [][]byte {
	blocks := make([][]byte, 255)
	for i := range blocks {
		if n := i + 1; n == 1 || n == 128 {
			blocks[i] = append([]byte{0xf0}, slices.Repeat([]byte{0xff}, 126)...)
		} else {
			blocks[i] = fmt.Appendf([]byte{0xff, 1}, "This is block %d.", n)
		}
	}
	return blocks
}
