package edid_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/language"

	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/edid/lsext"
)

func locales(list string) (tags []language.Tag) {
	for tag := range strings.FieldsSeq(list) {
		tags = append(tags, language.MustParse(tag))
	}
	return tags
}

func TestAppendixAOfLSExt(t *testing.T) {
	e := parse(t, example(t, "ls-ext-appendix-a"))
	for locale, manufacturer := range map[string]string{"ja-JP": "ディスプレイ株式会社", "en-US": "Displays, Inc."} {
		want := lsext.Strings{Manufacturer: manufacturer, Model: "FC1901", Serial: "0325-NC-PR-0"}
		if got := e.LocalizedStrings.Select(locales(locale), lsext.Veto{}); got != want {
			t.Errorf("%s: got %+v", locale, got)
		}
	}
	expectJSON(t, "tables", e.LocalizedStrings, `{"version": "1.0", "unicode_version": "3.2.0", "tables": [{"encoding": "utf-8"}, {"language": "jpn", "country": 392, "model": null}]}`)
	got := slices.DeleteFunc(codes(e), func(code string) bool { return !strings.HasPrefix(code, "ls-ext") })
	if want := []string{"ls-ext-table-size", "ls-ext-byte-order", "ls-ext-table-size"}; !slices.Equal(got, want) {
		t.Errorf("findings %v, want %v", got, want)
	}
}

func TestChoiceOfTable(t *testing.T) {
	localized := [][]byte{
		edidgen.LSExt(table{Language: "POR", Country: 620, Model: "pt-PT"}, table{Language: "POR", Country: 76, Model: "pt-BR"}, table{Language: "GER", Model: "de"}),
		edidgen.LSExt(table{Language: "CHI", Country: 156, Model: "zh-CN"}, table{Language: "ZHO", Country: 158, Model: "zh-TW"},
			table{Country: 124, Model: "CA"}, table{Language: "NOR", Model: "no"}, table{Language: "DUT", Country: 1056, Model: "NL"}),
	}
	withNeutral := parse(t, plain.EDID(append([][]byte{edidgen.LSExt(table{Manufacturer: "Maker", Model: "neutral"})}, localized...)...)).LocalizedStrings
	for list, want := range map[string]string{
		"pt-BR": "pt-BR", "pt-AO": "pt-PT", "pt": "pt-PT", "de-CA": "de", "fr-CA": "CA", "en-BR": "pt-BR", "fr-FR": "neutral", "": "neutral",
		"zh-Hant": "zh-TW", "zh": "zh-CN", "nb-NO": "no", "fy-NL": "NL", "fr-CA de pt": "de",
	} {
		if got := withNeutral.Select(locales(list), lsext.Veto{}); got != (lsext.Strings{Manufacturer: "Maker", Model: want}) {
			t.Errorf("%q: got %+v, want %s", list, got, want)
		}
	}
	without := parse(t, plain.EDID(localized...)).LocalizedStrings
	portugal, portuguese := []language.Region{language.MustParseRegion("PT")}, []language.Base{language.MustParseBase("pt")}
	for _, tt := range []struct {
		locale string
		veto   lsext.Veto
		want   string
	}{{"fr", lsext.Veto{}, "pt-PT"}, {"pt-PT", lsext.Veto{Countries: portugal}, "pt-BR"}, {"pt-BR", lsext.Veto{Languages: portuguese}, "de"}} {
		if got := without.Select(locales(tt.locale), tt.veto).Model; got != tt.want {
			t.Errorf("%s with %v: got %s, want %s", tt.locale, tt.veto, got, tt.want)
		}
	}
}

// roundTrip stores a model's name in a table, and decodes it.
func roundTrip(t *testing.T, header byte, e encoding.Encoding, languageCode, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return parse(t, plain.EDID(edidgen.LSExt(table{Encoding: header, Language: languageCode, Model: encoded}))).LocalizedStrings.Tables[0].Model
}

var (
	big16    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	little16 = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
)

func TestEncodings(t *testing.T) {
	const text = "Écran 画面 𠮷"
	withMark := []encoding.Encoding{
		unicode.UTF8BOM, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	}
	for header, unmarked := range []encoding.Encoding{unicode.UTF8, big16, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)} {
		for _, e := range append(withMark, unmarked) {
			if got := roundTrip(t, byte(header), e, "JPN", text); got != text {
				t.Errorf("%v under header %d: got %q", e, header, got)
			}
		}
	}
	if got := roundTrip(t, 2, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "", text); got != text {
		t.Errorf("little-endian UTF-32 without a mark: got %q", got)
	}
	if got := roundTrip(t, 0, unicode.UTF8, "", "\u202ea\x1b[2J\nb\u200d\x00"); got != "a[2J b\u200d" {
		t.Errorf("controls: got %q", got)
	}
}

func TestLittleEndianWithoutAMark(t *testing.T) {
	for text, languageCode := range map[string]string{"モニター": "JPN", "Studio": "JPN", "Bildschirm": "GER", "Монитор": "RUS", "삼성전자 모니터": "KOR", "FC1901": ""} {
		if got := roundTrip(t, 1, little16, languageCode, text); got != text {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

func TestMarkOnTheFirstStringOnly(t *testing.T) {
	const littleMaker, bigMaker = "\xff\xfe\x54\x80\xf3\x60", "\xfe\xff\x80\x54\x60\xf3"
	for _, tt := range []struct {
		name, maker, model, want string
		finding                  bool
	}{
		{name: "little-endian", maker: littleMaker, model: "\x3e\x66\x3a\x79\x68\x56", want: "显示器", finding: true},
		{name: "big-endian", maker: bigMaker, model: "\x66\x3e\x79\x3a\x56\x68", want: "显示器"},
		{name: "clearly big-endian after a little-endian mark", maker: littleMaker, model: "\x00F\x00C\x001\x009", want: "FC19"},
		{name: "no second string", maker: littleMaker},
	} {
		t.Run(tt.name, func(t *testing.T) {
			e := parse(t, plain.EDID(edidgen.LSExt(table{Encoding: 1, Language: "CHI", Country: 156, Manufacturer: tt.maker, Model: tt.model})))
			got := e.LocalizedStrings.Select(locales("zh"), lsext.Veto{})
			if want := (lsext.Strings{Manufacturer: "联想", Model: tt.want}); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
			if slices.Contains(codes(e), "ls-ext-byte-order") != tt.finding {
				t.Errorf("findings %v", codes(e))
			}
		})
	}
}

func TestBigEndianIsNeverFlipped(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 16))
	han, kana, hangul, ascii := [2]rune{0x4e00, 0x9fa5}, [2]rune{0x30a1, 0x30f6}, [2]rune{0xac00, 0xd7a3}, [2]rune{'!', '~'}
	for languageCode, ranges := range map[string][][2]rune{"JPN": {han, kana, ascii}, "CHI": {han, han, ascii}, "KOR": {hangul, han, ascii}, "": {han, kana, hangul}} {
		texts := []string{"一", "最一", "一刀", "㐀字体株式", "株式会社", "显示器", "戴尔", "㈱東芝", "모니터", "の"}
		for range 3000 {
			var text []rune
			for range 1 + random.IntN(6) {
				r := ranges[random.IntN(len(ranges))]
				text = append(text, r[0]+random.Int32N(r[1]-r[0]+1))
			}
			texts = append(texts, string(text))
		}
		for _, text := range texts {
			if got := roundTrip(t, 1, big16, languageCode, text); got != text {
				t.Errorf("%s: %q became %q", languageCode, text, got)
			}
		}
	}
}
