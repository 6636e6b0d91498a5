package screening

import (
	"cmp"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/internal/signals/names"
	"latchkey/velocity"
)

// IDNameRule is the built-in rule for a booking that was put in another name after its ID had passed.
const IDNameRule = "id-name"

// GuestName returns the name that a booking is in.
func GuestName(g event.Guest) string {
	return cmp.Or(g.FullName, strings.TrimSpace(g.FirstName+" "+g.LastName))
}

// FitsGuest reports whether a document is in a booking's name, or the booking has none.
func FitsGuest(d event.Identification, g event.Guest) bool {
	return GuestName(g) == "" || names.Same(GuestName(g), d.FirstName+" "+d.MiddleName+" "+d.LastName)
}

// idRules returns those that match.
func idRules(p velocity.Passes) []*rules.Rule {
	if len(p.Documents) == 0 || slices.ContainsFunc(p.Documents, func(d event.Identification) bool { return FitsGuest(d, p.Guest) }) {
		return nil
	}
	return []*rules.Rule{{Name: IDNameRule, Outcome: event.Review, Reason: "the booking is no longer in the name on the ID that passed"}}
}
