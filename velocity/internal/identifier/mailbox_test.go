package identifier

import (
	"slices"
	"strings"
	"testing"
)

func TestEverySpellingOfAMailboxGivesOneAddress(t *testing.T) {
	for want, spellings := range map[string][]string{
		"adaking@gmail.com":         {"Ada.King+x@googlemail.com", "ada.king@gmail.com.", "ａｄａｋｉｎｇ＠ｇｍａｉｌ．ｃｏｍ"},
		"ada-king@gmail.com":        nil,
		"adaking@proton.me":         {"ada.king@pm.me", "Ada_King+a.b@protonmail.com", "a-d-a.king@protonmail.ch"},
		"ada.king@icloud.com":       {"ada.king@me.com", "ada.king+x@MAC.com"},
		"ada@yandex.ru":             {"ada@ya.ru", "ada@yandex.com", "ada@yandex.kz"},
		"ada_king@fastmail.com":     {"hotels@ada-king.fastmail.com", "ada_king+hotels@fastmail.com"},
		"ada_king@fastmail.fm":      nil,
		"ada.king@mail.pm.me":       nil,
		"ada@xn--bcher-kva.example": {"ada@bücher.example", "ada@BU\u0308CHER.example", "ada@XN--BCHER-KVA.example", "ada@bücher。example"},
		"ada@xn--strae-oqa.example": {"ada@straße.example"},
		"zoé@example.com":           {"ZOE\u0301@example.com", "\u200e zoé@exam\u00adple.com\u200b", "\ufeffzoé@example.com"},
		"":                          {"n/a", "@example.com", "ada@", "ada@.", "._@pm.me", "\u200b@example.com"},
	} {
		for _, text := range append(spellings, want) {
			if got := Canonical(Email, text, ""); got != want {
				t.Errorf("%q is %q, want %q", text, got, want)
			}
		}
	}
}

func TestEarlierFormsHoldWhatWasStored(t *testing.T) {
	for written, stored := range map[string]string{
		"Ada.King+x@pm.me": "ada.king@pm.me", "ada.king@proton.me": "ada.king@protonmail.com", "a_da@pm.me": "ada@protonmail.ch",
		"ada@icloud.com": "ada@me.com", "x@ada.fastmail.com": "x@ada.fastmail.com", "ada\u200b@example.com": "ada\u200b@example.com",
	} {
		if forms := EarlierForms(Email, written, ""); !slices.Contains(forms, stored) {
			t.Errorf("%q is looked for as %q, and not as %q", written, forms, stored)
		}
	}
	if forms := EarlierForms(Email, "a.da+x@googlemail.com", ""); forms != nil {
		t.Errorf("an address whose form has not changed is looked for as %q", forms)
	}
}

// Reports store an address in its normal form, and lookups pass one on, so that form must give itself.
func FuzzNormalFormIsItsOwn(f *testing.F) {
	for _, seed := range []string{"A.b+c@pm.me", "x@ü.fastmail.com", "tel:555-0143;phone-context=+1-202", "+54 9 11 15 4555 0177", "\u202a+52 1 55 5555 0172"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		EarlierForms(Email, text, "")
		EarlierForms(Phone, text, "MX")
		if address := Canonical(Email, text, ""); !strings.ContainsAny(text, " \t\n\v\f\r") && isASCII(address) && Canonical(Email, address, "") != address {
			t.Errorf("%q is %q, and then %q", text, address, Canonical(Email, address, ""))
		}
		if number := PhoneNumber(text, "MX"); isValid(number) && Canonical(Phone, number, "US") != Canonical(Phone, text, "MX") {
			t.Errorf("%q is dialled %s, which is another line", text, number)
		}
	})
}
