package rdap

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"latchkey/internal/lookup/provider"
)

func TestNameIsTheRegisteredDomain(t *testing.T) {
	for text, want := range map[string]Name{
		"example.com": "example.com", "WWW.Mail.Example.COM.": "example.com", "shop.example.co.uk": "example.co.uk",
		"www.bücher.example": "xn--bcher-kva.example", "XN--BCHER-KVA.example": "xn--bcher-kva.example", "пример。рф": "xn--e1afmkfd.xn--p1ai",
		"straße.de": "xn--strae-oqa.de", "ada.github.io": "github.io", "github.io": "github.io", "a.b.compute.amazonaws.com": "amazonaws.com",
		"": "", "com": "", "co.uk": "", "localhost": "", "192.0.2.1": "", "a..com": "", ".com": "", "-a.com": "", "a b.com": "", "a.com/../help": "",
		"https://example.com": "", "ada@example.com": "", "a.com?x": "", strings.Repeat("a", 64) + ".com": "", strings.Repeat("a.", 130) + "com": "",
	} {
		if got, err := ParseName(text); got != want || (err == nil) != (want != "") {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzParseName(f *testing.F) {
	f.Add("www.bücher.co.uk")
	f.Fuzz(func(t *testing.T, text string) {
		name, err := ParseName(text)
		if again, _ := ParseName(string(name)); err == nil && (again != name || url.PathEscape(string(name)) != string(name)) {
			t.Errorf("%q is %q and then %q", text, name, again)
		}
	})
}

// holding is an answer whose registrant has some jCard properties.
func holding(properties, more string) string {
	return `{"objectClassName": "domain", "entities": [{"roles": ["technical", "registrant"], "vcardArray": ["vcard", [` + properties + `]]}]` + more + `}`
}

func recordOf(answers ...string) (*Record, error) {
	record := newRecord("a.test")
	for _, answer := range answers {
		d, err := readDomain(provider.Reply{Status: http.StatusOK, Body: []byte(answer)}, "a.test")
		if err != nil {
			return nil, err
		}
		record.add(d, &url.URL{})
	}
	return record, nil
}

func TestOnlyWhatIsPublishedOfARegistrantIsData(t *testing.T) {
	const company, hidden = `["org", {}, "text", "Acme"]`, `["org", {}, "text", "REDACTED FOR PRIVACY"], ["adr", {"cc": "US"}, "text", []]`
	for name, c := range map[string]struct {
		answers []string
		want    string // the registrant, what is redacted, and the privacy service
	}{
		"structured values": {
			[]string{holding(`["fn", {}, "text", "Ada King"], ["org", {}, "text", ["Acme", "Sales"]],
			["tel", {"type": "fax"}, "uri", "tel:+1.1"], ["tel", {"type": ["work", "voice"]}, "uri", "tel:+1.2"],
			["adr", {"pref": 1}, "text", ["", "Suite 4", ["1 Main St", "Floor 2"], "Quebec", "QC", "G1V", "Canada"]]`, "")},
			`[{"name":"Ada King","organization":"Acme","phone":"+1.2","address":{"street":"Suite 4, 1 Main St, Floor 2","city":"Quebec","state":"QC","postal_code":"G1V","country":"Canada"}},[],""]`,
		},
		"an organisation's card": {
			[]string{holding(`["kind", {}, "text", "org"], ["fn", {}, "text", "Privacy International"],
			["adr", {"label": "1 Main St\nLeeds\n\n", "cc": "GB"}, "text", null]`, "")},
			`[{"organization":"Privacy International","address":{"street":"1 Main St, Leeds","country":"GB"}},[],""]`,
		},
		"phrases in place of values": {[]string{holding(`["fn", {}, "text", "REDACTED FOR PRIVACY"], ["org", {}, "text", "Not Disclosed"],
			["email", {}, "text", "Please query the RDDS service of the Registrar of Record"]`, "")}, `[null,["email","name","organization"],""]`},
		"declared redactions": {
			[]string{holding(`["fn", {}, "text", ""], ["email", {}, "text", "x81@forward.test"], `+company,
				`, "redacted": [{"name": {"type": "Registrant Name"}}, {"name": {"description": "Registrant Email"}}, {"name": {"type": "Tech Phone"}}]`)},
			`[{"organization":"Acme"},["email","name"],""]`,
		},
		"a privacy service": {
			[]string{holding(`["org", {}, "text", "Domains By Proxy, LLC"], ["tel", {}, "uri", "tel:+1.2"]`, "")},
			`[null,[],"Domains By Proxy, LLC"]`,
		},
		"members of the wrong type":  {[]string{holding(`7, [], ["fn"], ["fn", [], 1, {}], `+company, `, "status": "active", "links": 1`)}, `[{"organization":"Acme"},[],""]`},
		"only the registrar tells":   {[]string{holding(hidden, ""), holding(company, "")}, `[{"organization":"Acme"},[],""]`},
		"only the registry tells":    {[]string{holding(company, ""), holding(hidden, "")}, `[{"organization":"Acme"},[],""]`},
		"the registrar says nothing": {[]string{holding(`["fn", {}, "text", "Redacted"]`, ""), holding("", "")}, `[null,["name"],""]`},
	} {
		record, err := recordOf(c.answers...)
		if err != nil {
			t.Fatal(name, err)
		}
		if got, _ := json.Marshal([]any{record.Registrant, record.Redacted, record.PrivacyService}); string(got) != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestAnswerThatIsNotAboutTheDomainIsAFailure(t *testing.T) {
	for _, answer := range []string{`{}`, `[]`, `null`, `{"errorCode": 500}`, `{"objectClassName": "domain", "ldhName": "b.test"}`, `{"objectClassName": "domain"`} {
		if record, err := recordOf(answer); err == nil {
			t.Errorf("%s gave %+v", answer, record)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add(holding(`["adr", {"cc": "US"}, "text", ["", [], "x"]]`, `, "events": [{"eventAction": "registration", "eventDate": "9999-12-31T23:00:00-12:00"}]`))
	f.Fuzz(func(t *testing.T, answer string) {
		record, _ := recordOf(answer, answer)
		if _, err := json.Marshal(record); err != nil {
			t.Error(err)
		}
	})
}
