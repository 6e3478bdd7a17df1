package dump

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
)

// table writes b in rows of size bytes. The row function gets the offset.
func table(b []byte, size int, row func(at int, b []byte) string) string {
	var out strings.Builder
	for at := 0; at < len(b); at += size {
		out.WriteString(row(at, b[at:min(at+size, len(b))]) + "\n")
	}
	return out.String()
}

func each(b []byte, format, between string) string {
	var words []string
	for _, v := range b {
		words = append(words, fmt.Sprintf(format, v))
	}
	return strings.Join(words, between)
}

func characters(b []byte) string {
	return string(bytes.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '.'
		}
		return r
	}, bytes.Map(func(r rune) rune { return min(r, 0x7f) }, b)))
}

// squeezed is table with a "*" for repeated rows, and the length at the end.
func squeezed(b []byte, address string, row func(b []byte) string) string {
	text := table(b, 16, func(at int, r []byte) string {
		if at > 0 && bytes.Equal(r, b[at-16:at]) {
			return "*"
		}
		return fmt.Sprintf(address, at) + row(r)
	})
	for strings.Contains(text, "*\n*\n") {
		text = strings.ReplaceAll(text, "*\n*\n", "*\n")
	}
	return text + fmt.Sprintf(address+"\n", len(b))
}

func swapped(b []byte) (s string) {
	for pair := range slices.Chunk(b, 2) {
		s += fmt.Sprintf(" %02x%02x", pair[1], pair[0])
	}
	return s
}

func prefixed(prefix, format string) func([]byte) string {
	return func(b []byte) string {
		return table(b, 16, func(_ int, r []byte) string { return prefix + fmt.Sprintf(format, r) })
	}
}

