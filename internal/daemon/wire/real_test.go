package wire

import (
	"os"
	"path/filepath"
	"testing"
)

// The rest of this package is tested with its users, on the simulated machine.

func TestOpensAreNoticedForTheirFileAlone(t *testing.T) {
	paths, watches := []string{filepath.Join(t.TempDir(), "a"), filepath.Join(t.TempDir(), "b")}, []int{}
	for _, path := range paths {
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
		watches = append(watches, opens().watch(path))
	}
	if _, err := os.ReadFile(paths[1]); err != nil || opens().seen(watches[0]) || !opens().seen(watches[1]) {
		t.Errorf("seen: %v, %v", opens().opened, err)
	}
	opens().forget(watches[1])
	if opens().seen(opens().watch(paths[1])) {
		t.Error("an earlier open counts for a new watch")
	}
}
