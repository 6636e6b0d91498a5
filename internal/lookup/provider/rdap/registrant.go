package rdap

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Contact has only the fields that were published.
type Contact struct {
	Name         string   `json:"name,omitempty"`
	Organization string   `json:"organization,omitempty"`
	Email        string   `json:"email,omitempty"`
	Phone        string   `json:"phone,omitempty"`
	Address      *Address `json:"address,omitempty"`
}

// Address is a postal one. Country is a code where the server gives one.
type Address struct {
	Street     string `json:"street,omitempty"`
	City       string `json:"city,omitempty"`
	State      string `json:"state,omitempty"`
	PostalCode string `json:"postal_code,omitempty"`
	Country    string `json:"country,omitempty"`
}

// Many servers do not declare what they withhold, but write a phrase in its
// place, or name a service that holds domains for others. The phrases are
// narrow enough to spare a company that only has "privacy" in its name.
var (
	placeholder = regexp.MustCompile(`(?i)redacted|withheld|not disclosed|non-public data|data protected|gdpr masked|statutory masking|` +
		`please query|request email form|^(n/?a|none|private|hidden|not (available|applicable|shown)|registration private|private (person|registration)|-+)$`)
	privacyService = regexp.MustCompile(`(?i)domains? by proxy|whois ?(guard|privacy|proxy|protect|agent)|privacy ?(service|protect|guardian)|` +
		`(contact|domain|perfect) privacy|(identity|domain) protection? service|proxy protection|private by design|withheld for privacy ehf`)
)

// registrant is a domain's holder, as far as one server shows it.
type registrant struct {
	Contact
	service  string
	redacted []string
}

// detail ranks how much is shown.
func (r registrant) detail() int {
	switch {
	case r.Organization != "" || r.Name != "" || r.service != "":
		return 3
	case r.Contact != Contact{}:
		return 2
	}
	return min(len(r.redacted), 1)
}

func registrantOf(d *domain) (r registrant) {
	c := withRole(d.Entities, "registrant").Card
	name, organization := c.text("fn"), c.text("org")
	for _, text := range []string{organization, name} {
		if privacyService.MatchString(text) {
			return registrant{service: text} // The address and the rest are the service's own.
		}
	}
	var declared []string
	for _, redaction := range d.Redacted {
		declared = append(declared, strings.ToLower(cmp.Or(redaction.Name.Type, redaction.Name.Description)))
	}
	// What is declared may still have a value, such as an address that forwards.
	published := func(field, value string) string {
		if slices.Contains(declared, "registrant "+strings.ReplaceAll(field, "_", " ")) || placeholder.MatchString(value) {
			r.redacted = append(r.redacted, field)
			return ""
		}
		return value
	}

	r.Name, r.Organization = published("name", name), published("organization", organization)
	if strings.EqualFold(c.text("kind"), "org") && organization == "" && r.Name != "" {
		r.Name, r.Organization = "", r.Name
	}
	r.Email, r.Phone = published("email", c.text("email")), published("phone", c.phone())
	adr := c.first("adr")
	street := cmp.Or(words{adr.part(0), adr.part(1), adr.part(2)}.String(), adr.parameters.Label.String())
	address := Address{
		Street: published("street", street), City: published("city", adr.part(3)), State: published("state", adr.part(4)),
		PostalCode: published("postal_code", adr.part(5)), Country: published("country", cmp.Or(adr.parameters.CC.String(), adr.part(6))),
	}
	if address != (Address{}) {
		r.Address = &address
	}
	return r
}
