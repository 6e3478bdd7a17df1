//go:build shared

// Package corpus checks the decoder on real EDIDs, which are not part of the
// project. It finds them in ../shared/data beside the checkout.
package corpus

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edidd/edidd/internal/cli/dump"
	"github.com/edidd/edidd/internal/names"
	"github.com/edidd/edidd/internal/report"
	"github.com/edidd/edidd/pkg/edid"
)

const data = "../../../shared/data/"

var export = flag.String("export", "", "write the corpus to this file for the C benchmark, each EDID after its 32-bit length")

type monitor struct {
	source string
	bytes  []byte
}

func load(t testing.TB) (all []monitor) {
	file, err := os.Open(data + "corpus/cases.jsonl.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lines, err := gzip.NewReader(file)
	for decoder := json.NewDecoder(lines); err == nil && decoder.More(); {
		var c struct{ Source, EDID string }
		if err = decoder.Decode(&c); err == nil {
			m := monitor{source: c.Source}
			m.bytes, err = hex.DecodeString(c.EDID)
			all = append(all, m)
		}
	}
	if err != nil || len(all) == 0 {
		t.Fatal("cannot read the corpus:", err)
	}
	return all
}

func TestEveryTestFileDecodes(t *testing.T) {
	files, _ := filepath.Glob(data + "test-edids/*/*.test")
	examples, _ := filepath.Glob(data + "test-edids/*.hex")
	if len(files) == 0 {
		t.Fatal("no files in", data)
	}
	for _, name := range append(files, examples...) {
		content, _ := os.ReadFile(name)
		found, err := dump.Extract(content)
		if err != nil {
			t.Fatal(name, err)
		}
		e, err := edid.Parse(found[0])
		if err != nil || len(e.Modes()) == 0 || report.New(e, names.Names{}).WriteText(io.Discard, true) != nil {
			t.Fatal(name, err)
		}
		for _, f := range e.Findings {
			if f.Code == "blocks-missing" {
				t.Errorf("%s: %s", name, f.Message())
			}
		}
		if strings.Contains(name, "256-blocks") && len(e.Raw) != 256*128 {
			t.Errorf("%s: %d bytes", name, len(e.Raw))
		}
	}
}

func TestRedactingRemovesSerialsAndBreaksNothing(t *testing.T) {
	for _, m := range load(t) {
		before, _ := edid.Parse(m.bytes)
		redacted, err := edid.Redact(m.bytes)
		if err != nil {
			t.Fatal(m.source, err)
		}
		after, err := edid.Parse(redacted)
		if err != nil || len(after.Findings) > len(before.Findings) || strings.Trim(after.Serial, "0 ") != "" || after.Name != before.Name {
			t.Errorf("%s: serial %q, %d findings after %d, %v", m.source, after.Serial, len(after.Findings), len(before.Findings), err)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	all := load(b)
	if *export != "" {
		var out bytes.Buffer
		for _, m := range all {
			out.Write(append(binary.NativeEndian.AppendUint32(nil, uint32(len(m.bytes))), m.bytes...))
		}
		if err := os.WriteFile(*export, out.Bytes(), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := edid.Parse(all[i%len(all)].bytes); err != nil {
			b.Fatal(err)
		}
	}
}
