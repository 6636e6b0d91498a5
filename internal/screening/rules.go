package screening

import (
	"math"
	"slices"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
	"latchkey/velocity"
)

const (
	// RuleSource is the source of the reason that a rule gives.
	RuleSource = "rule"
	// Challenger is the name, among a decision's models, of the one that runs in shadow.
	Challenger = "challenger"
)

func listFeatures(v *scoring.Vector, hits []velocity.Hit) {
	for _, hit := range hits {
		if hit.Allow {
			v[scoring.AllowlistCount]++
		} else {
			v[scoring.BlacklistCount]++
		}
	}
}

// facts computes the operator's own features, and records them on the decision.
func (j *judge) facts(d *event.Decision, c *velocity.Case, features *scoring.Vector, countries rules.Countries) *rules.Facts {
	book := j.cfg.Book
	names := book.Own()
	facts := &rules.Facts{Features: features, Own: make([]float64, 0, len(names)), Reservation: c.Reservation, Payment: c.Payment, Countries: countries}
	facts.Missing = d.Missing
	if c.Stay != nil {
		facts.Zone = c.Stay.Zone
	}
	for i, m := range c.Measures {
		if facts.Own = append(facts.Own, m.Value); m.Capped {
			d.Capped = append(d.Capped, names[i])
		}
	}
	book.Derive(facts)
	for i, x := range facts.Own {
		if math.IsNaN(x) {
			d.Missing = append(d.Missing, names[i])
		} else if x != 0 {
			d.Features[names[i]] = x
		}
	}
	return facts
}

// applyRules lets the live rules settle the models' outcome, and notes what
// would come of it if all that runs in shadow were live. live starts with
// the rules outside the config that have matched.
func (j *judge) applyRules(d *event.Decision, facts *rules.Facts, live []*rules.Rule) {
	all := slices.Clone(live)
	for _, rule := range live {
		d.BusinessRules = append(d.BusinessRules, rule.Name)
	}
	shadowed := j.cfg.Challenger != nil
	for _, rule := range j.cfg.Book.Rules {
		if shadowed = shadowed || rule.Shadow; !rule.Matches(facts) {
			continue
		}
		if all = append(all, rule); rule.Shadow {
			d.ShadowRules = append(d.ShadowRules, rule.Name)
		} else {
			live, d.BusinessRules = append(live, rule), append(d.BusinessRules, rule.Name)
		}
	}
	if shadowed {
		d.ShadowOutcome = settle(j.challenge(d, facts), all)
	}
	d.Outcome = settle(d.Outcome, live)

	// The rule that settled the outcome comes first.
	slices.SortStableFunc(live, func(a, b *rules.Rule) int { return precedence(b.Outcome) - precedence(a.Outcome) })
	for i, rule := range live {
		d.Reasons = slices.Insert(d.Reasons, i, event.Reason{Source: RuleSource, Code: rule.Name, Text: rule.Reason})
	}
}

// settle returns approve if a rule asks for it, and else the most severe of all.
func settle(models event.Outcome, matched []*rules.Rule) event.Outcome {
	for _, rule := range matched {
		if rule.Outcome == event.Approve {
			return event.Approve
		}
		models = severest(models, rule.Outcome)
	}
	return models
}

func precedence(o event.Outcome) int {
	return slices.Index([]event.Outcome{event.Review, event.Flag, event.Decline, event.Approve}, o)
}

// challenge records the challenger's verdict, if there is one, and returns the
// models' outcome with it in the rental-fraud model's place.
func (j *judge) challenge(d *event.Decision, facts *rules.Facts) event.Outcome {
	model := j.cfg.Challenger
	if model == nil {
		return d.Outcome
	}
	probability := model.Probability(facts.Features, facts.Own...)
	verdict := rentalScore(model, Prediction{probability, j.cfg.ChallengerThresholds.Tier(probability)})
	outcome := allowed(j.cfg, strfraud.Name, verdict)
	for name, other := range d.Models {
		if name != strfraud.Name {
			outcome = severest(outcome, allowed(j.cfg, name, other))
		}
	}
	d.Models[Challenger] = verdict
	return outcome
}
