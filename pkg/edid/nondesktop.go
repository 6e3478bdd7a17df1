package edid

import "slices"

// productRange holds a maker's product codes from first to last.
type productRange struct {
	maker       string
	first, last uint16
}

// unmarkedHeadsets are the models that Linux 6.12 treats as headsets whatever
// their EDID says (drivers/gpu/drm/drm_edid.c).
var unmarkedHeadsets = []productRange{
	{"ACR", 0x7fce, 0x7fce},
	{"AUO", 0x1111, 0x1111},
	{"AUS", 0xc102, 0xc102},
	{"DEL", 0x7fce, 0x7fce},
	{"FUJ", 0x1970, 0x1970},
	{"HVR", 0xaa01, 0xaa02},
	{"LEN", 0x0408, 0x0408},
	{"OVR", 0x0001, 0x0001},
	{"OVR", 0x0003, 0x0004},
	{"OVR", 0x0012, 0x0012},
	{"SEC", 0x144a, 0x144a},
	{"SEN", 0x1019, 0x1019},
	{"SNY", 0x0704, 0x0704},
	{"SVR", 0x1019, 0x1019},
	{"VLV", 0x91a8, 0x91a8},
	{"VLV", 0x91b0, 0x91bf},
}

// NonDesktop reports whether the display is a headset, or another that a
// desktop should not extend onto. It also knows the headsets that do not say so.
func (e *EDID) NonDesktop() bool {
	if use := e.displayID().Use; use == "virtual-reality" || use == "augmented-reality" {
		return true
	}
	if marker := e.cta().Microsoft; marker != nil && !marker.Desktop {
		return true
	}
	return slices.ContainsFunc(unmarkedHeadsets, func(models productRange) bool {
		return models.maker == e.ManufacturerID && models.first <= e.ProductCode && e.ProductCode <= models.last
	})
}
