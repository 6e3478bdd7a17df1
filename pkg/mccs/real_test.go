//go:build shared

package mccs

import (
	"os"
	"strings"
	"testing"
)

func TestStringsOfRealMonitors(t *testing.T) {
	table, err := os.ReadFile("../../../shared/data/capabilities.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(table)) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		monitor, raw := fields[0], fields[2]
		c := ParseCapabilities([]byte(raw))
		t.Log(monitor, "=>", summary(c))
		_, contrast := c.Features[Contrast]
		if listsOneCode := strings.Contains(raw, "vcp(02)"); contrast == listsOneCode || len(c.Features) == 0 {
			t.Errorf("%s: features %v", monitor, c.Features)
		}
		if strings.Contains(raw, "60(") != (len(c.Features[Input]) > 0) || strings.Contains(raw, "mccs_ver") != (c.Version != "") ||
			strings.Contains(raw, "cmds(") != (len(c.Commands) > 0) || c.Type == "" {
			t.Errorf("%s: type %q, %s", monitor, c.Type, summary(c))
		}
	}
}
