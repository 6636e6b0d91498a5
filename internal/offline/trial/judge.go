package trial

import (
	"cmp"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/velocity"
)

// Finding is what a rule would have done to one reservation.
type Finding struct {
	File *velocity.Record
	// From is what the rules and the models gave at the last decision without
	// hindsight, and To what they would have given with the rule.
	From, To event.Outcome
	// Lapsed says that the rule had matched, and no longer did by then.
	Lapsed bool
	Fraud  bool

	matched, matchedLater, stale bool
}

func (f Finding) interest() (rank int) {
	if f.From != f.To {
		rank += 2
	}
	if f.Fraud {
		rank++
	}
	return rank
}

// judge goes through a reservation's decisions. Those from its own chargeback,
// dispute or mark onwards count for nothing: any rule can catch fraud by then.
func (b Bench) judge(rule *rules.Rule, record *velocity.Record) (Finding, error) {
	moments, err := record.Moments()
	f, hindsight := Finding{File: record}, false
	var labels evaluate.Labels
	for _, m := range moments {
		if m.Event != nil {
			labels.Add(m.Event, m.Decision.EventTime)
			hindsight = hindsight || evaluate.IsHindsight(m.Event)
		}
		matches := rule.Matches(b.facts(m))
		if hindsight {
			f.matchedLater = f.matchedLater || matches
			continue
		}
		f.matched, f.stale = f.matched || matches, f.stale || m.Decision.ConfigVersion != b.Config.Version
		f.Lapsed = f.matched && !matches
		if f.From, f.To = m.Decision.Automatic(), m.Decision.Automatic(); matches {
			f.To = outcomeWith(m.Decision, rule.Outcome)
		}
	}
	f.Fraud = labels.Of(record.Ref).Fraud
	return f, err
}

// facts derives the config's features afresh, as one may be newer than the decision.
func (b Bench) facts(m velocity.Moment) *rules.Facts {
	book := b.Config.Book
	facts := &rules.Facts{Features: new(scoring.VectorOf(m.Decision.Features)), Missing: m.Decision.Missing, Reservation: m.Reservation, Payment: m.Payment}
	facts.Countries = screening.CountriesOf(b.Config, m.Reservation)
	if r := m.Reservation; r != nil {
		facts.Zone = cmp.Or(r.ListingTimezoneName, b.Listing(b.Account, r.ListingID).Zone)
	}
	for _, counter := range book.Counters {
		facts.Own = append(facts.Own, scoring.Input(m.Decision, counter.Name))
	}
	book.Derive(facts)
	return facts
}

// outcomeWith adds a matching rule to a decision. An approval in spite of a
// match shows that a rule asked for it, and that outranks any other.
func outcomeWith(d *event.Decision, asked event.Outcome) event.Outcome {
	given := d.Automatic()
	if allowed := given == event.Approve && len(d.BusinessRules) > 0; asked == event.Approve || !allowed && asked.Compare(given) > 0 {
		return asked
	}
	return given
}
