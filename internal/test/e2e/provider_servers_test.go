package e2e

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
)

// providers stands in for the five services, as their documentation has them. What they know is made up.
type providers struct {
	url   string
	calls atomic.Int64
}

// newProviders gives every later command their addresses and keys, but turns none on.
func (s *stack) newProviders() *providers {
	p, mux := new(providers), http.NewServeMux()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p.calls.Add(1); !strings.HasPrefix(r.UserAgent(), "Latchkey") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		mux.ServeHTTP(w, r)
	}))
	s.t.Cleanup(server.Close)
	p.url = server.URL
	mux.HandleFunc("GET /dns.json", p.bootstrap)
	mux.HandleFunc("GET /{server}/domain/{name}", p.rdap)
	mux.HandleFunc("GET /hibp/v3/breachedaccount/{account}", hibp)
	mux.HandleFunc("GET /osm/search", nominatim)
	mux.HandleFunc("GET /gravatar/v3/profiles/{hash}", gravatar)
	mux.HandleFunc("GET /gdelt/doc", gdelt)
	for flag, path := range map[string]string{"RDAP": "/dns.json", "HIBP": "/hibp/v3", "NOMINATIM": "/osm", "GRAVATAR": "/gravatar/v3", "GDELT": "/gdelt/doc"} {
		s.set(flag+"_URL", p.url+path)
	}
	s.set("HIBP_KEY", hibpKey)
	return p
}

const (
	hibpKey      = "0123456789abcdef0123456789abcdef"
	allProviders = "--providers=rdap,hibp,nominatim,gravatar,gdelt"
)

func (p *providers) bootstrap(w http.ResponseWriter, _ *http.Request) {
	fmt.Fprintf(w, `{"version": "1.0", "services": [[["net", "com"], ["%s/registry/"]]]}`, p.url)
}

// rdap is a thin registry, whose registrar has the contacts.
func (p *providers) rdap(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/rdap+json")
	switch name := r.PathValue("name"); {
	case name != "example.com" && name != "example.net":
		w.WriteHeader(http.StatusNotFound)
	case r.PathValue("server") == "registry":
		fmt.Fprintf(w, `{"objectClassName": "domain", "ldhName": %q, "status": ["active"], "nameservers": [{"ldhName": "NS1.EXAMPLE.COM"}],
			"events": [{"eventAction": "registration", "eventDate": "1995-08-14T04:00:00Z"}],
			"entities": [{"roles": ["registrar"], "vcardArray": ["vcard", [["fn", {}, "text", "Names Ltd"]]]}],
			"links": [{"rel": "related", "type": "application/rdap+json", "href": "%s/registrar/domain/%s"}]}`, strings.ToUpper(name), p.url, name)
	case name == "example.net":
		w.WriteHeader(http.StatusInternalServerError)
	default:
		fmt.Fprint(w, `{"objectClassName": "domain", "entities": [{"roles": ["registrant"], "vcardArray": ["vcard",
			[["fn", {}, "text", "REDACTED FOR PRIVACY"], ["org", {}, "text", "Example Inc."], ["adr", {"cc": "US"}, "text", ["", "", "", "", "CA", "", ""]]]]}]}`)
	}
}

func hibp(w http.ResponseWriter, r *http.Request) {
	switch account := r.PathValue("account"); {
	case r.Header.Get("hibp-api-key") != hibpKey:
		w.WriteHeader(http.StatusUnauthorized)
	case account == "busy@example.com":
		w.Header().Set("Retry-After", "600")
		w.WriteHeader(http.StatusTooManyRequests)
	case account == "slow@example.com":
		<-r.Context().Done()
	case account != "ada+inn@example.com":
		w.WriteHeader(http.StatusNotFound)
	case r.FormValue("truncateResponse") != "false":
		fmt.Fprint(w, `[{"Name": "Old"}, {"Name": "New"}]`)
	default:
		fmt.Fprint(w, `[{"Name": "Old", "BreachDate": "2013-10-04", "PwnCount": 152445165, "DataClasses": ["Passwords"], "IsVerified": true, "Attribution": null},
			{"Name": "New", "BreachDate": "2021-01-01", "DataClasses": []}]`)
	}
}

func nominatim(w http.ResponseWriter, r *http.Request) {
	switch q := strings.ToLower(r.FormValue("q")); {
	case r.FormValue("format") != "jsonv2" || r.FormValue("addressdetails") != "1":
		w.WriteHeader(http.StatusBadRequest)
	case !strings.HasPrefix(q, "123 main st"):
		fmt.Fprint(w, `[]`)
	default:
		fmt.Fprint(w, `[{"lat": "37.39", "lon": "-122.08", "display_name": "123, Main Street, Mountain View", "address": {"house_number": "123", "road": "Main Street",
			"town": "Mountain View", "state": "California", "ISO3166-2-lvl4": "US-CA", "postcode": "94043", "country": "United States", "country_code": "us"}}]`)
	}
}

func gravatar(w http.ResponseWriter, r *http.Request) {
	if hash := r.PathValue("hash"); hash == fmt.Sprintf("%x", sha256.Sum256([]byte("ada@example.com"))) {
		fmt.Fprintf(w, `{"hash": %q, "display_name": "Ada", "profile_url": "javascript:alert(1)", "verified_accounts": [
			{"service_type": "github", "service_label": "GitHub", "url": "https://code.example/ada", "is_hidden": false}, {"service_type": "x", "is_hidden": true}]}`, hash)
		return
	}
	w.WriteHeader(http.StatusNotFound)
	fmt.Fprint(w, `{"error": "Profile not found"}`)
}

func gdelt(w http.ResponseWriter, r *http.Request) {
	switch query := r.FormValue("query"); {
	case r.FormValue("mode") != "artlist" || r.FormValue("format") != "json":
		fmt.Fprint(w, "<html></html>")
	case strings.Contains(query, "broken"):
		w.WriteHeader(http.StatusBadGateway)
	case strings.HasPrefix(query, `"quentin zabrowski" (fraud OR `):
		fmt.Fprint(w, `{"articles": [{"url": "https://news.example/1", "title": "Rental scam", "seendate": "20260301T101500Z", "domain": "news.example",
			"language": "English", "sourcecountry": "United States"}]}`)
	default:
		fmt.Fprint(w, `{}`)
	}
}
