// Package release holds the promises to users: whatever a release has offered
// is still offered, and whatever it has stored still opens. scripts/test-api
// does the same for the Go API.
package release

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add what is new to testdata/offered.txt")

// offeredFile has one line for each name that programs may rely on. Lines are
// only ever added.
const offeredFile = "testdata/offered.txt"

func TestEverythingOfferedIsStillThere(t *testing.T) {
	programs := build(t)
	present := slices.Concat(busMembers(t), polkitActions(t), publishedWords(t), flags(t, programs), decodedKeys(), commandKeys(t, programs), configurationKeys())
	slices.Sort(present)
	present = slices.Compact(present)

	text, err := os.ReadFile(offeredFile)
	if err != nil {
		t.Fatal(err)
	}
	offered := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	for _, line := range without(offered, present) {
		t.Errorf("released, and now gone or changed: %s", line)
	}

	added := without(present, offered)
	if *update {
		all := slices.Sorted(slices.Values(slices.Concat(offered, added)))
		if err := os.WriteFile(offeredFile, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("new, and not yet promised by `go test ./test/release -update`: %s", line)
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}
