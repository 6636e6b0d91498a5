package backtest

import (
	"cmp"
	"slices"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
)

// severity is an outcome in one byte: its place among the outcomes.
type severity uint8

func outcomes() [4]event.Outcome {
	return [...]event.Outcome{event.Approve, event.Review, event.Flag, event.Decline}
}

func severityOf(o event.Outcome) severity { return severity(max(o.Compare(event.Approve), 0)) }

func (s severity) outcome() event.Outcome { return outcomes()[s] }

func (s severity) stops() bool { return s > 0 }

// trial follows what one config does to each example.
type trial struct {
	cfg     *config.Config
	rules   map[string]int // the place of each in the book
	results []result
}

// result is an example's decisions so far. Its outcomes are their most severe,
// and its scores those of the one that stands for it.
type result struct {
	score, challenger float64
	hits              []hit
	stops             int32 // how many did not approve
	live, shadow      severity
	rescreen          severity
}

// hit is the decisions of one example that a rule matched. It keeps enough to
// tell what would have come of a live rule's removal, or a shadow one's going live.
type hit struct {
	rule         int32
	stops        int32 // how many of them did not approve
	stopsFlipped bool  // whether any would not, after that change
}

func newTrial(cfg *config.Config) *trial {
	t := &trial{cfg: cfg, rules: map[string]int{}}
	for i, rule := range cfg.Book.Rules {
		t.rules[rule.Name] = i
	}
	return t
}

func (t *trial) add(decided evaluate.Decided) {
	if decided.Index == len(t.results) {
		t.results = append(t.results, result{})
	}
	r, d := &t.results[decided.Index], decided.Decision
	live := severityOf(d.Automatic())
	switch decided.Role {
	case evaluate.Rescreen:
		r.rescreen = max(r.rescreen, live)
		return
	case evaluate.Standing:
		r.score, r.challenger = d.FraudProbability, d.Models[screening.Challenger].Score
	}
	r.live, r.shadow = max(r.live, live), max(r.shadow, severityOf(cmp.Or(d.ShadowOutcome, d.Automatic())))
	if live.stops() {
		r.stops++
	}
	for _, name := range slices.Concat(d.BusinessRules, d.ShadowRules) {
		h := r.hitOf(t.rules[name])
		if live.stops() {
			h.stops++
		}
		h.stopsFlipped = h.stopsFlipped || t.stopsFlipped(d, t.rule(name))
	}
}

func (t *trial) rule(name string) *rules.Rule { return t.cfg.Book.Rules[t.rules[name]] }

func (r *result) hitOf(rule int) *hit {
	i := slices.IndexFunc(r.hits, func(h hit) bool { return int(h.rule) == rule })
	if i < 0 {
		i, r.hits = len(r.hits), append(r.hits, hit{rule: int32(rule)})
	}
	return &r.hits[i]
}

// stopsFlipped reports whether a decision would stop its reservation if a rule
// that it matched were taken out, or, if that is in shadow, were live.
func (t *trial) stopsFlipped(d *event.Decision, flipped *rules.Rule) bool {
	stops := flipped.Shadow
	if flipped.Shadow && flipped.Outcome == event.Approve {
		return false
	}
	for _, name := range d.BusinessRules {
		switch rule := t.rule(name); {
		case rule == flipped:
		case rule.Outcome == event.Approve:
			return false
		default:
			stops = true
		}
	}
	for model, verdict := range d.Models {
		stops = stops || model != screening.Challenger && verdict.Outcome != event.Approve && t.cfg.MaxOutcome[model] != event.Approve
	}
	return stops
}

// turnsOn reports whether the example's being stopped depends on that rule alone.
func (r *result) turnsOn(h hit) bool {
	return (h.stopsFlipped || r.stops > h.stops) != r.live.stops()
}
