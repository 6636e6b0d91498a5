package backtest

import (
	"math"
	"slices"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

// Figures is what one config did.
type Figures struct {
	File          string `json:"file"`
	ConfigVersion string `json:"config_version"`
	Effect        `json:",inline"`
	// Rescreened is the approved examples that only a re-screen would have stopped.
	Rescreened Split   `json:"stopped_only_by_rescreen"`
	Rules      []Rule  `json:"rules"`
	Models     []Model `json:"models"`
	// Shadow is nil unless a rule or a model runs in shadow.
	Shadow *Shadowed `json:"shadow,omitempty"`
}

// Effect is what came of the examples. To be stopped is to get any outcome but approve.
type Effect struct {
	Outcomes [4]Outcome `json:"outcomes"`
	Caught   Sum        `json:"fraud_caught"`
	Missed   Sum        `json:"fraud_missed"`
	Stopped  Sum        `json:"good_stopped"`
	// Precision is the share of fraud in what was stopped, and Recall the share of fraud that was.
	Precision *float64 `json:"precision"`
	Recall    *float64 `json:"recall"`
}

// Outcome is the examples whose most severe outcome it is.
type Outcome struct {
	Outcome event.Outcome `json:"outcome"`
	Split   `json:",inline"`
}

// Shadowed is the effect with all that runs in shadow made live.
type Shadowed struct {
	Effect `json:",inline"`
	Matrix Matrix `json:"matrix"`
}

// Rule is the examples that a rule matched.
type Rule struct {
	Name      string        `json:"name"`
	Mode      string        `json:"mode"`
	Outcome   event.Outcome `json:"outcome"`
	Hits      int           `json:"hits"`
	Frauds    int           `json:"frauds"`
	Precision *float64      `json:"precision"`
	// Alone is those that it alone stops, or if it approves, lets through. For a
	// shadow rule, it is those that would go the other way if it alone went live.
	Alone Split `json:"alone"`
}

// Model is how well a model's scores fit the labels.
type Model struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Measures `json:",inline"`
	Review   float64          `json:"review_threshold"`
	Flag     float64          `json:"flag_threshold"`
	Curve    []evaluate.Point `json:"precision_recall"`
	// Calibration and Scores part the same examples, the one coarsely and the other finely.
	Calibration []evaluate.Bin `json:"calibration"`
	Scores      []evaluate.Bin `json:"scores"`
}

// Measures are nil where they are not defined, as without frauds.
type Measures struct {
	AUC              *float64 `json:"auc_roc"`
	AveragePrecision *float64 `json:"average_precision"`
	LogLoss          *float64 `json:"log_loss"`
	Brier            *float64 `json:"brier"`
}

func (t *trial) figures(file string, facts *groundTruth) *Figures {
	f := &Figures{
		File: file, ConfigVersion: t.cfg.Version, Rules: t.ruleFigures(facts),
		Effect: t.effect(facts, func(r *result) severity { return r.live }),
		Models: []Model{t.model(strfraud.Name, t.cfg.Model, t.cfg.Thresholds, facts, func(r *result) float64 { return r.score })},
	}
	var shadow grid
	for i, r := range t.results {
		if shadow[r.live][r.shadow].add(&facts.examples[i]); r.rescreen.stops() && !r.live.stops() {
			f.Rescreened.add(&facts.examples[i])
		}
	}
	if t.cfg.Challenger != nil {
		f.Models = append(f.Models,
			t.model(screening.Challenger, t.cfg.Challenger, t.cfg.ChallengerThresholds, facts, func(r *result) float64 { return r.challenger }))
	}
	if t.cfg.Challenger != nil || slices.ContainsFunc(t.cfg.Book.Rules, func(r *rules.Rule) bool { return r.Shadow }) {
		f.Shadow = &Shadowed{t.effect(facts, func(r *result) severity { return r.shadow }), shadow.matrix("live", "shadow")}
	}
	return f
}

func (t *trial) effect(facts *groundTruth, of func(*result) severity) (e Effect) {
	for i := range t.results {
		e.Outcomes[of(&t.results[i])].add(&facts.examples[i])
	}
	for i, outcome := range outcomes() {
		if e.Outcomes[i].Outcome = outcome; severity(i).stops() {
			e.Caught, e.Stopped = e.Caught.plus(e.Outcomes[i].Fraud), e.Stopped.plus(e.Outcomes[i].Good)
		}
	}
	e.Missed = e.Outcomes[0].Fraud
	e.Precision, e.Recall = ratio(e.Caught.Count, e.Caught.Count+e.Stopped.Count), ratio(e.Caught.Count, e.Caught.Count+e.Missed.Count)
	return e
}

func (t *trial) ruleFigures(facts *groundTruth) []Rule {
	figures := make([]Rule, len(t.cfg.Book.Rules))
	for i := range t.results {
		for _, h := range t.results[i].hits {
			f := &figures[h.rule]
			if f.Hits++; facts.examples[i].fraud {
				f.Frauds++
			}
			if t.results[i].turnsOn(h) {
				f.Alone.add(&facts.examples[i])
			}
		}
	}
	for i, rule := range t.cfg.Book.Rules {
		f := &figures[i]
		if f.Name, f.Mode, f.Outcome, f.Precision = rule.Name, "live", rule.Outcome, ratio(f.Frauds, f.Hits); rule.Shadow {
			f.Mode = "shadow"
		}
	}
	// A replay has no lists, so the two rules that every config has for them say nothing.
	return slices.DeleteFunc(figures, func(f Rule) bool {
		return f.Hits == 0 && (f.Name == config.BlockListRule || f.Name == config.AllowListRule)
	})
}

func (t *trial) model(name string, m *strfraud.Model, thresholds scoring.Thresholds, facts *groundTruth, score func(*result) float64) Model {
	var ranking evaluate.Ranking
	for i := range t.results {
		ranking.Add(score(&t.results[i]), facts.examples[i].fraud)
	}
	var edges []float64
	for i := 1; i < scoreBins; i++ {
		edges = append(edges, math.Pow(10, decades*(float64(i)/scoreBins-1)))
	}
	return Model{
		Name: name, Version: m.Version(), Measures: measuresOf(&ranking), Review: thresholds.Review, Flag: thresholds.Flag,
		Curve: ranking.Curve(200), Calibration: ranking.Calibration(), Scores: ranking.Bins(edges...),
	}
}

// Scores are binned and plotted by their logarithm, from 0.01% to 100%.
const decades, scoreBins = 4, 20

func measuresOf(r *evaluate.Ranking) Measures {
	return Measures{defined(r.AUC()), defined(r.AveragePrecision()), defined(r.LogLoss()), defined(r.Brier())}
}

func ratio(part, whole int) *float64 { return defined(float64(part) / float64(whole)) }

func defined(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