// writers imitate the tools that people use.
var writers = map[string]func(b []byte) string{
	"binary":        func(b []byte) string { return string(b) },
	"in a firmware": func(b []byte) string { return "\x7fELF\x01\x02" + string(b) },
	"one line":      func(b []byte) string { return fmt.Sprintf("%X", b) },
	"spaced":        prefixed("", "% x"),
	"xxd -p": func(b []byte) string {
		return table(b, 30, func(_ int, r []byte) string { return fmt.Sprintf("%x", r) })
	},
	"a byte a line": func(b []byte) string { return "EDID:\n" + each(b, "0x%02X", ",\n") },
	"colons":        func(b []byte) string { return "edid " + each(b, "%02x", ":") },
	"dashes":        func(b []byte) string { return each(b, "%02X", "-") + "\n" },
	"unpadded":      func(b []byte) string { return each(b, "%x", " ") },
	"escapes":       func(b []byte) string { return `edid = "` + each(b, `\x%02x`, "") + `"` },
	"busctl":        func(b []byte) string { return fmt.Sprint("ay ", len(b), " ", each(b, "%d", " ")) },
	"JSON":          func(b []byte) string { return `{"id": 7, "edid": [` + each(b, "%d", ",") + "]}" },
	"xrandr": func(b []byte) string {
		return "DP-1 connected 1920x1080+0+0\n\tEDID: \n" + prefixed("\t\t", "%x")(b) + "\tCTM: 0 1 0 0 0 0 0 0 0 1 0 0 \n"
	},
	"Xorg log":        prefixed("[    14.514] (II) modeset(0): \t", "%x"),
	"kernel log":      prefixed("Dec 17 10:20:30 pc kernel: \t[00] BAD  ", "% x"),
	"in colour":       func(b []byte) string { return each(b, "\x1b[1;31m%02x\x1b[0m", " ") },
	"quoted in email": prefixed("> > ", "% X"),
	"hexdump":         func(b []byte) string { return squeezed(b, "%07x", swapped) },
	"od -tx1": func(b []byte) string {
		return squeezed(b, "%07o", func(r []byte) string { return fmt.Sprintf(" % x", r) })
	},
	"hexdump -C": func(b []byte) string {
		return squeezed(b, "%08x", func(r []byte) string { return fmt.Sprintf("  % x  % x  |%s|", r[:8], r[8:], characters(r)) })
	},
	"xxd": func(b []byte) string {
		return table(b, 16, func(at int, r []byte) string {
			return fmt.Sprintf("%08x: %x %x %x %x %x %x %x %x  %s", at, r[:2], r[2:4], r[4:6], r[6:8], r[8:10], r[10:12], r[12:14], r[14:], characters(r))
		})
	},
	"i2cdump": func(b []byte) string {
		return "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n" +
			table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("%02x: % x    %s", at, r, characters(r)) })
	},
	"ddcutil": func(b []byte) string {
		return "   EDID hex dump:\n              +0          +4          +8          +c            0   4   8   c\n" +
			table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("      +%04x   % x   %s", at, r, characters(r)) }) + "   VCP version: 2.1\n"
	},
	"ruled table": func(b []byte) string {
		return "0x   00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n    ------\n" +
			table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("%02X | % X", at, r) })
	},
	"edid-decode": func(b []byte) string {
		return "edid-decode (hex):\n\n" + table(b, 128, func(_ int, r []byte) string { return prefixed("", "% x")(r) }) +
			"----------------\n\nBlock 0, Base EDID:\n    DTD 1:  1920x1080   60.000 Hz\n      01 02 03 04 05 06 07 08 09 0a '..........'\n"
	},
	"a heading for each block": func(b []byte) string {
		return table(b, 128, func(at int, r []byte) string { return fmt.Sprintf("Block %d:\n", at/128) + prefixed("  ", "% x")(r) })
	},
	"C array": func(b []byte) string {
		return "static const u8 edid[256] = {\n" +
			strings.TrimSuffix(table(b, 12, func(at int, r []byte) string { return fmt.Sprintf("\t/* %02x */ %s,", at, each(r, "0x%02x", ", ")) }), ",\n") + " };\n"
	},
	"registry": func(b []byte) string {
		return "Windows Registry Editor Version 5.00\n\n[HKEY_LOCAL_MACHINE\\DISPLAY\\SIM2401\\Device Parameters]\n\"EDID\"=hex:" + each(b[:22], "%02x", ",") + ",\\\n" +
			strings.TrimSuffix(table(b[22:], 25, func(_ int, r []byte) string { return "  " + each(r, "%02x", ",") + ",\\" }), ",\\\n") + "\n\"Other\"=hex:01,02\n"
	},
	"QuantumData": func(b []byte) string {
		return "<?xml version=\"1.0\"?>\n<DATA>\n" + table(b, 128, func(at int, r []byte) string { return fmt.Sprintf("  <BLOCK%d>%X</BLOCK%[1]d>", at/128, r) }) + "</DATA>\n"
	},
	"base64": func(b []byte) string {
		return "Here it is:\n" + table([]byte(base64.StdEncoding.EncodeToString(b)), 76, func(_ int, r []byte) string { return string(r) }) + "Thanks a lot\n"
	},
	"base64 in XML": func(b []byte) string { return "<data>" + base64.StdEncoding.EncodeToString(b) + "</data>\n" },

	"inf, a line a block": func(b []byte) string { return "[X_AddReg]\n;Base EDID\n" + inf(b, 200) },
	"inf, wrapped":        func(b []byte) string { return "[X_AddReg]\n" + inf(b, 14) },
	"ruled blocks":        func(b []byte) string { return ruledBlocks(b, "0x   ", "%02X | ", 1) },
	"SwitchResX":          func(b []byte) string { return ruledBlocks(b, "     ", "%X  | ", 16) },
	"ten columns": func(b []byte) string {
		return table(b, 128, func(_ int, block []byte) string {
			return "      00 01 02 03 04 05 06 07 08 09\n" + table(block, 10, func(at int, r []byte) string { return fmt.Sprintf("%03d   % X", at, r) })
		})
	},
	"bare offsets": func(b []byte) string {
		return table(b, 16, func(at int, r []byte) string { return fmt.Sprintf("%02X  % X", at, r) })
	},
	"Intel HEX": func(b []byte) string {
		return ":020000040000FA\n" + table(b, 16, func(at int, r []byte) string {
			record := append([]byte{byte(len(r)), byte(at >> 8), byte(at), 0}, r...)
			return fmt.Sprintf(":%X%02X", record, -sum(record))
		}) + ":00000001FF\n"
	},
	"S-records": func(b []byte) string {
		return "S00600004844521B\n" + table(b, 28, func(at int, r []byte) string {
			record := append([]byte{byte(len(r) + 3), byte(at >> 8), byte(at)}, r...)
			return fmt.Sprintf("S1%X%02X", record, ^sum(record))
		}) + "S9030000FC\n"
	},
	"labelled fields": func(b []byte) string {
		return "Extracted contents:\n" + fields(b, func(n int, r []byte) string { return fmt.Sprintf("field %d:  % x", n, r) })
	},
	"C fields": func(b []byte) string {
		return "u8 edid[0x100] = {\n" + fields(b, func(n int, r []byte) string {
			return fmt.Sprintf("\t/* 0x%02x\n\t * 0x01 */\n\t%s, // was 0x%02x", n, each(r, "0x%02x", ", "), n)
		}) + "};\n"
	},
	"assembly": func(b []byte) string {
		return "edid:\n" + fields(b, func(n int, r []byte) string { return fmt.Sprintf("\tdb %s ; %02dh", each(r, "0%02Xh", ","), n) })
	},
	"Verilog": func(b []byte) string {
		return table(b, 1, func(at int, r []byte) string { return fmt.Sprintf("rom[%d] = 8'h%02X;", at, r[0]) })
	},
	"Verilog case": func(b []byte) string {
		return table(b, 1, func(at int, r []byte) string { return fmt.Sprintf("8'h%02X: data <= 8'h%02X;", at, r[0]) })
	},
	"index and value": func(b []byte) string {
		return "offset,value\n" + table(b, 1, func(at int, r []byte) string { return fmt.Sprintf("%d,%d", at, r[0]) })
	},
	"PowerShell":   func(b []byte) string { return "PS C:\\> $edid\n" + each(b, "%d", "\n") + "\nPS C:\\>\n" },
	"Java casts":   func(b []byte) string { return "byte[] e = {" + each(b, "(byte) 0x%02X", ", ") + "};" },
	"Rust":         func(b []byte) string { return "const E: [u8; 256] = [" + each(b, "0x%02x_u8", ", ") + "];" },
	"Go":           func(b []byte) string { return fmt.Sprintf("%#v", b) },
	"Go string":    func(b []byte) string { return fmt.Sprintf("%+q", b) },
	"Python":       func(b []byte) string { return ">>> edid\nb'" + pythonRepr(b) + "'\n" },
	"octal":        func(b []byte) string { return `"` + each(b, `\%03o`, "") + `"` },
	"bits":         func(b []byte) string { return numbered(b, 6, "%08x: ", "%08b") },
	"od -b":        func(b []byte) string { return numbered(b, 16, "%07o ", "%03o") },
	"od -tu1":      func(b []byte) string { return numbered(b, 16, "%07d ", "%3d") },
	"device tree":  func(b []byte) string { return "edid = [\n" + prefixed("\t", "% x")(b) + "];\n" },
	"ioreg":        func(b []byte) string { return fmt.Sprintf(`| |   "IODisplayEDID" = <%x>`, b) },
	"glued label":  func(b []byte) string { return fmt.Sprintf("EdidR1*%X\n", b) },
	"attribute":    func(b []byte) string { return fmt.Sprintf(`<monitor id="12" edid="%x"/>`, b) },
	"URL":          func(b []byte) string { return "?edid=" + each(b, "%%%02X", "") },
	"xxd -g4":      func(b []byte) string { return words(b, 4, false) },
	"xxd -e":       func(b []byte) string { return words(b, 4, true) },
	"xxd -g8":      func(b []byte) string { return words(b, 8, false) },
	"od -tx8":      func(b []byte) string { return words(b, 8, true) },
	"wrapped hex":  func(b []byte) string { return "My EDID:\n" + wrap(fmt.Sprintf("%x", b), 79, "") + "Be well\n" },
	"wrapped list": func(b []byte) string { return wrap("edid=["+each(b, "%d", ", ")+"]", 80, "") },
	"JSON object": func(b []byte) string {
		return "{" + strings.ReplaceAll(table(b, 1, func(at int, r []byte) string { return fmt.Sprintf(`"%d":%d,`, at, r[0]) }), "\n", "") + "}"
	},
	"signed": func(b []byte) string {
		var signed []string
		for _, v := range b {
			signed = append(signed, fmt.Sprint(int8(v)))
		}
		return "edid=[" + strings.Join(signed, ", ") + "], id=-1"
	},
	"Markdown": func(b []byte) string {
		return "| | 00 | 01 | 02 | 03 | 04 | 05 | 06 | 07 |\n|---|---|\n" +
			table(b, 8, func(at int, r []byte) string { return fmt.Sprintf("| **%02x** | %s |", at, each(r, "`%02x`", " | ")) })
	},
	"HTML lines": func(b []byte) string {
		return "<p>" + strings.ReplaceAll(prefixed("&nbsp;", "%x")(b), "\n", "<br>") + "</p>"
	},
	"HTML table": func(b []byte) string {
		return "<table>\n" + table(b, 16, func(_ int, r []byte) string { return "<tr>" + each(r, `<td width="20">%02X</td>`, "") + "</tr>" }) + "</table>"
	},
	"hex in JSON":    func(b []byte) string { return fmt.Sprintf(`{"log": %q}`, "EDID:\n"+prefixed("\t", "%x")(b)) },
	"base64, quoted": func(b []byte) string { return wrap(base64.StdEncoding.EncodeToString(b), 76, "> ") },
	"base64 in diff": func(b []byte) string { return wrap(base64.StdEncoding.EncodeToString(b), 50, "+") },
	"base64 in JSON": func(b []byte) string {
		return strings.ReplaceAll(fmt.Sprintf(`{"edid": %q}`, wrap(base64.StdEncoding.EncodeToString(b), 76, "")), "/", `\/`)
	},
	"base64 in plist": func(b []byte) string {
		return "<data>\n" + wrap(base64.StdEncoding.EncodeToString(b), 68, "\t") + "</data>"
	},
	"base64 for URLs": func(b []byte) string { return "edid=" + base64.RawURLEncoding.EncodeToString(b) + "\nThanks\n" },
}

