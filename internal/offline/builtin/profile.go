package builtin

import (
	"slices"

	"latchkey/internal/screening/config"
	"latchkey/internal/screening/drift"
	"latchkey/scoring/strfraud"
)

// profile describes the simulated reservations as the stream saw them. The
// retold copies are left out, since no live decision is like them, and so are
// the features that the model cannot use.
func profile(histories []history, model *strfraud.Model) (*drift.Profile, error) {
	features := alarms()
	for _, t := range append(evidence(), stay()) {
		features = slices.Concat(features, t.facts, t.summaries)
	}
	slices.Sort(features)
	features = slices.Compact(features)
	var columns []string
	for _, f := range features {
		columns = append(columns, f.String())
	}
	var rows [][]float64
	var scores []float64
	for _, h := range histories {
		v := history{decisions: h.decisions[:h.early]}.beforeHindsight()
		row := make([]float64, len(features))
		for i, f := range features {
			row[i] = f.Clamp(v[f])
		}
		rows, scores = append(rows, row), append(scores, model.Probability(v))
	}
	p, err := drift.NewProfile(config.Reservations, columns, rows, scores)
	if err != nil {
		return nil, err
	}
	p.Simulated = true
	return p, nil
}
