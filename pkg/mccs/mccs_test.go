package mccs

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// summary is "model|version|commands|features".
func summary(c Capabilities) string {
	var listed []string
	for _, code := range slices.Sorted(maps.Keys(c.Features)) {
		listed = append(listed, strings.TrimSuffix(fmt.Sprintf("%02x=%x", byte(code), c.Features[code]), "="))
	}
	return fmt.Sprintf("%s|%s|%x|%s", c.Model, c.Version, c.Commands, strings.Join(listed, " "))
}

var deviations = map[string]struct{ raw, want string }{
	"by the book":             {"(prot(monitor)type(lcd)model(A 1)cmds(01 F3)vcp(10 60(0F 11))mccs_ver(2.1))", "A 1|2.1|01f3|10 60=0f11"},
	"no outer parentheses":    {"model(A) vcp(10) mccs_ver(2.0)", "A|2.0||10"},
	"two outer pairs":         {"((model(A)vcp(10))mswhql(1))", "A|||10"},
	"unclosed, with a page":   {"vcp(page0(10 14(01 2) 12)asset_eep(40)mccs_ver(1.0)", "|1.0||10 12 14=0102"},
	"cut off":                 {"(vcp(10 60(0F 1", "|||10 60=0f01"},
	"stray bytes at the end":  {"(vcp(10))0\x00\x00 ", "|||10"},
	"bare model":              {"(type(lcd)27AB E2cmds(01)vcp(10))", "27AB E2||01|10"},
	"model with a blank":      {"(model LCD28 cmds(01)vcp(10))", "LCD28||01|10"},
	"model glued on":          {"(modelVG2cmds(01)vcp(10))", "VG2||01|10"},
	"parentheses in a model":  {"(model(A(B Series))vcp(10))", "A(B Series)|||10"},
	"blank in a name":         {"(vcp(10)ms whql(1)mccs_ver(2.2a))", "|2.2||10"},
	"hex run together":        {"(cmds(0102)vcp(101214(0508) 1660(03 04)DF))", "||0102|10 12 14=0508 16 60=0304 df"},
	"other case":              {"(VCP(1a dc(0b)))", "|||1a dc=0b"},
	"one-digit values":        {"(vcp(14(1 5 8)))", "|||14=010508"},
	"nested and repeated":     {"(vcp(DC (00 (10 13 ) 01) EE(01 01) EE(02) FF))", "|||dc=0001 ee=0102 ff"},
	"lists that are no value": {"(vcp(04(4C 31 2E 31) 10 C6(02 01)))", "|||04 10 c6"},
	"version of one digit":    {"(mccs_ver(2))", "|2.0||"},
	"version of four digits":  {"(mccs_ver(0201))", "|2.1||"},
	"other pages and labels":  {"(vcp(10)vcp_p02(37 47)vcpname(14(9300 6500))cmds_c2(05))", "|||10"},
	"binary data":             {"(edid bin(9()))vcp(1)) vcp(10))", "|||10"},
	"wrong binary length":     {"(vcp(10)edid bin(999(ab)))", "|||10"},
	"control characters":      {"(model(A\x1b[2J\xff)vcp(10\x0012))", "A [2J|||10 12"},
	"rubbish":                 {"\x81\x00((\xfe)", "|||"},
	"past 8 KiB":              {"(vcp(10" + strings.Repeat(" ", 8192) + "12))", "|||10"},
}

func TestParseCapabilities(t *testing.T) {
	for name, tt := range deviations {
		if got := summary(ParseCapabilities([]byte(tt.raw))); got != tt.want {
			t.Errorf("%s: got %q, want %q", name, got, tt.want)
		}
	}
}

func FuzzParseCapabilities(f *testing.F) {
	for _, tt := range deviations {
		f.Add([]byte(tt.raw))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		c := ParseCapabilities(raw)
		if text := c.Model + c.Type + c.Protocol + c.Version; strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Errorf("text %q", text)
		}
		if size := len(c.Commands) + len(slices.Concat(slices.Collect(maps.Values(c.Features))...)); size > min(len(raw), maxCapabilities) {
			t.Errorf("%d values from %d bytes", size, len(raw))
		}
	})
}

func TestEveryNameParsesBack(t *testing.T) {
	for n := range 256 {
		code := Code(n)
		if got, err := ParseCode(code.String()); got != code || err != nil {
			t.Errorf("%s gives %#x, %v", code, byte(got), err)
		}
		for value := range 256 {
			name, _ := code.ValueName(byte(value))
			if got, err := code.ParseValue(name); int(got) != value || err != nil {
				t.Errorf("%s %s gives %#x, %v", code, name, got, err)
			}
		}
	}
}

func TestWhatPeopleType(t *testing.T) {
	for typed, want := range map[string]Code{"Brightness": 0x10, "10": 0x10, "x10": 0x10, "0XD6": 0xd6, "colour_preset": 0x14} {
		if got, err := ParseCode(typed); got != want || err != nil {
			t.Errorf("%q gives %s, %v", typed, got, err)
		}
	}
	for _, typed := range []string{"", "100", "brightnes"} {
		if got, err := ParseCode(typed); err == nil {
			t.Errorf("%q gives %s", typed, got)
		}
	}
	if got, err := Input.ParseValue("010"); got != 10 || err != nil {
		t.Errorf("010 gives %d, %v; it is not octal", got, err)
	}
	if got, err := Input.ParseValue("65536"); err == nil {
		t.Errorf("65536 gives %d", got)
	}
}
