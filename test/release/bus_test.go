package release

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5/introspect"
)

func readXML(t *testing.T, file string, into any) {
	data, err := os.ReadFile(file)
	if err == nil {
		err = xml.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(file, err)
	}
}

func signature(args []introspect.Arg, direction string) (types string) {
	for _, arg := range args {
		if arg.Direction == direction {
			types += arg.Type
		}
	}
	return types
}

// busMembers reads the XML that the services load. The daemon's own tests show
// that it keeps to that.
func busMembers(t *testing.T) (lines []string) {
	files, _ := filepath.Glob("../../dbus/*.xml")
	for _, file := range files {
		var node introspect.Node
		readXML(t, file, &node)
		for _, iface := range node.Interfaces {
			for _, p := range iface.Properties {
				lines = append(lines, fmt.Sprintf("dbus %s property %s %s %s", iface.Name, p.Name, p.Type, p.Access))
			}
			for _, m := range iface.Methods {
				lines = append(lines, fmt.Sprintf("dbus %s method %s(%s)%s", iface.Name, m.Name, signature(m.Args, "in"), signature(m.Args, "out")))
			}
			for _, s := range iface.Signals {
				lines = append(lines, fmt.Sprintf("dbus %s signal %s(%s)", iface.Name, s.Name, signature(s.Args, "")+signature(s.Args, "out")))
			}
		}
	}
	return lines
}

// polkitActions are named in administrators' rules.
func polkitActions(t *testing.T) (lines []string) {
	var policy struct {
		Actions []struct {
			ID string `xml:"id,attr"`
		} `xml:"action"`
	}
	readXML(t, "../../dbus/io.github.edidd1.policy", &policy)
	for _, action := range policy.Actions {
		lines = append(lines, "polkit "+action.ID)
	}
	return lines
}

var word = regexp.MustCompile(`(?m)^\t\w+ +(Reason|State) = "(.*)"$`)

// publishedWords are the names of errors and the values of ControlState, which
// the service takes from pkg/client.
func publishedWords(t *testing.T) (lines []string) {
	for _, file := range []string{"errors.go", "state.go"} {
		source, err := os.ReadFile("../../pkg/client/" + file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range word.FindAllStringSubmatch(string(source), -1) {
			lines = append(lines, fmt.Sprintf("dbus %s %s", strings.ToLower(match[1]), match[2]))
		}
	}
	return lines
}
