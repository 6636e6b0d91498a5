package analysis

import (
	"context"
	"fmt"
	"slices"

	"latchkey/internal/screening/config"
	"latchkey/internal/signals/contact"
	"latchkey/internal/signals/mx"
	"latchkey/scoring"
)

// The weights here and in history.go are set by hand, and docs/guides/lookups.md lists
// them. One over 0.30 asks for review alone.

// noteFeature words a signal as a decision's reason would.
func (r *Result) noteFeature(holds bool, f scoring.Feature, weight float64) {
	r.note(holds, f.String(), weight, f.Reason(1, ""))
}

func (a *Analyzer) weighEmail(ctx context.Context, r *Result, cfg *config.Config, t Transaction) {
	if r.skip(t.email == "", "email", "no email was given") {
		return
	}
	e := contact.ParseEmail(t.email)
	r.noteFeature(cfg.Lists.IsDisposable(e.Domain), scoring.EmailDisposable, 0.35)
	r.noteFeature(e.Suggestion != "", scoring.EmailTypo, 0.10)
	r.noteFeature(e.Role, scoring.EmailRole, 0.05)
	if e.Fault != nil {
		r.note(true, scoring.EmailInvalid.String(), 0.35, "the e-mail address "+e.Fault.Error())
		return
	}
	answer := a.Mail.Check(ctx, e.Domain)
	r.note(answer.Undeliverable(), "email_no_mx", 0.35, "the e-mail address's domain takes no mail")
	r.skip(answer == mx.NotChecked, "email_mx", "it needs --check-mx")
	r.skip(answer == mx.Failed, "email_mx", "DNS did not answer")
}

func weighPhone(r *Result, t Transaction) {
	if r.skip(t.phone == "", "phone", "no phoneNumber was given") {
		return
	}
	r.skip(t.noPhoneCountry != "", "phone_country", t.noPhoneCountry)
	p := contact.PhoneOf(t.phone)
	r.noteFeature(p.Line == contact.Invalid, scoring.PhoneInvalid, 0.25)
	r.noteFeature(p.Line == contact.VoIP, scoring.PhoneVoIP, 0.15)
	r.note(p.Line.IsService(), "phone_service", 0.15, "the phone number is a service's, such as a toll-free or premium line")
	r.note(contact.CountriesDiffer(p.Country, t.billingCountry), "phone_country_mismatch", 0.10,
		fmt.Sprintf("the phone number is from %s, and the billing country is %s", p.Country, t.billingCountry))
}

func weighIP(r *Result, cfg *config.Config, t Transaction) {
	var country string
	if !r.skip(!t.ip.IsValid(), "ip", t.noIP) &&
		!r.skip(!contact.IsPublic(t.ip), "ip", "ipAddress is a private or reserved one, of which no source can know") {
		weighThreats(r, cfg.Lists, t)
		country, _ = cfg.Lists.Country(t.ip)
		if !r.skip(!cfg.Lists.Coverage().Places, "ip_country", "it needs a City or Country database under lists.ip_databases in the config") {
			r.skip(country == "", "ip_country", "no database says where ipAddress is")
		}
	}
	r.note(contact.CountriesDiffer(country, t.billingCountry), scoring.IPCountryMismatch.String(), 0.15,
		fmt.Sprintf("the IP address is in %s, and the billing country is %s", country, t.billingCountry))
	r.note(slices.Contains(cfg.RiskyCountries, country) || slices.Contains(cfg.RiskyCountries, t.billingCountry), "risky_country", 0.20,
		"the IP address's country or the billing country is on the list of risky ones")
}

// weighThreats counts only the gravest: a Tor exit is also listed, anonymous and in a data centre.
func weighThreats(r *Result, lists *contact.Lists, t Transaction) {
	threats, err := lists.Threats(t.ip)
	switch {
	case threats.Has(contact.Tor):
		r.noteFeature(true, scoring.IPTor, 0.45)
	case threats.HighRisk():
		r.noteFeature(true, scoring.IPThreat, 0.40)
	case threats.Anonymous():
		r.noteFeature(true, scoring.IPAnonymous, 0.20)
	case threats.Has(contact.Hosting):
		r.noteFeature(true, scoring.IPHosting, 0.15)
	}
	covered := lists.Coverage()
	r.skip(!covered.ThreatLists, scoring.IPThreat.String(), "it needs a list with entries under lists.ip_threats in the config")
	r.skip(!covered.TorExits, scoring.IPTor.String(), "it needs lists.tor_exits, or an Anonymous-IP database under lists.ip_databases, in the config")
	for _, f := range []scoring.Feature{scoring.IPAnonymous, scoring.IPHosting} {
		r.skip(!covered.Anonymizers, f.String(), "it needs an Anonymous-IP database under lists.ip_databases in the config")
		r.skip(err != nil, f.String(), fmt.Sprint(err))
	}
}
