// Package train makes a rental-fraud model from an operator's own history.
// [Collect] screens the history into a table, and [Run] fits a model to that
// table and says how good it is. docs/guides/training.md describes the method.
package train

import (
	"context"
	"fmt"
	"math"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/boost"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/scoring"
)

// Example is what was known at one decision, and what came of it.
type Example struct {
	Ref     event.Ref
	EventID string
	// Made is when the reservation was booked, or the payment attempted.
	Made  time.Time
	Part  Part
	Label evaluate.Label
	// Row has a value for each of the table's columns. NaN is a missing one.
	Row []float64
	// Current is the probability that the config's own model gave.
	Current float64
}

// Table is the examples of a period, in the order of their times.
type Table struct {
	// Events is the kind of example: config.Reservations or config.Payments.
	Events   string
	Columns  []string
	Examples []Example
	// First and Last are the times of the whole history's first and last events.
	First, Last time.Time
}

// Collect screens a history as far as the period's end under opts.Config, which
// must be set. Of what follows, it takes only labels. progress sees each batch.
func Collect(ctx context.Context, history *replay.History, opts replay.Options, period evaluate.Period, progress func(batch *replay.Batch, done, total int)) (*Table, error) {
	training := opts.Config.Training
	examples := evaluate.NewExamples(history, training.Events, period)
	t := &Table{Events: training.Events, Columns: training.Features, First: examples.First, Last: examples.Last}
	done, total := 0, examples.Events(false)
	err := examples.Screen(ctx, evaluate.Pass{
		Options: opts,
		Batch: func(batch *replay.Batch) {
			done += len(batch.Arrivals)
			progress(batch, min(done, total), total)
		},
		Visit: func(d evaluate.Decided) error {
			// The horizon of the last day's bookings reaches past the period.
			if (evaluate.Period{To: period.To}).Contains(d.Decision.EventTime) {
				t.put(d)
			}
			return nil
		},
	})
	if err != nil {
		return nil, fmt.Errorf("screening the history: %w", err)
	}
	t.Split()
	return t, nil
}

func (t *Table) put(d evaluate.Decided) {
	row := make([]float64, len(t.Columns))
	for i, name := range t.Columns {
		if row[i] = scoring.Input(d.Decision, name); math.IsInf(row[i], 0) { // a sum that overflowed
			row[i] = math.Copysign(math.MaxFloat64, row[i])
		}
	}
	e := Example{Ref: d.Decision.Subject(), EventID: d.Decision.EventID, Made: d.Made, Label: d.Label, Row: row, Current: d.Decision.FraudProbability}
	if d.Index < len(t.Examples) {
		t.Examples[d.Index] = e
	} else {
		t.Examples = append(t.Examples, e)
	}
}

// dataset shares the examples' rows.
func (t *Table) dataset(examples []Example) boost.Dataset {
	data := boost.Dataset{Features: t.Columns}
	for i := range examples {
		data.Rows, data.Labels = append(data.Rows, examples[i].Row), append(data.Labels, examples[i].Label.Fraud)
	}
	return data
}

// varies reports whether a column has more than one value, a missing one included.
func (t *Table) varies(column int) bool {
	for i := range t.Examples {
		if x, first := t.Examples[i].Row[column], t.Examples[0].Row[column]; x != first && (!math.IsNaN(x) || !math.IsNaN(first)) {
			return true
		}
	}
	return false
}
