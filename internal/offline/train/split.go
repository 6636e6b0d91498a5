package train

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
)

// Part is what a stretch of the period is used for.
type Part string

// The parts, in the order of time.
const (
	// Fit is what the first trees are grown on.
	Fit Part = "fit"
	// Tune chooses the number of rounds and the calibration.
	Tune Part = "tune"
	// HeldOut is seen by no model that is measured on it.
	HeldOut Part = "held_out"
)

// The fewest reservations of each label that a model is trained on: in all, and in each part.
const fewestInAll, fewestToFit, fewestToJudge = 30, 15, 5

// Split sorts the examples by time, and gives the first three fifths to Fit and
// a fifth to each of the others. Examples of one moment stay together. So do a
// reservation's payments, which share a label: they go where its first does.
func (t *Table) Split() {
	slices.SortStableFunc(t.Examples, func(a, b Example) int { return a.Made.Compare(b.Made) })
	n, parts := len(t.Examples), map[event.Ref]Part{}
	for i := range t.Examples {
		e := &t.Examples[i]
		switch earlier, seen := parts[e.Ref]; {
		case seen:
			e.Part = earlier
		case e.Made.Before(t.Examples[n*3/5].Made):
			e.Part = Fit
		case e.Made.Before(t.Examples[n*4/5].Made):
			e.Part = Tune
		default:
			e.Part = HeldOut
		}
		parts[e.Ref] = e.Part
	}
}

func (t *Table) in(parts ...Part) (examples []Example) {
	for i := range t.Examples {
		if slices.Contains(parts, t.Examples[i].Part) {
			examples = append(examples, t.Examples[i])
		}
	}
	return examples
}

// Span describes some examples. From and To are when the first and the last of
// their reservations first appear.
type Span struct {
	Part              Part      `json:"part,omitempty"`
	From              time.Time `json:"from"`
	To                time.Time `json:"to"`
	Examples          int       `json:"examples"`
	Frauds            int       `json:"frauds"`
	Reservations      int       `json:"reservations"`
	FraudReservations int       `json:"fraud_reservations"`
}

func spanOf(part Part, examples []Example) Span {
	s, seen := Span{Part: part, Examples: len(examples)}, map[event.Ref]bool{}
	for i := range examples {
		e, fraud := &examples[i], 0
		if e.Label.Fraud {
			fraud = 1
		}
		if s.Frauds += fraud; seen[e.Ref] {
			continue
		}
		seen[e.Ref], s.To = true, e.Made.UTC()
		s.Reservations, s.FraudReservations = s.Reservations+1, s.FraudReservations+fraud
		if i == 0 {
			s.From = s.To
		}
	}
	return s
}

func day(t time.Time) string { return t.UTC().Format(time.DateOnly) }

// CheckFilled says why a table has no examples, if it has none.
func (t *Table) CheckFilled() error {
	switch {
	case len(t.Examples) > 0:
		return nil
	case t.Last.IsZero():
		return errors.New("no examples, and so too few frauds to train on: the history has no events")
	}
	return fmt.Errorf("no examples, and so too few frauds to train on: no %s was made in the period; the history runs from %s to %s",
		t.Events, day(t.First), day(t.Last))
}

// checkEnough counts reservations, since ten attempts of one card tester are one fraud.
func checkEnough(all Span, parts []Span) error {
	if all.FraudReservations < fewestInAll {
		return fmt.Errorf("too few frauds to train on: %d among the %s from %s to %s, and at least %d are needed. "+
			"A fraud is a reservation with a chargeback, or marked as fraud. Give a longer period, and the chargebacks that came after it",
			all.FraudReservations, report.Count(all.Reservations, "reservation"), day(all.From), day(all.To), fewestInAll)
	}
	for _, s := range parts {
		fewest, advice := fewestToJudge, "Give a longer period, or an earlier --to if the latest chargebacks are yet to come"
		if s.Part == Fit {
			fewest, advice = fewestToFit, "Give a longer period, or a later --from if the earliest chargebacks are not in the history"
		}
		switch good := s.Reservations - s.FraudReservations; {
		case s.Examples == 0:
			return fmt.Errorf("too few different times to split by: the part %s is empty. Give a longer period, and events that state their times", s.Part)
		case s.FraudReservations < fewest:
			return fmt.Errorf("too few frauds in the part %s, from %s to %s: %d of the period's %d, and at least %d are needed. %s",
				s.Part, day(s.From), day(s.To), s.FraudReservations, all.FraudReservations, fewest, advice)
		case good < fewest:
			return fmt.Errorf("too few good reservations in the part %s, from %s to %s: %d, and at least %d are needed. Give the whole history, not only its frauds",
				s.Part, day(s.From), day(s.To), good, fewest)
		}
	}
	return nil
}
