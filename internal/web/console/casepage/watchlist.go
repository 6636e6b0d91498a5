package casepage

import (
	"fmt"
	"strings"

	"latchkey/event"
	"latchkey/internal/web/console/site"
)

const maxMatchesShown = 5

// caseMatches are from the lists as they are now, since a decision holds no name.
type caseMatches struct {
	Shown []caseMatch
	Total int
}

type caseMatch struct {
	Name  string
	Facts []caseFact
}

func matchesPanel(r *site.Request, booking *event.Reservation) (found caseMatches) {
	matches := r.Config.Screened.Guest(booking)
	for _, m := range matches[:min(len(matches), maxMatchesShown)] {
		likeness := fmt.Sprintf("%.0f%% like %s", 100*m.Score, m.MatchedName)
		if m.BirthDateMatched {
			likeness += ", and the birth date agrees"
		}
		facts := []caseFact{
			{"List", joinStated(" · ", m.Source, labelled("entry", m.ID), strings.Join(m.Programs, ", "), m.State)},
			{"Match", likeness},
			{"Born", strings.Join(m.BirthDates, "; ")},
			{"Addresses", strings.Join(m.Addresses, "; ")},
			{"Remarks", m.Remarks},
		}
		for _, d := range m.Details {
			facts = append(facts, caseFact{site.CodeInWords(d.Name), d.Value})
		}
		found.Shown = append(found.Shown, caseMatch{m.Name, statedFacts(facts)})
	}
	found.Total = len(matches)
	return found
}
