package names

import (
	"bufio"
	"bytes"
	"os"
	"strings"
	"sync"
	"unicode"
)

// Vendors looks up PNP IDs in the system's lists. It keeps only the answers,
// not the lists, and is safe for concurrent use.
type Vendors struct {
	files []string
	known sync.Map
}

// SystemVendors uses hwdata's list, or else udev's.
func SystemVendors() *Vendors {
	return NewVendors("/usr/share/hwdata/pnp.ids", "/usr/share/misc/pnp.ids",
		"/usr/lib/udev/hwdb.d/20-acpi-vendor.hwdb", "/lib/udev/hwdb.d/20-acpi-vendor.hwdb")
}

// NewVendors uses the first of the files that has an ID.
func NewVendors(files ...string) *Vendors {
	return &Vendors{files: files}
}

// name returns the registered name, or "". A nil Vendors knows none.
func (v *Vendors) name(id string) string {
	if v == nil {
		return ""
	}
	if name, ok := v.known.Load(id); ok {
		return name.(string)
	}
	name := ""
	for _, file := range v.files {
		if name == "" {
			name = search(file, id)
		}
	}
	v.known.Store(id, name)
	return name
}

// search reads either form: "DEL<tab>Dell Inc.", or "acpi:DEL*:" with the name on the next line.
func search(path, id string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	listed, matched := []byte(id+"\t"), []byte("acpi:"+id+"*:")
	for lines := bufio.NewScanner(file); lines.Scan(); {
		name, found := bytes.CutPrefix(lines.Bytes(), listed)
		if bytes.Equal(lines.Bytes(), matched) && lines.Scan() {
			_, name, found = bytes.Cut(lines.Bytes(), []byte("="))
		}
		if found && !bytes.HasPrefix(name, []byte("DO NOT USE")) {
			return strings.Join(strings.FieldsFunc(string(name), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
		}
	}
	return ""
}

// brands are the names on the bezel, where the registered one is an older or a
// parent company's, or the ID was registered to somebody else.
var brands = map[string]string{
	"ACI": "ASUS", "AUS": "ASUS", "ACR": "Acer", "AOC": "AOC", "AUO": "AUO", "BNQ": "BenQ", "BOE": "BOE", "CMN": "Innolux", "CMO": "Chi Mei",
	"CSO": "CSOT", "CSW": "CSOT", "ENC": "EIZO", "FUS": "Fujitsu", "GBT": "Gigabyte", "GSM": "LG", "HKC": "HKC", "HPN": "HP", "HWP": "HP",
	"IVM": "iiyama", "LEN": "Lenovo", "LGD": "LG Display", "LPL": "LG Philips", "MED": "Medion", "MEI": "Panasonic", "MSI": "MSI", "PHL": "Philips",
	"SAM": "Samsung", "SDC": "Samsung Display", "SEC": "Samsung", "SNY": "Sony", "TSB": "Toshiba", "VIZ": "Vizio", "XMI": "Xiaomi",
}

// companyWords end the part of a company's name that people use.
var companyWords = strings.Fields(`ag america bv co communications company computer computers corp corporation electric electronic
	electronics gmbh group inc incorporated industrial industries international kg limited llc ltd sa systems technologies technology`)

// brand shortens "Dell Inc." to "Dell".
func brand(company string) string {
	words := strings.Fields(strings.ReplaceAll(company, ",", " "))
	for i := 1; i < len(words); i++ {
		for _, end := range companyWords {
			if strings.EqualFold(strings.ReplaceAll(words[i], ".", ""), end) || words[i][0] == '(' {
				return strings.TrimSuffix(strings.Join(words[:i], " "), " &")
			}
		}
	}
	return company
}