func sum(b []byte) (total byte) {
	for _, v := range b {
		total += v
	}
	return total
}

func wrap(text string, width int, prefix string) string {
	return table([]byte(text), width, func(_ int, r []byte) string { return prefix + string(r) })
}

func inf(b []byte, rowSize int) string {
	return table(b, 128, func(at int, block []byte) string {
		rows := table(append([]byte{1}, block...), rowSize, func(_ int, r []byte) string { return each(r, "0x%02X", ",") + `,\` })
		return fmt.Sprintf(`HKR,EDID_OVERRIDE,"%d",%s`, at/128, strings.TrimSuffix(rows, ",\\\n"))
	})
}

func ruledBlocks(b []byte, corner, address string, step int) string {
	return table(b, 128, func(_ int, block []byte) string {
		return "EDID BYTES:\n" + corner + "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n    ------\n" +
			table(block, 16, func(at int, r []byte) string { return fmt.Sprintf(address+"% X", at/step, r) })
	})
}

// fields writes a line for each field of a base block.
func fields(b []byte, row func(n int, b []byte) string) (text string) {
	for len(b) > 0 {
		for n, size := range []int{8, 10, 2, 5, 10, 3, 16, 18, 18, 18, 18, 1, 1} {
			text += row(n, b[:size]) + "\n"
			b = b[size:]
		}
	}
	return text
}

func numbered(b []byte, rowSize int, address, format string) string {
	return table(b, rowSize, func(at int, r []byte) string { return fmt.Sprintf(address, at) + each(r, format, " ") })
}

func words(b []byte, size int, littleEndian bool) string {
	return table(b, 16, func(at int, r []byte) string {
		text := fmt.Sprintf("%08x:", at)
		for w := range slices.Chunk(slices.Clone(r), size) {
			if littleEndian {
				slices.Reverse(w)
			}
			text += fmt.Sprintf(" %x", w)
		}
		return text + "  " + characters(r)
	})
}

func pythonRepr(b []byte) (text string) {
	for _, v := range b {
		switch {
		case v == '\n':
			text += `\n`
		case v == '\\', v == '\'':
			text += `\` + string(v)
		case v >= ' ' && v <= '~':
			text += string(v)
		default:
			text += fmt.Sprintf(`\x%02x`, v)
		}
	}
	return text
}
