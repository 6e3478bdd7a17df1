package profile

import (
	"fmt"
	"path/filepath"
	"sync"
	"testing"

	"github.com/edidd/edidd/pkg/client"
)

func TestUpdatesAtOnceLoseNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "settings.json")
	var updates sync.WaitGroup
	for i := range 20 {
		updates.Go(func() {
			if err := Update(path, func(p *Profile) { p.Merge(client.Monitor{ID: fmt.Sprint(i)}, Settings{"volume": 1}) }); err != nil {
				t.Error(err)
			}
		})
	}
	updates.Wait()
	if p, err := Load(path); err != nil || len(p.Monitors) != 20 {
		t.Errorf("%+v, %v", p, err)
	}
}
