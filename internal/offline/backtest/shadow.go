package backtest

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/screening"
	"latchkey/scoring/strfraud"
)

// ShadowReport is where shadow has disagreed with what is live. Its frauds are
// the reservations that have had a chargeback. docs/guides/backtest.md describes each field.
type ShadowReport struct {
	Version int `json:"version"`
	// Reservations counts those of the period, and Shadowed those that are compared.
	Reservations int          `json:"reservations"`
	Shadowed     int          `json:"shadowed"`
	Chargebacks  int          `json:"chargebacks"`
	Warnings     []string     `json:"warnings"`
	Matrix       Matrix       `json:"matrix"`
	Rules        []ShadowRule `json:"rules"`
	// Challenger is nil if no decision has a challenger's score.
	Challenger  *Challenge      `json:"challenger,omitempty"`
	Configs     []ConfigVersion `json:"configs"`
	Differences []Difference    `json:"differences"`
}

// ShadowRule is the reservations that a shadow rule matched.
type ShadowRule struct {
	Name        string   `json:"name"`
	Hits        int      `json:"hits"`
	Chargebacks int      `json:"chargebacks"`
	Precision   *float64 `json:"precision"`
	// Differing counts the hits whose shadow outcome is not the live one.
	Differing int `json:"differing"`
}

// Challenge compares the two rental-fraud models on the reservations that both scored.
type Challenge struct {
	// Matrix is of what the models ask for, before any rule or max_outcome.
	Matrix     Matrix   `json:"matrix"`
	Live       Measures `json:"live"`
	Challenger Measures `json:"challenger"`
}

// ConfigVersion is the reservations whose compared decision one config made.
type ConfigVersion struct {
	ConfigVersion string    `json:"config_version"`
	Model         string    `json:"model"`
	Challenger    string    `json:"challenger,omitempty"`
	Reservations  int       `json:"reservations"`
	First         time.Time `json:"first_decided_at"`
	Last          time.Time `json:"last_decided_at"`
}

// Difference is a reservation whose shadow outcome is not the live one.
type Difference struct {
	AccountID        string        `json:"account_id"`
	ReservationID    string        `json:"reservation_id"`
	Revision         int64         `json:"revision"`
	EventTime        time.Time     `json:"event_time"`
	Live             event.Outcome `json:"live"`
	Shadow           event.Outcome `json:"shadow"`
	ShadowRules      []string      `json:"shadow_rules"`
	FraudProbability float64       `json:"fraud_probability"`
	Challenger       *float64      `json:"challenger_probability,omitempty"`
	Chargeback       bool          `json:"chargeback"`
}

// WriteJSON writes all of the report.
func (r *ShadowReport) WriteJSON(w io.Writer) error { return writeJSON(w, r) }

// Report sums up the reservations whose first event falls in a period.
func (w *Watch) Report(period evaluate.Period) *ShadowReport {
	r := &ShadowReport{Version: formatVersion}
	var outcomes, tiers grid
	var live, challenger evaluate.Ranking
	rules, configs := map[string]ShadowRule{}, map[versions]ConfigVersion{}
	for ref, s := range w.reservations {
		if s.erased || !period.Contains(time.UnixMicro(s.began)) {
			continue
		}
		if r.Reservations++; s.revision == 0 {
			continue
		}
		if r.Shadowed++; s.chargeback {
			r.Chargebacks++
		}
		x, made := &example{fraud: s.chargeback}, s.versions.Value()
		outcomes[s.live][s.shadow].add(x)
		configs[made] = configs[made].with(made, time.UnixMicro(s.decidedAt).UTC())
		for _, name := range s.rules {
			rules[name] = rules[name].with(name, s)
		}
		if made.challenger != "" {
			tiers[s.model.outcome][s.challenger.outcome].add(x)
			live.Add(s.model.score, s.chargeback)
			challenger.Add(s.challenger.score, s.chargeback)
		}
		if s.live != s.shadow {
			r.Differences = append(r.Differences, s.difference(ref))
		}
	}
	r.Matrix, r.Warnings = outcomes.matrix("live", "shadow"), r.warnings()
	if live.Len() > 0 {
		r.Challenger = &Challenge{tiers.matrix(strfraud.Name, screening.Challenger), measuresOf(&live), measuresOf(&challenger)}
	}
	r.Rules, r.Configs = slices.Collect(maps.Values(rules)), slices.Collect(maps.Values(configs))
	r.sort()
	return r
}

func (r *ShadowReport) sort() {
	slices.SortFunc(r.Rules, func(a, b ShadowRule) int { return cmp.Or(b.Hits-a.Hits, cmp.Compare(a.Name, b.Name)) })
	slices.SortFunc(r.Configs, func(a, b ConfigVersion) int {
		return cmp.Or(a.First.Compare(b.First), cmp.Compare(a.ConfigVersion, b.ConfigVersion))
	})
	// A chargeback says which side was right, so those come first, and then the newest.
	slices.SortFunc(r.Differences, func(a, b Difference) int {
		return cmp.Or(one(b.Chargeback)-one(a.Chargeback), b.EventTime.Compare(a.EventTime),
			cmp.Compare(a.AccountID, b.AccountID), cmp.Compare(a.ReservationID, b.ReservationID))
	})
}

func (r *ShadowReport) warnings() []string {
	switch {
	case r.Reservations == 0:
		return []string{"No reservation of the period has a decision on the topic."}
	case r.Shadowed == 0:
		return []string{"Nothing has run in shadow. Give a rule mode: shadow, or name a model under models.challenger."}
	case r.Chargebacks == 0:
		return []string{"None of these reservations has had a chargeback yet, so nothing says which side is right."}
	}
	return nil
}

func (r ShadowRule) with(name string, s *standing) ShadowRule {
	hits, chargebacks := r.Hits+1, r.Chargebacks+one(s.chargeback)
	return ShadowRule{name, hits, chargebacks, ratio(chargebacks, hits), r.Differing + one(s.live != s.shadow)}
}

func (c ConfigVersion) with(v versions, at time.Time) ConfigVersion {
	if c.Reservations++; c.Reservations == 1 {
		return ConfigVersion{v.config, v.model, v.challenger, 1, at, at}
	} else if at.Before(c.First) {
		c.First = at
	} else if at.After(c.Last) {
		c.Last = at
	}
	return c
}

func one(yes bool) int {
	if yes {
		return 1
	}
	return 0
}
