package timing

// These are numbers, not strings, so that a list of modes is small and holds
// nothing that the garbage collector has to follow.

// name returns the name of a value that counts from 1, or "".
func name[T ~uint8](value T, names ...string) string {
	if value == 0 || int(value) > len(names) {
		return ""
	}
	return names[value-1]
}

// Source says how an EDID lists a mode.
type Source uint8

// The values of Source.
const (
	SourceDetailed    Source = iota + 1 // an 18-byte descriptor
	SourceStandard                      // a 2-byte code
	SourceEstablished                   // a bit
	SourceCVT                           // a 3-byte code
	SourceVIC                           // a CTA-861 video code
	SourceHDMIVIC                       // an HDMI 1.4 video code
	SourceDisplayID                     // any of DisplayID's ten types
)

func (s Source) String() string {
	return name(s, "detailed", "standard", "established", "cvt", "vic", "hdmi-vic", "displayid")
}

// MarshalText is String.
func (s Source) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Sync is a kind of synchronisation signal. Zero is not stated.
type Sync uint8

// The values of Sync.
const (
	SyncAnalogComposite Sync = iota + 1
	SyncBipolarAnalogComposite
	SyncDigitalComposite
	SyncSeparate
)

func (s Sync) String() string {
	return name(s, "analog-composite", "bipolar-analog-composite", "digital-composite", "separate")
}

// MarshalText is String.
func (s Sync) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Stereo is a way of carrying two views. Zero is a flat picture.
type Stereo uint8

// The values of Stereo.
const (
	StereoFieldRight Stereo = iota + 1 // the right view while the stereo signal is high
	StereoLinesRight                   // the right view on even lines
	StereoFieldLeft
	StereoLinesLeft
	StereoFourWay
	StereoSideBySide
	StereoAlways   // in the way that DisplayID's stereo block says
	StereoOptional // the same, if the user chooses it
)

func (s Stereo) String() string {
	return name(s, "field-sequential-right", "interleaved-right-even", "field-sequential-left", "interleaved-left-even",
		"four-way-interleaved", "side-by-side", "always", "optional")
}

// MarshalText is String.
func (s Stereo) MarshalText() ([]byte, error) { return []byte(s.String()), nil }
