package screening

import (
	"cmp"
	"log/slog"
	"slices"
	"sync"
	"time"

	"latchkey/event"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
	"latchkey/velocity"
)

// judge turns what is known of a reservation into a decision.
type judge struct {
	cfg     *config.Config
	cards   *cardknn.Index
	weights func(account string) *booking.Weights
	listing func(account, id string) Listing
	portal  func(account, source string, checkOut time.Time, zone string) bool
	log     *slog.Logger

	unknownCurrencies sync.Map // those that have been warned of
}

// opinion is one model's score. Explaining may cost many times what scoring
// does, so it is done only for a model that moves the outcome.
type opinion struct {
	model   string
	score   event.ModelScore
	explain func() []event.Reason
}

// score asks each model, lets those that move the outcome explain it, and then
// applies the rules and any person's verdict.
func (j *judge) score(c *velocity.Case, f *features) *event.Decision {
	d := &event.Decision{
		Outcome: event.Approve, Reasons: []event.Reason{},
		Features: f.vector.Map(), Capped: f.capped, Models: make(map[string]event.ModelScore, 4), ConfigVersion: j.cfg.Version,
		Missing: missingFeatures(c.Stay),
	}
	facts := j.facts(d, c, &f.vector, f.countries)

	p := Predict(j.cfg, &f.vector, facts.Own...)
	d.FraudProbability, d.RiskTier = p.Probability, p.Tier
	j.heed(d, j.rentalOpinion(facts, p))
	if c.Stay != nil {
		j.heed(d, j.bookingOpinion(c, &f.vector))
	}
	var neighbours, shield event.ModelScore
	if c.Attempt != nil {
		past := j.pastOf(c.Attempt)
		neighbours, shield = j.neighbourScore(c, past, &f.vector), j.shieldScore(c, past, &f.vector)
	}
	j.heedCard(d, c.Previous, cardknn.Name, neighbours)
	j.heedCard(d, c.Previous, fraudshield.Name, shield)
	slices.SortStableFunc(d.Reasons, func(a, b event.Reason) int { return cmp.Compare(b.Weight, a.Weight) })
	j.applyRules(d, facts, append(portalRules(c), idRules(c.Passes)...))
	applyVerdict(d, c)
	return d
}

// heed records an opinion, and lets it raise the outcome as far as it may.
func (j *judge) heed(d *event.Decision, o opinion) {
	d.Models[o.model] = o.score
	if outcome := allowed(j.cfg, o.model, o.score); outcome != event.Approve {
		d.Outcome = severest(d.Outcome, outcome)
		d.Reasons = append(d.Reasons, o.explain()...)
	}
}

func severest(outcomes ...event.Outcome) event.Outcome {
	return slices.MaxFunc(outcomes, event.Outcome.Compare)
}

// allowed returns as much of what a model asks for as it may.
func allowed(cfg *config.Config, model string, score event.ModelScore) event.Outcome {
	return slices.MinFunc([]event.Outcome{score.Outcome, cfg.MaxOutcome[model]}, event.Outcome.Compare)
}

// heedCard takes a card model's score, which is zero if the event is no attempt
// to pay. Its gravest objection to any of the reservation's attempts stands, so
// that neither a later event nor the order of arrival can clear it.
func (j *judge) heedCard(d, previous *event.Decision, model string, score event.ModelScore) {
	if previous != nil {
		if earlier := previous.Models[model]; earlier.Outcome.Compare(cmp.Or(score.Outcome, event.Approve)) > 0 {
			score = earlier
		}
	}
	if score.Outcome != "" {
		j.heed(d, cardOpinion(model, score))
	}
}

// Prediction is the rental-fraud model's view of a reservation's features.
type Prediction struct {
	Probability float64
	Tier        event.Tier
}

// Predict scores features without reading or changing any state. own is in the
// order of the config's Book.Own, and what it leaves out is missing.
func Predict(cfg *config.Config, features *scoring.Vector, own ...float64) Prediction {
	probability := cfg.Model.Probability(features, own...)
	return Prediction{probability, cfg.Thresholds.Tier(probability)}
}

func (j *judge) rentalOpinion(facts *rules.Facts, p Prediction) opinion {
	return opinion{strfraud.Name, rentalScore(j.cfg.Model, p), func() []event.Reason {
		return j.cfg.Model.Reasons(facts.Features, j.cfg.Rates.Base, facts.Own...)
	}}
}

func rentalScore(model *strfraud.Model, p Prediction) event.ModelScore {
	score := event.ModelScore{Version: model.Version(), Score: p.Probability, Outcome: event.Approve}
	switch p.Tier {
	case event.TierFlag:
		score.Outcome = event.Flag
	case event.TierReview:
		score.Outcome = event.Review
	}
	return score
}

// convert returns 0 for a currency without a rate: a booking is better screened
// without its price than with a wrong one, or not at all.
func (j *judge) convert(amount float64, currency string) float64 {
	converted, ok := j.cfg.Rates.Convert(amount, currency)
	if !ok {
		if _, warned := j.unknownCurrencies.LoadOrStore(currency, true); !warned {
			j.log.Warn("amounts in this currency are left out; give it a rate under rates in the config", "currency", currency)
		}
	}
	return converted
}
