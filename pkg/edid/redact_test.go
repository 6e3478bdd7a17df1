package edid_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
)

// redact checks that the secrets are gone, and that the findings stay as they were.
func redact(t *testing.T, name string, data []byte, secrets ...string) *edid.EDID {
	t.Helper()
	redacted, err := edid.Redact(data)
	if err != nil {
		t.Fatal(name, err)
	}
	for _, secret := range secrets {
		if bytes.Contains(redacted, []byte(secret)) {
			t.Errorf("%s: %q is still there", name, secret)
		}
	}
	before, after := parse(t, data), parse(t, redacted)
	if !slices.Equal(codes(before), codes(after)) || len(redacted) != len(before.Raw) {
		t.Errorf("%s: findings %v after %v, in %d bytes", name, codes(after), codes(before), len(redacted))
	}
	return after
}

const number, binarySerial = "78563412", "\x78\x56\x34\x12"

func TestRedactEveryField(t *testing.T) {
	data := edidgen.Display{Name: "Kept", Serial: "SECRET1", SerialNumber: 0x12345678}.EDID(
		append(ctaBlock("75 5c12ca 03 44"+strings.Repeat(number, 4)), edidgen.Text(0xff, "SECRET2")...),
		append([]byte{0x70}, section(0x12, "00 00 414243 3412"+number+"05 18 00", "0a 00 534543524554", tileBlock)...),
		edidgen.LSExt(table{Model: "Kept", Serial: "SECRET3"}, table{Encoding: 1, Language: "ENG", Serial: "\xff\xfeS\x00E\x00C\x00"}))
	e := redact(t, "every field", slices.Concat(data, data), "SECRET", "S\x00E\x00C", binarySerial)
	expectJSON(t, "redacted", e, `{"name": "Kept", "serial_text": "0000000", "localized_strings": {"tables": [{"model": "Kept"}, {"serial": "000"}]}}`)
}

func TestRedactWhereverASerialNumberStands(t *testing.T) {
	const serial = "SN0TEST123"
	display := edidgen.Display{Name: "Kept", Serial: serial, SerialNumber: 0x12345678}
	other := edidgen.Display{Serial: "OTHER-99", SerialNumber: 0x0a0b0c0d}
	badSum := display.EDID()
	badSum[127]++
	badSection := append([]byte{0x70}, section(0x20, "0a 00 534543524554")...)
	badSection[len(badSection)-1]++
	for name, data := range map[string][]byte{
		"a copy of the base block":    display.EDID(display.EDID()),
		"another monitor's block":     display.EDID(other.EDID()),
		"a copy that is shifted":      display.EDID(append([]byte{0xff, 1, 2}, other.EDID()[:120]...)),
		"after an empty slot":         display.EDID(slices.Concat(ctaBlock(""), make([]byte, 18), edidgen.Text(0xff, "OTHER-99"))),
		"in a manufacturer's block":   display.EDID([]byte("\xff..." + serial + binarySerial + "305419896")),
		"cut short there":             display.EDID([]byte("\xff" + serial[:8])),
		"in a vendor's block":         display.EDID(append([]byte{0x70}, section(0x20, "7e 00 010203"+number)...)),
		"in free text":                edidgen.Display{Name: "Kept", Serial: serial, Texts: []string{"S:" + serial}}.EDID(),
		"beside a wrong checksum":     badSum,
		"in a section with a bad sum": display.EDID(badSection),
	} {
		if e := redact(t, name, data, serial[:8], "OTHER-99", "SECRET", binarySerial, "\x0d\x0c\x0b\x0a", "305419896"); e.Name != "Kept" {
			t.Errorf("%s: the name is %q", name, e.Name)
		}
	}
}

// Nothing tells which of the two such a text is.
func TestRedactHidesANameThatIsAlsoTheSerialNumber(t *testing.T) {
	const text = "CN0X7K21Q94"
	if e := redact(t, text, edidgen.Display{Name: text, Serial: text}.EDID()); bytes.Contains(e.Raw, []byte(text)) {
		t.Errorf("the name is %q", e.Name)
	}
}

func TestRedactKeepsVideoCodesThatCountLikeTheSerialNumber(t *testing.T) {
	for _, serial := range []uint32{0x01020304, 0x04030201} {
		data := edidgen.Display{SerialNumber: serial}.EDID(ctaBlock("45 10 04030201"))
		e := redact(t, "counting", data)
		if !bytes.Equal(e.Raw[128:], data[128:]) || e.SerialNumber == serial {
			t.Errorf("%08x gives % x", serial, e.Raw)
		}
	}
}
