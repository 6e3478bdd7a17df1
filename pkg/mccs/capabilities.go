package mccs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxCapabilities is the length beyond which a capabilities string is ignored.
const maxCapabilities = 8 << 10

// Capabilities is what a monitor says of itself. Real strings omit features
// that work, and list ones that do not.
type Capabilities struct {
	// Protocol and Type are usually "monitor" and "lcd". Model may name the
	// monitor's controller instead. All three are printable ASCII.
	Protocol, Type, Model string
	// Version is that of MCCS, such as "2.1", or empty.
	Version string
	// Commands holds the DDC/CI opcodes.
	Commands []byte
	// Features maps each listed VCP code to its listed values, if any.
	Features map[Code][]byte
}

// ParseCapabilities keeps whatever it can make sense of. It cannot fail, since
// few monitors follow the grammar: rubbish gives no features.
func ParseCapabilities(raw []byte) Capabilities {
	s := withoutBinary(string(raw[:min(len(raw), maxCapabilities)]))
	s = strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return ' '
		}
		return r
	}, s)
	c := Capabilities{Features: map[Code][]byte{}}
	c.parseEntries(s)
	return c
}

// entryNames are the entries that end an unclosed list, and that bare model
// text may be glued to.
var entryNames = []string{"prot", "type", "model", "cmds", "vcp", "mccs_ver", "mswhql", "asset_eep", "vcpname", "mpu_ver", "mpu"}

// splitName splits the text before a parenthesis into a known name and what precedes it.
func splitName(text string) (before, name string) {
	text = strings.TrimSpace(text)
	for _, known := range entryNames {
		if at := len(text) - len(known); at >= 0 && strings.EqualFold(text[at:], known) {
			return strings.TrimSpace(text[:at]), known
		}
	}
	return text, ""
}

func (c *Capabilities) parseEntries(s string) {
	for {
		text, rest, found := strings.Cut(s, "(")
		if !found {
			return
		}
		text = text[strings.LastIndex(text, ")")+1:]
		if strings.TrimSpace(text) == "" { // an outer parenthesis, of which there may be any number
			s = rest
			continue
		}
		before, name := splitName(text)
		if name != "" && before != "" && c.Model == "" {
			c.Model = strings.TrimSpace(strings.TrimPrefix(before, "model"))
		}
		var body string
		body, s = entryBody(rest)
		c.take(name, body)
	}
}

// entryBody returns the text up to the closing parenthesis. Where that is
// missing, it ends where a known entry starts.
func entryBody(s string) (body, rest string) {
	depth, word := 1, 0
	for i := range len(s) {
		switch s[i] {
		case '(':
			if _, name := splitName(s[word:i]); name != "" {
				end := word + len(strings.TrimRight(s[word:i], " ")) - len(name)
				return s[:end], s[end:]
			}
			depth, word = depth+1, i+1
		case ')':
			if depth, word = depth-1, i+1; depth == 0 {
				return s[:i], s[i+1:]
			}
		}
	}
	return s, ""
}

func (c *Capabilities) take(name, body string) {
	switch body = strings.TrimSpace(body); name {
	case "prot":
		c.Protocol = body
	case "type":
		c.Type = body
	case "model":
		c.Model = body
	case "mccs_ver":
		c.Version = parseVersion(body)
	case "cmds":
		c.Commands = hexBytes(body)
	case "vcp":
		c.parseFeatures(body)
	}
}

// parseFeatures takes the codes and the values directly under them. Deeper
// lists describe values, and are skipped.
func (c *Capabilities) parseFeatures(s string) {
	if page, ok := strings.CutPrefix(s, "page0("); ok {
		s, _ = entryBody(page)
	}
	var code Code
	depth, listed := 0, false
	for s != "" {
		end := strings.IndexAny(s+")", "()")
		for _, b := range hexBytes(s[:end]) {
			if depth == 0 {
				code, listed = Code(b), true
				if _, repeated := c.Features[code]; !repeated {
					c.Features[code] = nil
				}
			} else if depth == 1 && listed && code.listsValues() && !slices.Contains(c.Features[code], b) {
				c.Features[code] = append(c.Features[code], b)
			}
		}
		if end == len(s) {
			return
		}
		if s[end] == '(' {
			depth++
		} else {
			depth = max(depth-1, 0)
		}
		s = s[end+1:]
	}
}

// hexBytes reads pairs of hex digits, with or without blanks, and lone digits.
// It skips words that are anything else.
func hexBytes(s string) (values []byte) {
	for word := range strings.FieldsSeq(s) {
		if strings.Trim(word, "0123456789abcdefABCDEF") != "" {
			continue
		}
		for digits := range slices.Chunk([]byte(word), 2) {
			v, _ := strconv.ParseUint(string(digits), 16, 8) // they are hex digits
			values = append(values, byte(v))
		}
	}
	return values
}

// parseVersion reads "2.1", "2.2a", "2" and "0201".
func parseVersion(s string) string {
	if len(s) == 4 && !strings.Contains(s, ".") {
		s = s[:2] + "." + s[2:]
	}
	var major, minor uint8
	if n, _ := fmt.Sscanf(s, "%d.%d", &major, &minor); n == 0 {
		return ""
	}
	return fmt.Sprintf("%d.%d", major, minor)
}

// withoutBinary drops the bytes of each "bin(count(bytes))", which may look like anything.
func withoutBinary(s string) string {
	var kept strings.Builder
	for {
		before, after, found := strings.Cut(s, "bin(")
		kept.WriteString(before)
		if !found {
			return kept.String()
		}
		kept.WriteString("bin(")
		digits, data, _ := strings.Cut(after, "(")
		if n, err := strconv.Atoi(strings.TrimSpace(digits)); err == nil && n >= 0 && n <= len(data) {
			after = "(" + data[n:]
		}
		s = after
	}
}
