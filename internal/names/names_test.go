package names

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/language"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid"
)

func TestResolve(t *testing.T) {
	dir := t.TempDir()
	files := []string{filepath.Join(dir, "missing"), filepath.Join(dir, "pnp.ids"), filepath.Join(dir, "hwdb")}
	for i, content := range []string{
		"DEL\tDell Inc.\nGSM\tGoldstar Company Ltd\nBAD\tDO NOT USE - BAD\nXYZ\tEscape\x1b[2J Co., Ltd\n",
		"# a comment\nacpi:VSC*:\n ID_VENDOR_FROM_DATABASE=ViewSonic Corporation\n",
	} {
		if err := os.WriteFile(files[i+1], []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	r := Resolver{Vendors: NewVendors(files...), Locales: []language.Tag{language.Japanese}}
	type display = edidgen.Display
	localized := edidgen.LSExt(edidgen.StringTable{Manufacturer: "Displays, Inc."}, edidgen.StringTable{Language: "JPN", Model: "型番"})
	for _, tt := range []struct {
		data    []byte
		builtin bool
		want    Names
	}{
		{data: display{Vendor: "DEL", Name: "DELL S2719DM", Serial: "ABC123"}.EDID(), want: Names{"Dell Inc.", "S2719DM", "ABC123", "Dell S2719DM"}},
		{data: display{Vendor: "DEL", Name: "DELLA", SerialNumber: 4711}.EDID(), want: Names{"Dell Inc.", "DELLA", "4711", "Dell DELLA"}},
		{data: display{Vendor: "GSM", Name: "LG HDR 4K", SerialNumber: 0x01010101}.EDID(), want: Names{"LG", "HDR 4K", "", "LG HDR 4K"}},
		{data: display{Vendor: "VSC", Name: "VX2758", Serial: "0000000000001"}.EDID(), want: Names{"ViewSonic Corporation", "VX2758", "", "ViewSonic VX2758"}},
		{data: display{Vendor: "SAM", Name: "SAMSUNG"}.EDID(), want: Names{"Samsung", "", "", `Samsung 24"`}},
		{data: display{Vendor: "BAD", Name: "BAD 1"}.EDID(), want: Names{"BAD", "1", "", "BAD 1"}},
		{data: display{Vendor: "AOP", Name: "AOPEN F2700"}.EDID(), want: Names{"AOP", "AOPEN F2700", "", "AOPEN F2700"}},
		{data: display{Vendor: "XYZ", Name: "A"}.EDID(), want: Names{"Escape [2J Co., Ltd", "A", "", "Escape [2J A"}},
		{data: display{Vendor: "AUO", Texts: []string{"AUO", "B140HAN03.1"}}.EDID(), want: Names{"AUO", "B140HAN03.1", "", "AUO B140HAN03.1"}},
		{data: display{Vendor: "LGD", Texts: []string{"7XYZ1\x80156WF6"}}.EDID(), builtin: true, want: Names{"LG Display", "156WF6", "", "Built-in display"}},
		{data: display{Vendor: "DEL", Name: "Base", Serial: "S1X"}.EDID(localized), want: Names{"Displays, Inc.", "型番", "S1X", "Displays 型番"}},
		{want: Names{DisplayName: "Unknown monitor"}},
	} {
		e, _ := edid.Parse(tt.data)
		if got := r.Resolve(e, tt.builtin); got != tt.want {
			t.Errorf("got %q, want %q", got, tt.want)
		}
	}
}
