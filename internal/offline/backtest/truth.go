package backtest

import (
	"cmp"
	"math"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
)

// groundTruth holds what is true of the examples under any config.
type groundTruth struct {
	rates    config.Rates
	examples []example
	// first and last are when the earliest and the latest example were made.
	first, last time.Time
	labelling   labelling
	// unripe counts the examples whose chargebacks may be yet to come.
	unripe int
	// unrated holds the currencies that have no rate.
	unrated map[string]bool
}

type example struct {
	price, charged, authorized float64
	fraud                      bool
}

// money is what the example puts at stake. A charge often follows an
// authorization of the same money, so the two are not added.
func (e *example) money() float64 { return cmp.Or(e.price, max(e.charged, e.authorized)) }

func newGroundTruth(rates config.Rates, history *replay.History, examples *evaluate.Examples) *groundTruth {
	return &groundTruth{rates: rates, labelling: labellingOf(history, examples), unrated: map[string]bool{}}
}

func (g *groundTruth) add(d evaluate.Decided) {
	if d.Index == len(g.examples) {
		g.open(d)
	}
	x := &g.examples[d.Index]
	switch e := d.Event.(type) {
	case *event.Reservation:
		// A cancellation often sets the price to 0, which takes nothing back.
		if price := g.convert(e.TotalPrice, e.Currency); price > 0 && (d.Role == evaluate.Standing || x.price == 0) {
			x.price = price
		}
	case *event.Payment:
		switch {
		case e.EventStatus == event.StatusFailure:
		case e.EventType == event.TypeCharge:
			x.charged += g.convert(e.Amount, e.Currency)
		case e.EventType == event.TypeAuthorization:
			x.authorized = max(x.authorized, g.convert(e.Amount, e.Currency))
		}
	}
}

func (g *groundTruth) open(d evaluate.Decided) {
	if g.examples = append(g.examples, example{fraud: d.Label.Fraud}); d.Index == 0 || d.Made.Before(g.first) {
		g.first = d.Made.UTC()
	}
	if d.Index == 0 || d.Made.After(g.last) {
		g.last = d.Made.UTC()
	}
	if d.Made.Add(g.labelling.wait).After(g.labelling.end) {
		g.unripe++
	}
}

func (g *groundTruth) convert(amount float64, currency string) float64 {
	converted, ok := g.rates.Convert(amount, currency)
	if !ok {
		g.unrated[currency] = true
	}
	return converted
}

// Sum is some examples, and their money in the base currency.
type Sum struct {
	Count int     `json:"count"`
	Money float64 `json:"money"`
}

func (s Sum) plus(other Sum) Sum {
	// Rounding each step keeps a long sum exact to the cent.
	return Sum{s.Count + other.Count, math.Round((s.Money+other.Money)*100) / 100}
}

// Split is some examples, by their label.
type Split struct {
	Fraud Sum `json:"fraud"`
	Good  Sum `json:"good"`
}

func (s *Split) add(e *example) {
	if one := (Sum{1, e.money()}); e.fraud {
		s.Fraud = s.Fraud.plus(one)
	} else {
		s.Good = s.Good.plus(one)
	}
}

func (s Split) count() int { return s.Fraud.Count + s.Good.Count }
