package config

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/edidd/edidd/internal/textfile"
)

// Load reads a file; one that is missing gives the defaults. An error names the line.
func Load(path string) (*Config, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		if link, dangling := danglingLink(path); dangling {
			return nil, fmt.Errorf("%s is a link to something that does not exist", link)
		}
		return &Config{}, nil
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := textfile.Read(file)
	if errors.Is(err, textfile.ErrTooLarge) {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err != nil {
		return nil, err
	}
	c, line, err := parse(data)
	if err != nil {
		return nil, &fileError{error: fmt.Errorf("%s:%d: %w", path, line, err), guards: guardsAt(data, line)}
	}
	return c, nil
}

// danglingLink looks at the last part of a missing path that is there. If that
// is a broken link, somebody means there to be a file.
func danglingLink(path string) (link string, dangling bool) {
	for {
		if _, err := os.Lstat(path); err == nil {
			_, err = os.Stat(path)
			return path, err != nil
		}
		parent := filepath.Dir(path)
		if parent == path {
			return "", false
		}
		path = parent
	}
}

var errNotUTF8 = errors.New("the file is not UTF-8; save it in that encoding")

func parse(data []byte) (c *Config, line int, err error) {
	if line := firstLineNotUTF8(data); line > 0 {
		return nil, line, errNotUTF8
	}
	data = bytes.ToValidUTF8(data, []byte("?"))
	c = &Config{}
	err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(c)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ = unknown.Errors[0].Position()
		return nil, line, fmt.Errorf("unknown key %q", strings.Join(unknown.Errors[0].Key(), "."))
	}
	if invalid, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ = invalid.Position()
	}
	if err != nil {
		return nil, max(line, 1), errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	for i := range c.Monitors {
		m := &c.Monitors[i]
		m.line = tableLine(data, "monitor", i)
		if fault := m.check(); fault != nil {
			return nil, keyLine(data, m.line, fault), fault
		}
	}
	for i, connector := range c.Connectors {
		if err := connector.check(); err != nil {
			return nil, tableLine(data, "connector", i), err
		}
	}
	return c, 0, nil
}

// beforeComment matches a line up to its first # that is not in a string.
var beforeComment = regexp.MustCompile(`^(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^#])*`)

// firstLineNotUTF8 returns 0 if there is none. It passes over comments, whose
// encoding changes no setting. A NUL is a sign of UTF-16 without its mark.
func firstLineNotUTF8(data []byte) int {
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(beforeComment.Find(line)) || bytes.IndexByte(line, 0) >= 0 {
			return i + 1
		}
	}
	return 0
}

// tableHeader matches the line that starts a table such as [[monitor]], but not
// one of its parts such as [[monitor.real_inputs]].
var tableHeader = regexp.MustCompile(`^\s*\[\[\s*["']?(\w+)["']?\s*\]\]`)

// tableLine returns the line of the nth [[name]], counted from 0; or 1 if the
// tables are written as an inline array.
func tableLine(data []byte, name string, n int) int {
	for i, line := range strings.Split(string(data), "\n") {
		if header := tableHeader.FindStringSubmatch(line); header == nil || !strings.EqualFold(header[1], name) {
			continue
		}
		if n == 0 {
			return i + 1
		}
		n--
	}
	return 1
}

// keyLine returns the line of a fault in the [[monitor]] that starts at a line,
// or else that line.
func keyLine(data []byte, tableStart int, fault *keyError) int {
	startsKey := regexp.MustCompile(`^\s*(\[+\s*monitor\.)?["']?` + fault.key + `["']?\s*[=.\]]`)
	found := tableStart
	for i, line := range strings.Split(string(data), "\n")[tableStart:] {
		if fault.key == "" || tableHeader.MatchString(line) {
			break
		}
		if found == tableStart && startsKey.MatchString(line) {
			found = tableStart + 1 + i
		}
		if found != tableStart && strings.Contains(beforeComment.FindString(line), fault.part) {
			return tableStart + 1 + i
		}
	}
	return found
}
