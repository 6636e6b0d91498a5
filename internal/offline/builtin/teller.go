package builtin

import (
	"math/rand/v2"

	"latchkey/scoring"
)

// established is how many bookings in 90 days make an address a known one.
const established = 12

// A teller retells a reservation. What a version does not keep is at its default.
type teller struct {
	random *rand.Rand
	// returns are the latest features of reservations whose address had booked before.
	returns []*scoring.Vector
}

// versions returns the examples that one reservation gives.
func (t *teller) versions(h history) (versions []scoring.Vector) {
	for i := range h.decisions {
		known := &h.decisions[i]
		versions = append(versions, t.whole(known))
		if declines := known[scoring.PaymentFailureCount]; declines > 0 {
			checkout := t.alone(known, scoring.PaymentFailureCount, scoring.DistinctCards, scoring.PaymentSuccessCount)
			versions = append(versions, checkout)
			if declines >= 2 {
				versions = append(versions, t.returning(checkout))
			}
		}
	}

	// Frauds have more decisions than honest guests. Taking only the last of each
	// keeps a request that says nothing near the rate of fraud.
	last := &h.decisions[len(h.decisions)-1]
	if last[scoring.PriorSameEmail90d] > 0 {
		t.returns = append(t.returns, last)
	}
	known := *last
	t.addOpinions(&known, h.story.Fraud())
	versions = append(versions, t.partial(&known))
	for _, sign := range signs() {
		if known[sign[0]] > 0 {
			versions = append(versions, t.alone(&known, sign...))
		}
	}
	for _, f := range alarms() {
		if known[f] > 0 {
			reassured := t.alone(&known, f, scoring.PaymentSuccessCount, scoring.IDVSuccessCount)
			versions = append(versions, t.alone(&known, f), reassured, t.returning(reassured))
		}
	}
	for _, topic := range evidence() {
		for _, f := range topic.summaries {
			if known[f] > 0 && t.percent(40) {
				versions = append(versions, t.alone(&known, f))
			}
		}
	}
	return versions
}

func (t *teller) percent(chance int) bool { return t.random.IntN(100) < chance }

// keep copies each of the features with the given chance.
func (t *teller) keep(to, from *scoring.Vector, chance int, features ...scoring.Feature) {
	for _, f := range features {
		if t.percent(chance) {
			to[f] = f.Clamp(from[f])
		}
	}
}

// whole keeps every fact. Half of the time it drops the summaries, so that trees
// prefer the facts; the other half teaches them not to count one thing twice.
func (t *teller) whole(known *scoring.Vector) scoring.Vector {
	v, summarized := scoring.Defaults(), t.percent(50)
	for _, topic := range append(evidence(), stay()) {
		t.keep(&v, known, 100, topic.facts...)
		if summarized {
			t.keep(&v, known, 100, topic.summaries...)
		}
	}
	return v
}

// partial keeps some of the stay, and some whole topics.
func (t *teller) partial(known *scoring.Vector) scoring.Vector {
	v := scoring.Defaults()
	t.keep(&v, known, 70, stay().facts...)
	t.keep(&v, known, 100, scoring.BlacklistCount, scoring.RiskColorNumeric)
	for _, topic := range evidence() {
		if t.percent(40) {
			t.keep(&v, known, 100, topic.facts...)
		}
	}
	return v
}

// alone keeps one sign, and some of the stay.
func (t *teller) alone(known *scoring.Vector, sign ...scoring.Feature) scoring.Vector {
	v := scoring.Defaults()
	t.keep(&v, known, 70, stay().facts...)
	t.keep(&v, known, 100, scoring.LeadTimeDays)
	t.keep(&v, known, 100, sign...)
	// The default says that the address is new. Saying so of a travel desk would
	// teach that a burst from a new address is honest.
	if known[scoring.PriorSameEmail90d] >= established {
		t.keep(&v, known, 100, scoring.PriorSameEmail90d)
	}
	return v
}

// returning gives v the history of a regular or an office. Fraud there is too
// rare to learn from, and the trees would take a history to excuse anything.
func (t *teller) returning(v scoring.Vector) scoring.Vector {
	if len(t.returns) > 0 {
		t.keep(&v, t.returns[t.random.IntN(len(t.returns))], 100,
			scoring.PriorSameEmail30d, scoring.PriorSameEmail90d, scoring.DistinctListings90d)
	}
	return v
}

// addOpinions invents the two warnings that no event carries and only a caller
// can supply. They are drawn from the label, so all that the model learns from
// them is the odds that are written here.
func (t *teller) addOpinions(v *scoring.Vector, fraud bool) {
	// In a thousand, how many have at least 1, at least 2, and so on.
	colours, hits := []int{50, 10, 2, 1}, []int{4, 1}
	if fraud {
		colours, hits = []int{330, 260, 170, 70}, []int{120, 50, 20}
	}
	v[scoring.RiskColorNumeric], v[scoring.BlacklistCount] = t.level(colours), t.level(hits)
}

func (t *teller) level(atLeast []int) (level float64) {
	roll := t.random.IntN(1000)
	for _, share := range atLeast {
		if roll < share {
			level++
		}
	}
	return level
}
