package e2e

import (
	"net/http"
	"strings"
	"testing"
)

func TestNoProviderIsCalledUnlessItIsOn(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	p := s.newProviders()
	c := s.serve().operator()
	for route, setting := range map[string]string{
		"GET /lookup/whois/example.com": "--providers rdap", "GET /lookup/company/example.com": "--providers rdap",
		"GET /lookup/breaches/ada@example.com": "--providers hibp and --hibp-key", "GET /lookup/address/1%20Main%20St": "--providers nominatim",
		"POST /lookup/social": "--providers gravatar", "POST /adverse-media": "--providers gdelt", "GET /adverse-media/abc": "--providers gdelt",
		"POST /listings/loft/superhog": "SuperHog publishes no protocol",
	} {
		c.refused(route, `{"email": "ada@example.com", "name": "Ada King"}`, http.StatusNotImplemented, setting)
	}
	c.stop()

	c = s.serve(allProviders).operator()
	c.book("R", "ada@example.com")
	c.decline("R", 1)
	c.do("POST /fraud/analyze", `{"email": "ada@example.com"}`)
	if n := p.calls.Load(); n != 0 {
		t.Errorf("providers were called %d times", n)
	}
	for flag, want := range map[string]string{
		"--providers=superhog": "--providers takes rdap", "--hibp-key=": "needs --hibp-key", "--hibp-url=ftp://x": "--hibp-url must be",
		"--provider-limits=hibp=fast": "such as 50/1m", "--provider-limits=rdap=1/1s": "not among --providers",
	} {
		if _, said := s.run(2, "serve", "--providers=hibp", flag); !strings.Contains(said, want) {
			t.Errorf("%s: %s", flag, said)
		}
	}
}

func TestProviders(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		p := s.newProviders()
		c := s.serve(allProviders, "--provider-limits=gdelt=100/1s,gravatar=2/1h", "--provider-timeout=3s").operator()
		c.do("GET /lookup/whois/WWW.Example.com", "", "#=1", "0.domain=example.com", "0.created_at=1995-08-14T04:00:00Z", "0.registrar.name=Names Ltd",
			"0.registrant.organization=Example Inc.", "0.redacted=[name]", "0.nameservers=[ns1.example.com]")
		before := p.calls.Load()
		if c.do("GET /lookup/company/example.com", "", "0.name=Example Inc.", "0.address.country=US"); p.calls.Load() != before {
			t.Error("the same record was asked for again")
		}
		c.do("GET /lookup/whois/unregistered.com", "", "#=0")
		c.do("GET /lookup/whois/example.net", "", "0.incomplete=the registrar's record could not be read: RDAP: it answered 500 Internal Server Error")
		c.refused("GET /lookup/company/example.net", "", http.StatusBadGateway, "it answered 500")
		c.refused("GET /lookup/whois/example.de", "", http.StatusNotImplemented, "no server for .de")
		c.refused("GET /lookup/whois/localhost", "", http.StatusBadRequest, "domain: ")

		c.do("GET /lookup/address/123%20Main%20St%2C%20Apt%201%2F2", "", "street=123 Main Street", "city=Mountain View", "state=CA", "country_code=US",
			"zipcode=94043", "timezone=America/Los_Angeles", "geo.latitude=37.39", "precision=house")
		c.refused("GET /lookup/address/9+Nowhere+Lane", "", http.StatusNotFound, "though it may exist")

		c.do("POST /lookup/social", `{"email": " Ada@Example.com", "phoneNumber": "+14155552671"}`, "email.found=true", "email.accounts.#=1",
			"email.accounts.0.service=github", "email.profile.profile_url=", "phoneNumber.checked=false")
		c.do("POST /lookup/social", `{"email": "bo@example.com"}`, "email.found=false")
		c.refused("POST /lookup/social", `{"email": "cy@example.com"}`, http.StatusTooManyRequests, "rate limit is reached")
		c.refused("POST /lookup/social", `{"phoneNumber": "+14155552671"}`, http.StatusNotImplemented, "phone number")

		c.do("GET /lookup/breaches/Ada%2Binn%40example.com", "", "#=2", "0.name=New", "1.data_classes=[Passwords]", "1.source.license=CC BY 4.0")
		c.do("GET /lookup/breaches/bo@example.com", "", "#=0")
		c.refused("GET /lookup/breaches/..%2Fbreaches", "", http.StatusBadRequest, "email: must be")
		c.refused("GET /lookup/breaches/slow@example.com", "", http.StatusBadGateway, "no answer in time")
		c.refused("GET /lookup/breaches/busy@example.com", "", http.StatusTooManyRequests, "asked for a pause")
		c.refused("GET /lookup/breaches/cy@example.com", "", http.StatusTooManyRequests, "try again later")

		report := func(body string) string {
			return "/adverse-media/" + c.do("POST /adverse-media", body, "status=PENDING").at("id")
		}
		found := report(`{"first_name": "Quentin", "last_name": "Zabrowski", "email": "qz@example.com"}`)
		c.eventually(found, "status=FINISHED", "riskCategories=[fraud]", "findings.0.title=Rental scam", "searchedCategories.#=5")
		c.eventually(report(`{"name": "Ada King"}`), "status=FINISHED", "findings.#=0")
		c.eventually(report(`{"name": "Broken Ltd"}`), "status=FAILED", "error=GDELT: it answered 502 Bad Gateway")
		c.open(`{}`).refused("GET "+found, "", http.StatusNotFound, "no such report")
		c.do("POST /erasures", `{"email": "qz@example.com"}`, "reports=1")
		c.refused("GET "+found, "", http.StatusNotFound, "no such report")

		_, metrics := c.call(http.MethodGet, "/metrics", "", "")
		for _, private := range []string{hibpKey, "example.com", "zabrowski", "main st"} {
			if strings.Contains(strings.ToLower(c.log()+metrics), private) {
				t.Errorf("%s is in the log or the metrics", private)
			}
		}
	})
}
