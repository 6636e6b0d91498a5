package train

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/screening/config"
	"latchkey/scoring"
)

const counters = `
currency: EUR
counters:
  - {name: source_chargebacks, events: payment, where: event_type == "chargeback", by: event_source, window: 90d}
  - {name: listing_mean, events: reservation, by: listing_id, aggregate: mean, of: total_price, window: 30d}
features:
  - {name: to_listing, value: total_price / listing_mean}
`

func historyOf(events []event.Event) *replay.History {
	history := new(replay.History)
	for _, e := range events {
		history.Add(e, time.Time{})
	}
	return history
}

func chargeback(e event.Event) (*event.Payment, bool) {
	p, ok := e.(*event.Payment)
	return p, ok && p.EventType == event.TypeChargeback
}

// facts leaves out when a label became known, and compares missing values as equal.
func facts(e Example) string {
	return fmt.Sprint(e.Ref, e.EventID, e.Made, e.Label.Fraud, e.Row, e.Current)
}

func onBothKinds(t *testing.T, test func(t *testing.T, yaml string)) {
	for _, kind := range []string{config.Reservations, config.Payments} {
		t.Run(kind, func(t *testing.T) { test(t, counters+"training: {events: "+kind+"}\n") })
	}
}

func TestMovingAChargebackLaterChangesNoEarlierExample(t *testing.T) {
	events := simulate.Generate(simulate.Options{Seed: 3, Reservations: 1500}).Events
	decided, moved, from := map[string]time.Time{}, slices.Clone(events), time.Date(2025, 1, 25, 0, 0, 0, 0, time.UTC)
	for i, e := range events {
		if p, ok := chargeback(e); ok && !p.Timestamp.Before(from) {
			later := *p
			later.Timestamp = p.Timestamp.AddDate(1, 0, 0)
			moved[i] = &later
		} else if r, ok := e.(*event.Reservation); ok {
			decided[r.EventID] = e.Time()
		} else {
			decided[p.EventID] = e.Time()
		}
	}
	onBothKinds(t, func(t *testing.T, yaml string) {
		cfg := load(t, yaml)
		before, after := collect(t, historyOf(events), cfg, evaluate.Period{}), collect(t, historyOf(moved), cfg, evaluate.Period{})
		var earlyFrauds, changed int
		for i, e := range before.Examples {
			early, same := decided[e.EventID].Before(from), facts(e) == facts(after.Examples[i])
			switch {
			case e.Row[scoring.HasChargeback]+e.Row[scoring.HasDispute] > 0:
				t.Fatalf("%v knows of its own label", e.Ref)
			case early && !same:
				t.Fatalf("the example\n%s\nbecame\n%s", facts(e), facts(after.Examples[i]))
			case early && e.Label.Fraud:
				earlyFrauds++
			case !same:
				changed++
			}
		}
		// A later example does count the chargebacks of others.
		if earlyFrauds < 5 || changed == 0 {
			t.Errorf("the test shows nothing: %d early frauds, and %d later examples changed", earlyFrauds, changed)
		}
	})
}

func TestNothingAfterThePeriodCountsButLabels(t *testing.T) {
	events := simulate.Generate(simulate.Options{Seed: 4, Reservations: 1500}).Events
	period := evaluate.Period{From: time.Date(2025, 1, 10, 0, 0, 0, 0, time.UTC), To: time.Date(2025, 1, 28, 0, 0, 0, 0, time.UTC)}
	within := slices.DeleteFunc(slices.Clone(events), func(e event.Event) bool { return !e.Time().Before(period.To.AddDate(0, 0, 1)) })
	charged := map[event.Ref]bool{}
	for _, e := range events {
		if p, ok := chargeback(e); ok && p.EventStatus != event.StatusFailure {
			charged[e.Subject()] = true
		}
	}
	onBothKinds(t, func(t *testing.T, yaml string) {
		cfg := load(t, yaml)
		whole, cut := collect(t, historyOf(events), cfg, period), collect(t, historyOf(within), cfg, period)
		if len(whole.Examples) != len(cut.Examples) || day(whole.Examples[0].Made) != "2025-01-10" || day(whole.Examples[len(cut.Examples)-1].Made) != "2025-01-28" {
			t.Fatalf("%+v, and without the later events %+v", spanOf("", whole.Examples), spanOf("", cut.Examples))
		}
		for i, e := range cut.Examples {
			if e.Label.Fraud = charged[e.Ref]; facts(e) != facts(whole.Examples[i]) {
				t.Fatalf("got\n%s\nwant\n%s", facts(whole.Examples[i]), facts(e))
			}
		}
	})
}

func TestModelAndSuggestedLinesWorkInTheConfig(t *testing.T) {
	history := historyOf(simulate.Generate(simulate.Options{Seed: 2, Reservations: 4000}).Events)
	table := collect(t, history, load(t, counters), evaluate.Period{})
	model, file, report := run(t, table, counters)
	live := load(t, counters+"models: {str_fraud: {file: model.txt}}\n"+report.Config, file...)
	if live.Model.Version() != report.Version || live.Thresholds != scoring.Thresholds(report.Thresholds) {
		t.Errorf("the config has the model %s and %+v\n%+v", live.Model.Version(), live.Thresholds, report)
	}

	trained, charged := map[string]float64{}, 0
	for _, e := range table.Examples {
		trained[e.EventID] = model.Probability(e.Row)
	}
	must(t, history.Run(t.Context(), replay.Options{Config: live}, func(batch *replay.Batch) error {
		for _, p := range batch.Decisions {
			d := p.Decision
			if want, ok := trained[d.EventID]; ok && d.Cause != event.CauseRescreen {
				if delete(trained, d.EventID); d.FraudProbability != want {
					return fmt.Errorf("%s scores %v live, and %v in training", d.ReservationID, d.FraudProbability, want)
				}
			}
			if d.Features["has_chargeback"]+d.Features["has_dispute"] > 0 {
				if charged++; d.Outcome == event.Approve {
					return fmt.Errorf("%s is approved after its own chargeback or dispute", d.ReservationID)
				}
			}
		}
		return nil
	}))
	if len(trained) > 0 || charged == 0 {
		t.Errorf("%d examples had no decision, and %d decisions a chargeback", len(trained), charged)
	}
	if again := missingRules(live.Book, nil, nil); len(again) > 4-len(report.Rules) {
		t.Errorf("rules that the config has are suggested again: %+v", again)
	}
}
