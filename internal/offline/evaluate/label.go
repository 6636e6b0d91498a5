// Package evaluate labels a history's reservations as fraud or honest, picks the
// decision that represents each one, and measures how well scores separate the
// two classes. Training and backtests both use it, so that their figures compare.
package evaluate

import (
	"cmp"
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

// Label is what became of a reservation.
type Label struct {
	// Fraud is set by a chargeback of any status but failure, by an event's
	// fraud_label, or if the latest verdict marks it as fraud. A decline alone is no label.
	Fraud bool
	// Known is when it first had such a chargeback or mark. A fraud_label has
	// no date, and stands at its event's time. It is zero unless Fraud.
	Known time.Time
	// Chargeback and Disputed are when the first of each came that did not fail, or zero.
	Chargeback, Disputed time.Time
}

// Labels follows a history's chargebacks and verdicts, in any order. The zero
// value is empty, and it holds nothing for a reservation that has neither.
type Labels struct {
	files map[event.Ref]*file
	seen  map[velocity.Identity]bool
}

type file struct {
	chargeback, dispute, marked time.Time // the first of each
	labelled                    time.Time // the first event with a fraud_label
	verdict                     verdict   // the latest
}

type verdict struct {
	at    time.Time
	id    velocity.Identity
	fraud bool
}

// Add notes an event. Its time is at, whether or not it states one.
func (l *Labels) Add(e event.Event, at time.Time) {
	if hasFraudLabel(e) {
		f := l.open(e.Subject())
		f.labelled = earliest(f.labelled, at)
	}
	switch e := e.(type) {
	case *event.Payment:
		if !IsHindsight(e) || e.EventStatus == event.StatusFailure {
			return
		}
		// A repeat counts for nothing, even if it names another reservation.
		if f, id := l.open(e.Subject()), velocity.IdentityOf(e); !l.seen[id] {
			if l.seen[id] = true; e.EventType == event.TypeChargeback {
				f.chargeback = earliest(f.chargeback, at)
			} else {
				f.dispute = earliest(f.dispute, at)
			}
		}
	case *event.ReviewEvent:
		if e.Verdict == "" {
			return
		}
		f, v := l.open(e.Subject()), verdict{at, velocity.IdentityOf(e), e.Fraud}
		if cmp.Or(v.at.Compare(f.verdict.at), cmp.Compare(v.id, f.verdict.id)) > 0 {
			f.verdict = v
		}
		if e.Fraud {
			f.marked = earliest(f.marked, at)
		}
	}
}

func hasFraudLabel(e event.Event) bool {
	switch e := e.(type) {
	case *event.Reservation:
		return e.FraudLabel
	case *event.Payment:
		return e.FraudLabel
	}
	return false
}

func (l *Labels) open(ref event.Ref) *file {
	if l.files == nil {
		l.files, l.seen = map[event.Ref]*file{}, map[velocity.Identity]bool{}
	}
	if l.files[ref] == nil {
		l.files[ref] = new(file)
	}
	return l.files[ref]
}

// Of returns a reservation's label.
func (l *Labels) Of(ref event.Ref) Label {
	f := l.files[ref]
	if f == nil {
		return Label{}
	}
	label := Label{Known: earliest(f.chargeback, f.labelled), Chargeback: f.chargeback, Disputed: f.dispute}
	if f.verdict.fraud {
		label.Known = earliest(label.Known, f.marked)
	}
	label.Fraud = !label.Known.IsZero()
	return label
}

// IsHindsight reports whether an event gives its reservation's label away. Even
// a chargeback that failed shows that the payment was contested.
func IsHindsight(e event.Event) bool {
	switch e := e.(type) {
	case *event.Payment:
		return e.EventType == event.TypeChargeback || e.EventType == event.TypeDispute
	case *event.ReviewEvent:
		return e.Fraud
	}
	return false
}

// earliest takes a zero time as none.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
