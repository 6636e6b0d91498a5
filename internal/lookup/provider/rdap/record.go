package rdap

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/idna"

	"latchkey/internal/lookup/provider"
)

// Record is a domain's registration.
type Record struct {
	Domain      Name       `json:"domain"`
	UnicodeName string     `json:"unicode_name"`
	Status      []string   `json:"status"`
	CreatedAt   *time.Time `json:"created_at"`
	UpdatedAt   *time.Time `json:"updated_at"`
	ExpiresAt   *time.Time `json:"expires_at"`
	Nameservers []string   `json:"nameservers"`
	DNSSEC      *bool      `json:"dnssec"`
	Registrar   *Registrar `json:"registrar"`
	// Registrant is nil if nothing of it is published.
	Registrant *Contact `json:"registrant"`
	// PrivacyService is one that stands in the registrant's place.
	PrivacyService string `json:"privacy_service,omitempty"`
	// Redacted names the registrant's fields that were withheld.
	Redacted   []string          `json:"redacted"`
	Incomplete string            `json:"incomplete,omitempty"`
	Sources    []provider.Source `json:"sources"`

	holder registrant
}

// Registrar is the company through which a domain was registered.
type Registrar struct {
	Name       string `json:"name"`
	IANAID     string `json:"iana_id,omitempty"`
	AbuseEmail string `json:"abuse_email,omitempty"`
	AbusePhone string `json:"abuse_phone,omitempty"`
}

func newRecord(name Name) *Record {
	unicode, _ := idna.Lookup.ToUnicode(string(name)) // It has passed this profile once.
	return &Record{Domain: name, UnicodeName: unicode, Status: []string{}, Nameservers: []string{}, Redacted: []string{}}
}

// add takes the registry's answer and then the registrar's. The first has the
// last word on the domain, and the second on its holder, who is its customer.
func (r *Record) add(d *domain, from *url.URL) {
	r.CreatedAt = cmp.Or(r.CreatedAt, d.dateOf("registration"))
	r.UpdatedAt = cmp.Or(r.UpdatedAt, d.dateOf("last changed"))
	r.ExpiresAt = cmp.Or(r.ExpiresAt, d.dateOf("expiration"))
	r.DNSSEC = cmp.Or(r.DNSSEC, d.SecureDNS.DelegationSigned)
	r.Registrar = cmp.Or(r.Registrar, registrarOf(withRole(d.Entities, "registrar")))
	if len(r.Sources) == 0 {
		r.Status = append(r.Status, d.Status...)
		for _, server := range d.Nameservers {
			r.Nameservers = append(r.Nameservers, hostName(server.LDHName))
		}
	}

	// An answer that names less of the holder does not replace one that names more.
	if holder := registrantOf(d); holder.detail() >= r.holder.detail() {
		r.holder, r.PrivacyService, r.Registrant = holder, holder.service, nil
		r.Redacted = append([]string{}, slices.Sorted(slices.Values(holder.redacted))...)
		if holder.Contact != (Contact{}) {
			r.Registrant = &holder.Contact
		}
	}

	// The operator's own address for a server may hold a login.
	public := url.URL{Scheme: from.Scheme, Host: from.Host, Path: from.Path}
	r.Sources = append(r.Sources, provider.Source{Name: from.Hostname(), URL: public.String(), License: d.terms()})
}

func registrarOf(e entity) *Registrar {
	abuse := withRole(e.Entities, "abuse").Card
	r := Registrar{Name: cmp.Or(e.Card.text("fn"), e.Card.text("org")), AbuseEmail: abuse.text("email"), AbusePhone: abuse.phone()}
	for _, id := range e.PublicIDs {
		if strings.EqualFold(id.Type, "IANA Registrar ID") {
			r.IANAID = id.Identifier
		}
	}
	if r == (Registrar{}) {
		return nil
	}
	return &r
}
