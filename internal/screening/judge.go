package screening

import (
	"log/slog"
	"slices"
	"sync"

	"latchkey/event"
	"latchkey/internal/config"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
	"latchkey/velocity"
)

// judge turns what is known of a reservation into a decision.
type judge struct {
	cfg *config.Config
	log *slog.Logger

	unknownCurrencies sync.Map // those that have been warned of
}

func (j *judge) decide(summary *velocity.Summary, counters velocity.Counters) *event.Decision {
	features, capped := j.features(summary, counters)
	model := j.cfg.Model
	p := Predict(j.cfg, &features)
	asked := outcomeFor(p.Tier)

	d := &event.Decision{
		Outcome: milder(asked, j.cfg.MaxOutcome), FraudProbability: p.Probability, RiskTier: p.Tier,
		Reasons: []event.Reason{}, Features: features.Map(), Capped: capped,
		Models:        map[string]event.Verdict{strfraud.Name: {Version: model.Version(), Score: p.Probability, Outcome: asked}},
		ConfigVersion: j.cfg.Version,
	}
	// Explaining costs many times what scoring does, and nobody reads an approval's.
	if d.Outcome != event.Approve {
		d.Reasons = append(d.Reasons, model.Reasons(&features, j.cfg.Rates.Base)...)
	}
	return d
}

func outcomeFor(tier event.Tier) event.Outcome {
	switch tier {
	case event.TierFlag:
		return event.Flag
	case event.TierReview:
		return event.Review
	}
	return event.Approve
}

func milder(a, b event.Outcome) event.Outcome {
	order := []event.Outcome{event.Approve, event.Review, event.Flag, event.Decline}
	return order[min(slices.Index(order, a), slices.Index(order, b))]
}

// price returns 0, the default, for a currency without a rate: a booking is
// better screened without its price than with a wrong one, or not at all.
func (j *judge) price(stay *velocity.Stay) float64 {
	price, ok := j.cfg.Rates.Convert(stay.Price, stay.Currency)
	if !ok {
		if _, warned := j.unknownCurrencies.LoadOrStore(stay.Currency, true); !warned {
			j.log.Warn("prices in this currency are left out; give it a rate under rates in the config", "currency", stay.Currency)
		}
	}
	return price
}

// Prediction is the model's view of a reservation's features.
type Prediction struct {
	Probability float64
	Tier        event.Tier
}

// Predict scores features without reading or changing any state.
func Predict(cfg *config.Config, features *scoring.Vector) Prediction {
	probability := cfg.Model.Probability(features)
	return Prediction{probability, cfg.Thresholds.Tier(probability)}
}
