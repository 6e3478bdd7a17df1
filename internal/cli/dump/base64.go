package dump

import (
	"encoding/base64"
	"strings"
)

// base64Header is how base64 spells the header, up to its last whole digit.
const base64Header = "AP///////w"

// toStandardBase64 undoes what JSON and URLs do to the digits.
var toStandardBase64 = strings.NewReplacer(`\/`, "/", "_", "/", "-", "+", "%2F", "/", "%2f", "/", "%2B", "+", "%2b", "+", "%3D", "=", "%3d", "=")

// startsBase64 reports whether text starts with the header in base64.
func startsBase64(text string) bool {
	const longest = 3 * len(base64Header)
	if len(text) < len(base64Header) || !strings.HasPrefix(text, "AP") || !strings.ContainsAny(text[2:3], `/\_%`) {
		return false
	}
	return strings.HasPrefix(toStandardBase64.Replace(text[:min(len(text), longest)]), base64Header)
}

// base64Readings reads base64 from its header at an offset, on a line that
// starts at another.
func base64Readings(text string, lineStart, start int, b *budget) (readings []reading) {
	leadIn := text[lineStart:start]
	quoting := leadIn[:len(leadIn)-len(strings.TrimLeft(leadIn, quoteMarks+"-"))]
	for _, rule := range []pieceRule{longestPiece, everyPiece} {
		d := base64Reader{text: text, quoting: quoting, rule: rule, at: start}
		readings = append(readings, d.read())
		b.spend(d.at - start)
	}
	return readings
}

// pieceRule says which runs of base64 digits on a line are data.
type pieceRule int

const (
	// longestPiece leaves out quotes, labels and line numbers.
	longestPiece pieceRule = iota
	// everyPiece is for lines that were joined by blanks, or digits in groups.
	everyPiece
)

type base64Reader struct {
	text string
	// quoting is the marks before the first line. Some are base64 digits too.
	quoting string
	rule    pieceRule
	at      int
}

func (d *base64Reader) read() reading {
	r := reading{regular: true, plain: true}
	var pending string // the digits that do not make three bytes yet
	var sizes []int
	mayHaveEnded := false
	for piece := d.piece(); piece != "" && len(r.data) < maxSurplus; piece = d.nextPiece() {
		if len(sizes) > 0 && startsBase64(piece) || mayHaveEnded && len(piece) < longWord {
			break // the next monitor, or prose
		}
		digits, _, padded := strings.Cut(toStandardBase64.Replace(piece), "=")
		mayHaveEnded = padded || len(sizes) > 0 && len(digits) < sizes[len(sizes)-1]
		sizes = append(sizes, len(digits))
		pending += digits
		usable := len(pending)
		if !padded {
			usable -= usable % 4
		}
		r.data, _ = base64.RawStdEncoding.AppendDecode(r.data, []byte(pending[:usable])) // what precedes a stray digit is kept
		pending = pending[usable:]
		r.end = d.at
		size := len(r.data) + len(pending)*3/4
		if size >= declaredSize(r.data) && (mayHaveEnded || size%blockSize == 0) {
			break
		}
	}
	r.data, _ = base64.RawStdEncoding.AppendDecode(r.data, []byte(pending))
	for i := 2; i < len(sizes)-1; i++ {
		r.regular = r.regular && sizes[i] == sizes[1]
	}
	return r
}

// piece reads the digits and the padding at the reader's position.
func (d *base64Reader) piece() string {
	start := d.at
	for d.at < len(d.text) && d.at-start < maxWord && d.atDigit() {
		d.at++
	}
	for d.at > start && d.at < len(d.text) && d.text[d.at] == '=' {
		d.at++
	}
	return d.text[start:d.at]
}

func (d *base64Reader) atDigit() bool {
	c := d.text[d.at]
	return isWordByte(c) || strings.IndexByte("+/-_%", c) >= 0 || strings.HasPrefix(d.text[d.at:], `\/`)
}

// nextPiece returns the piece that continues the data, or "".
func (d *base64Reader) nextPiece() string {
	const maxDistance = 1024
	limit := min(d.at+maxDistance, len(d.text))
	longest := ""
	longestEnd := 0
	onNewLine := false
	for d.at < limit && (d.text[d.at] != '\n' || longest == "") {
		if d.text[d.at] == '\n' {
			onNewLine = true
			d.at = len(d.text) - len(strings.TrimPrefix(d.text[d.at+1:], d.quoting))
			continue
		}
		piece := d.piece()
		switch {
		case piece == "":
			d.at++
		case d.rule == everyPiece && piece != "+":
			return piece
		case onNewLine && len(piece) >= len(longest):
			longest = piece
			longestEnd = d.at
		}
	}
	if longest != "" {
		d.at = longestEnd
	}
	return longest
}
