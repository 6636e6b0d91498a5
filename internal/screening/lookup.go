package screening

import (
	"context"
	"time"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/velocity"
)

// Velocity is one identifier's counters, named as the features that they fill.
type Velocity struct {
	Counters map[string]int
	Capped   []string
}

// Decisions returns a reservation's decisions, oldest first.
func (s *Screener) Decisions(ctx context.Context, ref event.Ref) ([]*event.Decision, error) {
	state, err := s.Current(ctx)
	if err != nil {
		return nil, err
	}
	return state.Decisions(ctx, ref)
}

// Velocity returns what a booking made at the given time would count under an identifier.
func (s *Screener) Velocity(ctx context.Context, account string, kind velocity.Kind, value string, at time.Time) (Velocity, error) {
	state, err := s.Current(ctx)
	if err != nil {
		return Velocity{}, err
	}
	counters, err := state.Lookup(ctx, account, kind, value, at)
	if err != nil {
		return Velocity{}, err
	}
	var v scoring.Vector
	found := Velocity{Counters: map[string]int{}, Capped: velocityFeatures(&v, counters)}
	for _, f := range map[velocity.Kind][]scoring.Feature{
		velocity.Email: {
			scoring.PriorSameEmail30d, scoring.PriorSameEmail90d, scoring.DistinctListings90d,
			scoring.DistinctListings24h, scoring.HighVelocityFlag, scoring.LinkedChargebacks,
		},
		velocity.Phone:  {scoring.PriorSamePhone30d, scoring.LinkedChargebacks},
		velocity.Card:   {scoring.PriorSameCard30d, scoring.LinkedChargebacks},
		velocity.Device: {scoring.PriorSameDevice30d, scoring.LinkedChargebacks},
		velocity.IP:     {scoring.PriorSameIP24h},
	}[kind] {
		found.Counters[f.String()] = int(v[f])
	}
	return found, nil
}
