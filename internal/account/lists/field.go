package lists

import (
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/velocity"
)

// field is one thing that an event says, in each form that an entry may have it.
// The first form that is not empty is the best one to list.
type field struct {
	kind  Kind
	forms []string
}

func fieldsOf(e event.Event) []field {
	switch e := e.(type) {
	case *event.Reservation:
		g, id := &e.Guest, &e.Identification
		return []field{
			{Email, []string{g.Email}},
			{Phone, []string{g.Phone}},
			{IP, []string{e.Device.IPAddress}},
			{Device, []string{e.Device.Fingerprint}},
			{Name, []string{g.FullName}},
			{Name, []string{joined(g.FirstName, g.LastName)}},
			{Name, []string{joined(id.FirstName, id.LastName), joined(id.FirstName, id.MiddleName, id.LastName)}},
		}
	case *event.Payment:
		return []field{
			{Email, []string{e.BillingEmail}},
			{Phone, []string{e.BillingPhone}},
			{IP, []string{e.IPAddress}},
			{Card, []string{e.CardFingerprint, detailsOf(e)}},
			{Name, []string{e.BillingName}},
			{Name, []string{e.NameOnCard}},
		}
	case *event.GuestStep:
		if p := e.Portal; p != nil {
			return []field{{Email, []string{p.Email}}, {Phone, []string{p.Phone}}, {Name, []string{p.FullName}}}
		}
	}
	return nil
}

func joined(names ...string) string { return strings.TrimSpace(strings.Join(names, " ")) }

// detailsOf returns what a card would be known by without its fingerprint, or "".
func detailsOf(p *event.Payment) string {
	details, links := velocity.CardOf(&event.Payment{
		CardIIN: p.CardIIN, CardLast4: p.CardLast4, CardExpiryMonth: p.CardExpiryMonth, CardExpiryYear: p.CardExpiryYear,
	})
	if !links {
		return ""
	}
	return details
}

// Identifiers returns what can be listed of a reservation's events, each once
// and as it was first written. [Keeper.Add] takes any of them.
func Identifiers(phoneRegion string, events ...event.Event) (found []Identifier) {
	seen := map[Identifier]bool{}
	for _, e := range events {
		for _, f := range fieldsOf(e) {
			i := slices.IndexFunc(f.forms, func(form string) bool { return form != "" })
			if i < 0 {
				continue
			}
			written := Identifier{f.kind, f.forms[i]}
			if id, err := parse(written, phoneRegion); err == nil && !seen[id] {
				seen[id], found = true, append(found, written)
			}
		}
	}
	return found
}
