//go:build shared

package corpus

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/edidd/edidd/pkg/edid/finding"
)

func TestVerdictsAgreeWithEdidDecode(t *testing.T) {
	all := load(t)
	var judged, onlyTheirs, onlyOurs int
	ourCauses := map[string]int{}
	for i, report := range reports(t, all) {
		if !bytes.Contains(report, []byte("EDID conformity: ")) {
			continue // it crashes on a few
		}
		judged++
		theyFail := bytes.Contains(report, []byte("EDID conformity: FAIL"))
		errors := slices.DeleteFunc(parsed(t, all[i]).Findings, func(f finding.Finding) bool { return f.Severity != finding.Error })
		switch {
		case theyFail && len(errors) == 0:
			onlyTheirs++
		case !theyFail && len(errors) > 0:
			onlyOurs++
			ourCauses[errors[0].Code]++
		}
	}
	share := 100 * float64(judged-onlyTheirs-onlyOurs) / float64(judged)
	t.Logf("%.2f %% of %d verdicts agree; %d fail only in edid-decode, and %d only here", share, judged, onlyTheirs, onlyOurs)
	for _, code := range slices.Sorted(maps.Keys(ourCauses)) {
		t.Logf("    %s: %d", code, ourCauses[code])
	}
	if judged < len(all)*99/100 || share < 95 {
		t.Error("that misses the target")
	}
}
