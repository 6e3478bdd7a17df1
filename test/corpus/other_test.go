//go:build shared

package corpus

import (
	"bytes"
	"flag"
	"os/exec"
	"runtime"
	"sync"
	"syscall"
	"testing"
)

var debian = flag.String("debian", "", "the `root` of a Debian 13 that has edid-decode")

// cachedReports saves a second run, which takes a minute.
var cachedReports [][]byte

// reports returns what edid-decode says of the blocks that each EDID declares.
func reports(t *testing.T, all []monitor) [][]byte {
	if *debian == "" {
		t.Fatal("give the flag -debian, as make test-corpus does")
	}
	if cachedReports != nil {
		return cachedReports
	}
	inputs := make([][]byte, len(all))
	for i, m := range all {
		inputs[i] = parsed(t, m).Raw
	}
	cachedReports = make([][]byte, len(all))
	var workers sync.WaitGroup
	for first := range runtime.NumCPU() {
		workers.Go(func() {
			for i := first; i < len(all); i += runtime.NumCPU() {
				other := exec.Command("/usr/bin/edid-decode", "--check", "--skip-hex-dump", "--skip-sha", "-")
				other.SysProcAttr = &syscall.SysProcAttr{Chroot: *debian}
				other.Dir = "/"
				other.Stdin = bytes.NewReader(inputs[i])
				cachedReports[i], _ = other.Output() // it fails for a defect, and crashes on a few
			}
		})
	}
	workers.Wait()
	return cachedReports
}
