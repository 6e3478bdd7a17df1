package state

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var sample = Record{Capabilities: []byte("(vcp(10))\xff"), ReplyDelayMS: 64, Brightness: new(25)}

// version1 is what users have on disk. It must load in every later release.
const version1 = `{"version":1,"capabilities":"KHZjcCgxMCkp/w==","reply_delay_ms":64,"brightness":25}` + "\n"

func storeWith(t *testing.T, content string) (s *Store, path string) {
	s = Open(t.TempDir(), slog.New(slog.DiscardHandler))
	if err := os.WriteFile(s.path("a"), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return s, s.path("a")
}

func TestVersion1Loads(t *testing.T) {
	s, _ := storeWith(t, version1)
	if diff := cmp.Diff(sample, s.Load("a")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestDamagedFileIsIgnoredAndReplaced(t *testing.T) {
	for _, content := range []string{"", version1[:40], "\x00\x00", "[]", "{}", `{"version":1,"brightness":900}`} {
		s, path := storeWith(t, content)
		if got := s.Load("a"); !cmp.Equal(got, Record{}) {
			t.Errorf("%q gives %+v", content, got)
		}
		s.Save("a", sample)
		if got, _ := os.ReadFile(path); string(got) != version1 {
			t.Errorf("%q became %q", content, got)
		}
	}
}

func TestFileOfALaterReleaseIsKept(t *testing.T) {
	const later = `{"version":2,"capabilities":{"new":true}}`
	s, path := storeWith(t, later)
	s.Save("a", sample)
	if got, _ := os.ReadFile(path); string(got) != later || !cmp.Equal(s.Load("a"), Record{}) {
		t.Errorf("it became %q", got)
	}
}

func TestFailureIsLoggedOnce(t *testing.T) {
	var log bytes.Buffer
	s := Open(filepath.Join(t.TempDir(), "missing"), slog.New(slog.NewTextHandler(&log, nil)))
	s.Save("a", sample)
	s.Save("b", sample)
	if lines := bytes.Count(log.Bytes(), []byte("\n")); lines != 1 {
		t.Errorf("%d lines:\n%s", lines, &log)
	}
}

func TestDirectoryIsBoundedAndOtherFilesAreLeft(t *testing.T) {
	s := Open(t.TempDir(), slog.New(slog.DiscardHandler))
	others := []string{"notes.txt", "package.json", "backup-0123abcd.json", Key("DEL_4167_6628e04d", nil) + ".json.bak"}
	for _, name := range others {
		if err := os.WriteFile(filepath.Join(s.dir, name), []byte(version1), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	key := func(i int) string { return Key(fmt.Sprint("DEL_4167_6628e04d_DP_", i), nil) }
	for i := range maxFiles + 3 {
		s.Save(key(i), sample)
	}
	if entries, _ := os.ReadDir(s.dir); len(entries) != maxFiles+len(others) || s.Load(key(maxFiles+2)).Brightness == nil {
		t.Errorf("%d files", len(entries))
	}
	for _, name := range others {
		if _, err := os.Stat(filepath.Join(s.dir, name)); err != nil {
			t.Error(err)
		}
	}
}
