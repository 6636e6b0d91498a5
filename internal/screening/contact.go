package screening

import (
	"cmp"
	"net/netip"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
	"latchkey/internal/signals/contact"
	"latchkey/scoring"
	"latchkey/velocity"
)

// traitsOf is worked out once for each event, as the address and the phone are kept only as hashes.
func traitsOf(email, phone string) (t velocity.Traits) {
	if strings.TrimSpace(email) != "" {
		e := contact.ParseEmail(email)
		t.EmailInvalid, t.EmailRole, t.EmailTypo = e.Fault != nil, e.Role, e.Suggestion != ""
	}
	if phone != "" {
		p := contact.PhoneOf(phone)
		t.PhoneLine, t.PhoneCountry = string(p.Line), p.Country
	}
	return t
}

// contactFeatures asks the config's lists as of the decision. A part of a
// database that is damaged knows nothing; the lookup routes report it.
func (j *judge) contactFeatures(v *scoring.Vector, c *velocity.Case) rules.Countries {
	if c.Stay == nil {
		return rules.Countries{}
	}
	traits, lists := &c.Stay.Traits, j.cfg.Lists
	v[scoring.EmailInvalid], v[scoring.EmailRole], v[scoring.EmailTypo] = flag(traits.EmailInvalid), flag(traits.EmailRole), flag(traits.EmailTypo)
	v[scoring.EmailDisposable] = flag(lists.IsDisposable(c.Contact.EmailDomain))
	line := contact.Line(traits.PhoneLine)
	v[scoring.PhoneInvalid], v[scoring.PhoneVoIP] = flag(line == contact.Invalid), flag(line == contact.VoIP)

	threats, _ := lists.Threats(c.Contact.IP)
	v[scoring.IPThreat], v[scoring.IPAnonymous] = flag(threats.HighRisk()), flag(threats.Anonymous())
	v[scoring.IPTor], v[scoring.IPHosting] = flag(threats.Has(contact.Tor)), flag(threats.Has(contact.Hosting))
	country, _ := lists.Country(c.Contact.IP)
	v[scoring.IPCountryMismatch] = flag(contact.CountriesDiffer(country, cmp.Or(c.Billing.BillingCountry, c.Billing.CardCountry)))
	return rules.Countries{IP: country, Phone: traits.PhoneCountry}
}

// CountriesOf returns what rules are told of a reservation event, which may be nil, under a config.
func CountriesOf(cfg *config.Config, r *event.Reservation) rules.Countries {
	if r == nil {
		return rules.Countries{}
	}
	ip, _ := netip.ParseAddr(velocity.Canonical(velocity.IP, r.Device.IPAddress, "")) // No address has no country.
	country, _ := cfg.Lists.Country(ip)
	return rules.Countries{IP: country, Phone: contact.PhoneOf(velocity.PhoneNumber(r.Guest.Phone, cfg.PhoneRegion)).Country}
}
