package backtest

import (
	"math"
	"time"
	"unique"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

// Watch follows published decisions, in any order. The zero value is empty.
//
// Of each reservation it keeps the highest revision that has a shadow outcome
// and knows of no dispute or chargeback of its own. After one, both sides flag
// it, and the very disagreements that matter most would be lost.
type Watch struct {
	reservations map[event.Ref]*standing
}

// standing is what a report needs of a reservation. Times are in Unix microseconds.
type standing struct {
	began      int64
	chargeback bool
	erased     bool

	revision             int64 // 0 until there is a decision to compare
	eventTime, decidedAt int64
	live, shadow         severity
	model, challenger    opinion
	rules                []string
	versions             unique.Handle[versions]
}

type opinion struct {
	score   float64
	outcome severity
}

type versions struct{ config, model, challenger string }

// Add notes a decision.
func (w *Watch) Add(d *event.Decision) {
	if w.reservations == nil {
		w.reservations = map[event.Ref]*standing{}
	}
	s := w.reservations[d.Subject()]
	if s == nil {
		s = &standing{began: math.MaxInt64}
		w.reservations[d.Subject()] = s
	}
	s.erased = s.erased || d.Erased
	// A re-screen bears the time of another reservation's event.
	if d.Cause != event.CauseRescreen {
		s.began = min(s.began, d.EventTime.UnixMicro())
	}
	chargeback, dispute := d.Features[scoring.HasChargeback.String()] > 0, d.Features[scoring.HasDispute.String()] > 0
	if s.chargeback = s.chargeback || chargeback; chargeback || dispute || d.ShadowOutcome == "" || d.Revision <= s.revision {
		return
	}
	model, challenger := d.Models[strfraud.Name], d.Models[screening.Challenger]
	s.revision, s.eventTime, s.decidedAt = d.Revision, d.EventTime.UnixMicro(), d.DecidedAt.UnixMicro()
	s.live, s.shadow, s.rules = severityOf(d.Automatic()), severityOf(d.ShadowOutcome), d.ShadowRules
	s.model, s.challenger = opinion{model.Score, severityOf(model.Outcome)}, opinion{challenger.Score, severityOf(challenger.Outcome)}
	s.versions = unique.Make(versions{d.ConfigVersion, model.Version, challenger.Version})
}

func (s *standing) difference(ref event.Ref) Difference {
	d := Difference{
		AccountID: ref.Account, ReservationID: ref.Reservation, Revision: s.revision, EventTime: time.UnixMicro(s.eventTime).UTC(),
		Live: s.live.outcome(), Shadow: s.shadow.outcome(), ShadowRules: s.rules, FraudProbability: s.model.score, Chargeback: s.chargeback,
	}
	if s.versions.Value().challenger != "" {
		d.Challenger = new(s.challenger.score)
	}
	return d
}
