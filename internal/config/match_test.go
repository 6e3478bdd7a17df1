package config

import "testing"

func TestDisplayNamesStillProtect(t *testing.T) {
	for _, tt := range []struct {
		vendor, name, selector string
		want                   Ban
	}{
		{vendor: "SAM", name: "SyncMaster", selector: `Samsung SyncMaster 24"`, want: Disabled},
		{vendor: "SAM", name: "SyncMaster", selector: "Samsung SyncMaster 24", want: Disabled},
		{vendor: "SAM", name: "SyncMaster", selector: "Samsung SyncMaster", want: Disabled},
		{vendor: "SAM", name: "SAMSUNG", selector: `Samsung 24"`, want: Disabled},
		{vendor: "SEC", name: "EPSON PJ", selector: "Samsung EPSON PJ", want: Disabled},
		{vendor: "GSM", name: "2D FHD LG TV", selector: `LG 2D FHD TV 24"`, want: Disabled},
		{vendor: "LCD", name: "LCD 22W", selector: "Toshiba Matsushita Display 22W", want: Disabled},
		{vendor: "SAM", name: "SyncMaster", selector: `LG TV 24"`},
	} {
		c := mustLoad(t, "[[monitor]]\nddc = false\nname = '"+tt.selector+"'")
		if got := c.Settings(subjectOf(tt.vendor, tt.name)).Ban; got != tt.want {
			t.Errorf("%s for %s: got %q, want %q", tt.selector, tt.name, got, tt.want)
		}
	}
}
