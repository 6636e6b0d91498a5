// Package backtest reports what a config would have decided on a history of
// events, and where its shadow rules and challenger model disagree with the live
// ones.
package backtest

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
)

// formatVersion rises when a field of the JSON reports changes its meaning or goes.
const formatVersion = 1

// Side is a config to try.
type Side struct {
	// File is where the config came from. It is empty for the built-in one.
	File    string
	Options replay.Options
}

// Options say what to try, and on which days.
type Options struct {
	// Config also says what an example is and how money is converted, for both sides.
	Config Side
	// Against is what Config is compared with. It may be nil.
	Against *Side
	Period  evaluate.Period
	// Progress, which may be nil, sees each batch, and how many events of all
	// the passes have been screened. Only one pass is first.
	Progress func(batch *replay.Batch, first bool, done, total int)
}

// Report is a backtest's result. docs/guides/backtest.md describes each field.
type Report struct {
	Version int `json:"version"`
	// Unit is what an example is: config.Reservations or config.Payments.
	Unit     string `json:"unit"`
	Currency string `json:"currency"`
	// From and To are the days of the first and the last example.
	From     string   `json:"from,omitempty"`
	To       string   `json:"to,omitempty"`
	Examples int      `json:"examples"`
	Fraud    Sum      `json:"fraud"`
	Good     Sum      `json:"good"`
	Warnings []string `json:"warnings"`
	Config   *Figures `json:"config"`
	Against  *Figures `json:"against,omitempty"`
	Changes  *Changes `json:"changes,omitempty"`
}

// Run screens the history under each config in turn, from no state.
func Run(ctx context.Context, history *replay.History, opts Options) (*Report, error) {
	cfg := opts.Config.Options.Config
	examples := evaluate.NewExamples(history, cfg.Training.Events, opts.Period)
	each := examples.Events(true)
	done, total := 0, each
	screen := func(side Side, visit func(evaluate.Decided)) error {
		before := done
		return examples.Screen(ctx, evaluate.Pass{
			Options: side.Options, Follow: true,
			Visit: func(d evaluate.Decided) error { visit(d); return nil },
			Batch: func(batch *replay.Batch) {
				if done = min(done+len(batch.Arrivals), before+each); opts.Progress != nil {
					opts.Progress(batch, before == 0, done, total)
				}
			},
		})
	}

	var diff *comparison
	if opts.Against != nil {
		diff, total = newComparison(opts.Against.Options.Config, history.Len()), 2*each
		if err := screen(*opts.Against, diff.remember); err != nil {
			return nil, err
		}
	}
	facts, own := newGroundTruth(cfg.Rates, history, examples), newTrial(cfg)
	err := screen(opts.Config, func(d evaluate.Decided) {
		facts.add(d)
		if own.add(d); diff != nil {
			diff.compare(d)
		}
	})
	if err != nil {
		return nil, err
	} else if diff != nil && len(diff.against.results) != len(own.results) {
		return nil, errors.New("the configs cannot be compared, as one refuses events that the other accepts")
	}

	r := newReport(cfg, facts)
	r.Config, r.Warnings = own.figures(opts.Config.File, facts), facts.warnings(r, opts)
	if diff != nil {
		r.Against, r.Changes = diff.against.figures(opts.Against.File, facts), diff.changes(own, facts)
	}
	return r, nil
}

func newReport(cfg *config.Config, facts *groundTruth) *Report {
	r := &Report{Version: formatVersion, Unit: cfg.Training.Events, Currency: cfg.Rates.Base, Examples: len(facts.examples)}
	var all Split
	for i := range facts.examples {
		all.add(&facts.examples[i])
	}
	if r.Fraud, r.Good = all.Fraud, all.Good; r.Examples > 0 {
		r.From, r.To = facts.first.Format(time.DateOnly), facts.last.Format(time.DateOnly)
	}
	return r
}

// WriteJSON writes all of the report.
func (r *Report) WriteJSON(w io.Writer) error { return writeJSON(w, r) }

// writeJSON streams, as a list of changes may be as long as the history.
func writeJSON(w io.Writer, v any) error {
	if err := json.MarshalWrite(w, v, jsontext.WithIndent("  "), jsontext.AllowInvalidUTF8(true)); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}
