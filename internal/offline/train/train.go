package train

import (
	"bytes"
	"context"
	"fmt"

	"latchkey/internal/screening/config"
	"latchkey/internal/screening/drift"
	"latchkey/scoring/strfraud"
	"latchkey/scoring/trees"
)

// likelierThanNot is the calibrated probability from which flag is suggested.
const likelierThanNot = 0.5

// Run returns a model's file and the report on it, the same for the same table.
// The table must have been collected under cfg. One with too few frauds is refused.
func Run(ctx context.Context, t *Table, cfg *config.Config, capacity Capacity) ([]byte, *Report, error) {
	if err := t.CheckFilled(); err != nil {
		return nil, nil, err
	}
	held := t.in(HeldOut)
	r := &Report{
		Format: reportFormat, Events: t.Events, CurrentVersion: cfg.Model.Version(), Refitted: or(cfg.Training.Refit, true),
		Period: spanOf("", t.Examples), Parts: []Span{spanOf(Fit, t.in(Fit)), spanOf(Tune, t.in(Tune)), spanOf(HeldOut, held)},
	}
	if err := checkEnough(r.Period, r.Parts); err != nil {
		return nil, nil, err
	}
	capacity = capacity.at(r.Period)
	r.ReviewShare, r.ReviewsPerDay = capacity.Share, capacity.PerDay

	chosen, err := choose(ctx, t, cfg.Training)
	if err != nil {
		return nil, nil, err
	}
	r.Calibration, r.Freed = chosen.calibration, chosen.freed
	model, err := chosen.fit(ctx, t.dataset(t.in(Fit, Tune)))
	if err != nil {
		return nil, nil, err
	}
	unseen := score(model, held)
	r.compare(held, unseen)

	if r.Refitted {
		if model, err = chosen.fit(ctx, t.dataset(t.Examples)); err != nil {
			return nil, nil, err
		}
	}
	// A model flatters the examples that it was fitted to, and a refit may move a
	// tie across the line. The higher threshold keeps within the capacity either way.
	r.Thresholds.Review = max(fill(queue(held, unseen), r.ReviewShare).Threshold, fill(queue(held, score(model, held)), r.ReviewShare).Threshold)
	r.Thresholds.Flag = max(r.Thresholds.Review, likelierThanNot)

	lines, err := textOf(model)
	if err != nil {
		return nil, nil, err
	}
	r.Rounds, r.Weights = lines.rounds(), weigh(model, t.Examples, r.Period.Frauds)
	r.Rules = missingRules(cfg.Book, t.Columns, lines)
	r.Config = r.configLines()
	r.Warnings = r.warnings(t, Params(cfg.Training).Rounds)
	file, version, err := write(model, t)
	r.Version = version
	return file, r, err
}

func (r *Report) compare(held []Example, trained []float64) {
	current := make([]float64, len(held))
	for i := range held {
		current[i] = held[i].Current
	}
	r.New, r.Current = measure(held, trained, r.ReviewShare), measure(held, current, r.ReviewShare)
	r.Gain, r.Margin = r.New.AveragePrecision-r.Current.AveragePrecision, marginOfError(held, trained, current)
	r.Verdict = verdictOn(r.Gain, r.Margin)
}

// write adds the drift profile, and loads the file as serve will.
func write(model *trees.Ensemble, t *Table) (file []byte, version string, err error) {
	var out bytes.Buffer
	if err := model.WriteLightGBM(&out); err != nil {
		return nil, "", err
	}
	profile, err := drift.NewProfile(t.Events, t.Columns, t.dataset(t.Examples).Rows, score(model, t.Examples))
	if err == nil {
		err = profile.Write(&out)
	}
	if err != nil {
		return nil, "", fmt.Errorf("profiling the examples: %w", err)
	}
	served, err := strfraud.Load(bytes.NewReader(out.Bytes()))
	if err != nil {
		return nil, "", err
	}
	return out.Bytes(), served.Version(), nil
}
