//go:build shared

package corpus

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edidd/edidd/pkg/edid"
)

func parsed(t *testing.T, m monitor) *edid.EDID {
	e, err := edid.Parse(m.bytes)
	if err != nil {
		t.Fatal(m.source, err)
	}
	return e
}

func differInShape(width, height, otherWidth, otherHeight int) bool {
	return math.Abs(math.Log(float64(width*otherHeight)/float64(height*otherWidth))) > 0.05
}

func TestNativeModes(t *testing.T) {
	var misshapen, analog, analogWithNative int
	for _, m := range load(t) {
		e := parsed(t, m)
		native, hasNative := e.NativeMode()
		preferred, _ := e.PreferredMode()
		size, sized := e.Size()
		unlikePanel := !sized || differInShape(native.Width, native.Height, size.WidthMM, size.HeightMM)
		if hasNative && unlikePanel && differInShape(native.Width, native.Height, preferred.Width, preferred.Height) {
			misshapen++
		}
		if !e.Input.Digital && e.Year >= 2008 {
			analog++
			if hasNative {
				analogWithNative++
			}
		}
	}
	t.Logf("%d native modes of another shape; %d of %d analogue monitors from 2008 on have one", misshapen, analogWithNative, analog)
	if misshapen > 20 || analog == 0 || 100*analogWithNative < 95*analog {
		t.Error("that misses the target")
	}
}

// serialDescriptor finds the text of a serial number without the decoder.
var serialDescriptor = regexp.MustCompile(`00 00 00 ff 00((?: [2-7][0-9a-f]){8,13})`)

func TestRedactingLeavesNoSerialNumberAndChangesNoFinding(t *testing.T) {
	codes := func(e *edid.EDID) (codes []string) {
		for _, f := range e.Findings {
			codes = append(codes, f.Code)
		}
		return codes
	}
	serials := 0
	for _, m := range load(t) {
		redacted, err := edid.Redact(m.bytes)
		if err != nil {
			t.Fatal(m.source, err)
		}
		before, after := parsed(t, m), parsed(t, monitor{bytes: redacted})
		secrets := []string{before.Serial}
		for _, match := range serialDescriptor.FindAllStringSubmatch(fmt.Sprintf("% x", before.Raw), -1) {
			text, _ := hex.DecodeString(strings.ReplaceAll(match[1], " ", ""))
			secrets = append(secrets, strings.TrimSpace(string(text)))
		}
		if before.DisplayID != nil {
			secrets = append(secrets, before.DisplayID.Serial)
		}
		for _, secret := range secrets {
			if len(secret) < 8 || strings.Trim(secret, "0 ") == "" {
				continue
			}
			serials++
			if bytes.Contains(redacted, []byte(secret)) {
				t.Errorf("%s: %q is left", m.source, secret)
			}
		}
		nameKept := after.Name == before.Name || slices.ContainsFunc(secrets, func(s string) bool { return s != "" && strings.Contains(before.Name, s) })
		if len(after.Findings) > len(before.Findings) || !nameKept || !slices.Equal(after.Modes(), before.Modes()) {
			t.Errorf("%s: %q with %v has become %q with %v", m.source, before.Name, codes(before), after.Name, codes(after))
		}
	}
	if serials == 0 {
		t.Error("the corpus has no serial number")
	}
}
