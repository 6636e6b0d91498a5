package contact

import (
	"net/mail"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/agnivade/levenshtein"
	"pgregory.net/rapid"

	"latchkey/internal/test/testenv"
)

func TestWellFormedAddressesGiveTheirDomainInASCII(t *testing.T) {
	for address, domain := range map[string]string{
		" Ada.King+trip@Example.COM ": "example.com", "o'brien@a-b.co.uk": "a-b.co.uk", `"ada king"@example.org`: "example.org",
		`"a@b"@example.org`: "example.org", "jörg@BÜCHER.de": "xn--bcher-kva.de", "a@xn--bcher-kva.de": "xn--bcher-kva.de",
		"用户@例子.中国": "xn--fsqu00a.xn--fiqs8s", "a@straße.de": "xn--strae-oqa.de", "a@me.github.io": "me.github.io",
		"1@163.com": "163.com", "a@mail.example": "mail.example", "a@firm.co.za": "firm.co.za", strings.Repeat("a", 64) + "@b.travel": "b.travel",
	} {
		if e := ParseEmail(address); e.Fault != nil || e.Domain != domain || e.Suggestion != "" {
			t.Errorf("%s: %+v", address, e)
		}
	}
}

func TestMalformedAddressesSayWhy(t *testing.T) {
	for fault, addresses := range map[string][]string{
		"no @":           {"", "ada", "n/a"},
		"nothing before": {"@example.com"},
		"a space or a":   {"a b@example.com", "a@b@example.com", "Ada <a@example.com>", "a,b@example.com", "a\u200b@example.com", "a\xff@example.com", "a\nb@example.com"},
		"misplaced dot":  {".a@example.com", "a.@example.com", "a..b@example.com"},
		"wrongly quoted": {`"@example.com`, `"a"b"@example.com`},
		"64 bytes":       {strings.Repeat("a", 65) + "@example.com"},
		"254 bytes":      {"abc@" + strings.Repeat("a.", 124) + "com", strings.Repeat("a", 2000)},
		"no domain name": {"a@", "a@localhost", "a@-a.com", "a@a..com", "a@a_b.com", "a@[192.0.2.1]", "a@example.com.", "a@xn--0.com", "a@" + strings.Repeat("a", 64) + ".com"},
		"top-level":      {"a@example.invalid", "a@192.0.2.1", "a@example.con"},
	} {
		for _, address := range addresses {
			if e := ParseEmail(address); e.Fault == nil || !strings.Contains(e.Fault.Error(), fault) {
				t.Errorf("%.80q: %v, want %s", address, e.Fault, fault)
			}
		}
	}
}

func TestARoleIsTheWholeNameLessItsTag(t *testing.T) {
	for local, want := range map[string]bool{"INFO": true, "sales+eu": true, "no-reply": true, "information.ada": false, "salesa": false} {
		if ParseEmail(local+"@example.com").Role != want {
			t.Errorf("%s: want %v", local, want)
		}
	}
}

func TestASlipGetsItsSuggestion(t *testing.T) {
	for meant, typed := range map[string]string{
		"gmail.com":   "gmial.com gamil.com gmai.com gmaill.com gnail.com gmal.com fmail.com gmeil.com gmail.co gmail.con gmail.cmo gmail.comm gmail.de gmail.co.uk gmial.con gmailcom gmail,com gmail..com gmail.com. gmail GMIAL.COM",
		"hotmail.com": "hotmial.com hotmal.com homail.com otmail.com hotmail.cm hotnail.com", "hotmail.co.uk": "hotmial.co.uk",
		"yahoo.com": "yaho.com yahooo.com yhaoo.com yahoo.vom", "yahoo.fr": "yaoo.fr", "outlook.com": "outlok.com outloook.com",
		"icloud.com": "iclod.com icoud.com", "comcast.net": "comcat.net comcast.nte", "aol.com": "aol.co", "t-online.de": "tonline.de",
		"example.com": "example.con example,com", "gmx.net": "gmx.nte",
	} {
		for domain := range strings.FieldsSeq(typed) {
			if got := ParseEmail("Ada@" + domain).Suggestion; got != "Ada@"+meant {
				t.Errorf("%s: got %q, want %s", domain, got, meant)
			}
		}
	}
}

func TestRealProvidersAreNoTypos(t *testing.T) {
	for domain := range strings.FieldsSeq(`gmx.de gmx.net gmx.at gmx.com mail.com email.com ymail.com mail.ru mail.de email.cz web.de me.com
		mac.com aim.com aol.de aol.co.uk live.nl live.ca live.cn love.com msn.cn hotmail.ca hotmail.co.jp hotmail.com.br outlook.cl outlook.com.au
		yahoo.ca yahoo.cn yahoo.co.in yahoo.com.co yandex.ua yandex.com proton.me protonmail.ch online.de online.no cloud.com verizon.com comcast.com
		laposte.fr poste.it wanadoo.es orange.fr qq.com zmail.com imail.com kmail.com xmail.net fastmail.fm startup.co wahoo.com horizon.net gmail.com`) {
		if e := ParseEmail("ada@" + domain); e.Suggestion != "" || e.Fault != nil {
			t.Errorf("%s: %+v", domain, e)
		}
	}
}

// OFAC's remarks give the addresses and sites of people and firms in many countries.
func TestFewDomainsInTheWildAreTakenForTypos(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "reference/sdn.csv"))
	if err != nil {
		t.Fatal(err)
	}
	domains, alarms := map[string]bool{}, []string{}
	for _, m := range regexp.MustCompile(`(?:@|www\.)((?:[a-z0-9-]+\.)+[a-z]+)`).FindAllStringSubmatch(strings.ToLower(string(text)), -1) {
		if !domains[m[1]] && ParseEmail("a@"+m[1]).Suggestion != "" {
			alarms = append(alarms, m[1])
		}
		domains[m[1]] = true
	}
	if t.Logf("%d of %d: %v", len(alarms), len(domains), alarms); len(domains) < 300 || len(alarms) > len(domains)/100 {
		t.Fail()
	}
}

func TestOneEditIsALevenshteinStepOrASwap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word := rapid.StringOfN(rapid.SampledFrom([]rune("ab")), 0, 4, -1)
		a, b := word.Draw(t, "a"), word.Draw(t, "b")
		want := levenshtein.ComputeDistance(a, b) == 1
		for i := 1; i < len(a); i++ {
			want = want || a != b && a[:i-1]+a[i:i+1]+a[i-1:i]+a[i+1:] == b
		}
		if isOneEdit(a, b) != want {
			t.Errorf("want %v", want)
		}
	})
}

func FuzzWhatIsWellFormedIsSoToNetMail(f *testing.F) {
	for _, seed := range []string{"ada@gmial.con", `"a b"@bücher.de`, "a+b@xn--bcher-kva.de", "a@gmail,com"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e := ParseEmail(text)
		if e.Fault == nil {
			if _, err := mail.ParseAddress(text[:strings.LastIndexByte(text, '@')+1] + e.Domain); err != nil && text == strings.TrimSpace(text) {
				t.Errorf("%q: %v", text, err)
			}
		}
		if again := ParseEmail(e.Suggestion); e.Suggestion != "" && again.Domain == "" {
			t.Errorf("%q gets the suggestion %q: %v", text, e.Suggestion, again.Fault)
		}
	})
}

func BenchmarkEmail(b *testing.B) {
	for b.Loop() {
		ParseEmail("ada.lovelace@analytical-engines.co.uk")
	}
}
