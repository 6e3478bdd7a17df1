package edid

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/edidd/edidd/pkg/edid/internal/field"
)

// Redact returns the declared blocks of an EDID with its serial numbers and
// container IDs replaced: in their own fields, in copies of those among bytes
// that are not decoded, and wherever else their values stand. A checksum stays
// right if it was right, and wrong if it was wrong. A serial number that stands
// only in free text or in a vendor's own data cannot be told.
func Redact(data []byte) ([]byte, error) {
	p := new(parser)
	if err := p.parse(data, true); err != nil {
		return nil, err
	}
	p.hideStrayFields(data)
	if p.LocalizedStrings != nil {
		for _, table := range p.LocalizedStrings.Tables {
			p.Hidden = append(p.Hidden, []byte(table.Serial))
		}
	}
	p.hideEchoes(data)

	for _, section := range p.Checksummed {
		keepSum(section, data[p.Position(section):])
	}
	for at := 0; !isDisplayID(data) && at < len(p.Raw); at += blockSize {
		keepSum(p.Raw[at:at+blockSize], data[at:])
	}
	return p.Raw, nil
}

// keepSum gives a changed part the sum that it had.
func keepSum(part, original []byte) {
	part[len(part)-1] += field.Sum(original[:len(part)]) - field.Sum(part)
}

// hideStrayFields finds serial numbers by what precedes them. Memory that wraps
// around repeats the base block, and a descriptor can follow an empty slot.
func (p *parser) hideStrayFields(original []byte) {
	const serialAt, textAt, textSize = 12, 5, 13
	for at := 1; at < len(p.Raw); at++ {
		rest := p.Raw[at:]
		switch {
		case bytes.HasPrefix(original[at:], []byte(header)) && len(rest) >= serialAt+4:
			p.HideNumber(rest[serialAt:][:4])
		case bytes.HasPrefix(original[at:], []byte{0, 0, 0, descriptorSerial, 0}) && len(rest) > textAt && isPrintable(rest[textAt]):
			p.HideText(rest[textAt:min(textAt+textSize, len(rest))])
		}
	}
}

func isPrintable(c byte) bool {
	return c >= ' ' && c <= '~'
}

// The shortest serial number that is looked for as text, and the shortest part of one.
const minEcho, minPart = 5, 8

// hideEchoes replaces the values that have been hidden, wherever else they stand.
func (p *parser) hideEchoes(original []byte) {
	// A part of a serial number is not looked for in the base block's texts, where it may be the model's name.
	texts, parts := map[string]byte{}, map[string]byte{}
	for _, value := range p.Hidden {
		isText := !slices.ContainsFunc(value, func(c byte) bool { return !isPrintable(c) })
		switch {
		case !isTelling(value), isCounting(value):
		case len(value) == 4:
			number := binary.LittleEndian.Uint32(value)
			parts[string(value)] = fillerFor(isText)
			parts[string(binary.BigEndian.AppendUint32(nil, number))] = fillerFor(isText)
			for _, format := range []string{"%d", "%08X", "%08x"} {
				texts[fmt.Sprintf(format, number)] = '0'
			}
		case !isText:
			parts[string(value)] = 1
		case len(value) >= minEcho:
			texts[string(value)] = '0'
			for at := 0; at+minPart <= len(value); at++ {
				parts[string(value[at:at+minPart])] = '0'
			}
		}
	}
	p.replace(p.Raw, original, texts)
	if isDisplayID(original) {
		p.replace(p.Raw, original, parts)
		return
	}
	p.replace(p.Raw[blockSize:], original, parts)
	for at := firstDescriptor; at < blockSize-field.DescriptorSize; at += field.DescriptorSize {
		if b := p.Raw[at : at+field.DescriptorSize]; !field.IsDetailed(b) && b[3] < descriptorDummy {
			p.replace(b, original, parts)
		}
	}
}

// fillerFor keeps text printable.
func fillerFor(isText bool) byte {
	if isText {
		return '0'
	}
	return 1
}

// isTelling is false for filler, which would be found all over an EDID.
func isTelling(value []byte) bool {
	kinds := map[byte]bool{}
	for _, c := range value {
		kinds[c] = true
	}
	delete(kinds, 0)
	return len(kinds) >= 3 || len(kinds) == 2 && len(value) >= minPart
}

// isCounting is true of the placeholders that are also a usual run of video codes.
func isCounting(value []byte) bool {
	return string(value) == "\x01\x02\x03\x04" || string(value) == "\x04\x03\x02\x01"
}

// replace fills each place in a part of the data that had one of the values, with that value's byte.
func (p *parser) replace(part, original []byte, fillers map[string]byte) {
	original = original[p.Position(part):]
	lengths := map[int]bool{}
	for value := range fillers {
		lengths[len(value)] = true
	}
	for _, length := range slices.Sorted(maps.Keys(lengths)) {
		for at := 0; at+length <= len(part); at++ {
			filler, found := fillers[string(original[at:at+length])]
			for i := at; found && i < at+length; i++ {
				if part[i] == original[i] && original[i] != ' ' { // else it has been replaced already
					part[i] = filler
				}
			}
		}
	}
}
