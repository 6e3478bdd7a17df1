package dbus

import (
	"encoding/xml"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5/introspect"
)

var update = flag.Bool("update", false, "write docs/dbus-api.md")

const preface = "# The D-Bus API\n\n" +
	"The service is `io.github.edidd1` on the system bus, which starts it on first use. Members are added,\n" +
	"and never changed or removed. See also [writing a client](clients.md).\n\n" +
	"This page is made from the XML in `dbus/` by `go test ./dbus -update`.\n"

func arguments(args []introspect.Arg, out bool) string {
	var list []string
	for _, arg := range args {
		if (arg.Direction == "out") == out {
			list = append(list, arg.Type+" "+arg.Name)
		}
	}
	return strings.Join(list, ", ")
}

func render(t *testing.T, document []byte) (page string) {
	decoder, comment := xml.NewDecoder(strings.NewReader(string(document))), ""
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		if text, ok := token.(xml.Comment); ok {
			comment = strings.Join(strings.Fields(string(text)), " ")
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local == "node" {
			continue
		}
		if comment == "" {
			t.Errorf("%s has no comment", start.Attr[0].Value)
		}
		var member struct {
			introspect.Method
			Type string `xml:"type,attr"`
		}
		if start.Name.Local == "interface" {
			page += fmt.Sprintf("\n## %s\n\n%s\n\n| kind | member | meaning |\n|---|---|---|\n", start.Attr[0].Value, comment)
		} else if err := decoder.DecodeElement(&member, &start); err != nil {
			t.Fatal(err)
		} else {
			form := member.Type + " " + member.Name
			if member.Type == "" {
				form = strings.TrimSuffix(fmt.Sprintf("%s(%s) → %s", member.Name, arguments(member.Args, false), arguments(member.Args, true)), " → ")
			}
			page += fmt.Sprintf("| %s | `%s` | %s |\n", start.Name.Local, form, comment)
		}
		comment = ""
	}
	return page
}

func TestTheManualIsCurrent(t *testing.T) {
	const file = "../docs/dbus-api.md"
	want := preface
	for _, document := range [][]byte{Manager, Monitor, Control, Simulator, Session} {
		want += render(t, document)
	}
	if *update {
		_ = os.WriteFile(file, []byte(want), 0o644) // reading it shows a failure
	}
	if got, err := os.ReadFile(file); string(got) != want {
		t.Errorf("%s is out of date; run: go test ./dbus -update (%v)", file, err)
	}
}
