package identifier

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"
)

func TestShortCutGivesTheParsersNumber(t *testing.T) {
	rng, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 20_000 {
		text := fmt.Sprint("+", rng.IntN(1000), fmt.Sprintf("%015d", rng.Int64N(1e15))[:3+rng.IntN(12)])
		if isE164(text) {
			taken++
			if parsed, _ := readPhone(text, "US"); parsed != text {
				t.Fatalf("%s is %s", text, parsed)
			}
		}
	}
	if taken < 5000 {
		t.Errorf("only %d numbers took the short cut", taken)
	}
}

func TestEverySpellingOfAPhoneGivesOneLine(t *testing.T) {
	lines := map[string]bool{}
	for _, tc := range []struct {
		region, dial string
		spellings    []string
	}{
		{"US", "+12025550143", []string{
			"tel:+1-202-555-0143", "TEL:%2B1%20202%20555%200143", "tel:+12025550143;ext=12", "tel:555-0143;phone-context=+1-202",
			"tel:2025550143;phone-context=example.com", "tel://+12025550143", "Tel: (202) 555-0143", "＋１（２０２）５５５ー０１４３",
			"☎️ +1 202·555·0143", "+1\t202\u2212555\u20120143 x7", "+١ ٢٠٢ ٥٥٥ ٠١٤٣", "\u202a202 555 0143\u202c", "➕1 202 555 0143",
		}},
		{"MX", "+528155550171", []string{
			"+52 1 81 5555 0171", "+5218155550171", "5218155550171", "0052 1 81 5555 0171", "81 5555 0171", "044 81 5555 0171",
			"045 81 5555 0171", "01 81 5555 0171", "+52 044 81 5555 0171",
		}},
		{"MX", "+525555550172", []string{"1 55 5555 0172"}},
		{"MX", "+14155550173", []string{"14155550173"}}, // Mexico has an area 415 too.
		{"US", "+523355550174", []string{"5213355550174", "011 52 1 33 5555 0174"}},
		{"BR", "+5541996550175", []string{
			"+55 41 9655-0175", "+554196550175", "554196550175", "(41) 9655-0175", "041 9 9655-0175", "0 21 41 9655-0175", "+55 041 9655 0175",
		}},
		{"BR", "+554136550175", []string{"(41) 3655-0175"}},
		{"BR", "+5541936550175", []string{"(41) 93655-0175"}},
		{"AR", "+5493514550176", []string{
			"+54 9 351 455-0176", "0351 15 455-0176", "351 15 455 0176", "+54 351 15 455 0176", "+54 9 351 15 455 0176", "+54 9 0351 455 0176",
			"5493514550176", "9 351 455 0176",
		}},
	} {
		line := Canonical(Phone, tc.dial, tc.region)
		if lines[line] {
			t.Errorf("%s is taken for another number", tc.dial)
		}
		lines[line] = true
		for _, text := range tc.spellings {
			if dial, got := PhoneNumber(text, tc.region), Canonical(Phone, text, tc.region); dial != tc.dial || got != line {
				t.Errorf("%q in %s is dialled %s and links as %s, want %s and %s", text, tc.region, dial, got, tc.dial, line)
			}
		}
	}
}

// Each of these pairs is valid both ways, so the number to dial stays as written.
func TestMobileDigitLinksWithoutChangingAValidNumber(t *testing.T) {
	for _, pair := range [][2]string{{"+5491145550177", "+541145550177"}, {"+5511975550178", "+551175550178"}} {
		if a, b := Canonical(Phone, pair[0], "US"), Canonical(Phone, pair[1], "US"); a != b {
			t.Errorf("%v link as %s and %s", pair, a, b)
		}
		for _, number := range pair {
			if got := PhoneNumber(number, "US"); got != number {
				t.Errorf("%s is dialled %s", number, got)
			}
			if earlier := append(EarlierForms(Phone, number, "US"), Canonical(Phone, number, "US")); !slices.Contains(earlier, pair[0]) || !slices.Contains(earlier, pair[1]) {
				t.Errorf("%s is looked for as %v", number, earlier)
			}
		}
	}
}

func TestNoSeparatorOrScriptOfDigitsChangesAPhone(t *testing.T) {
	const want = "+442079460958"
	for r := rune(0); r <= unicode.MaxRune; r++ {
		var text string
		switch {
		case unicode.In(r, unicode.Cf, unicode.Z, unicode.Pd, unicode.Variation_Selector):
			text = strings.ReplaceAll("_+44_20_7946_0958_", "_", string(r))
		case unicode.IsDigit(r) && !unicode.IsDigit(r-1):
			text = "+" + strings.Map(func(digit rune) rune { return r + digit - '0' }, want[1:])
		default:
			continue
		}
		if got := Canonical(Phone, text, "US"); got != want {
			t.Errorf("with %U it is %q", r, got)
		}
	}
}
