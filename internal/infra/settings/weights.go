package settings

import (
	"context"

	"latchkey/scoring/booking"
)

// Weights holds each account's weights for the booking rules.
type Weights struct {
	table    *Table[*booking.Weights]
	defaults *booking.Weights
}

// NewWeights adds their table to a store.
func NewWeights(s *Store) *Weights {
	return &Weights{NewTable[*booking.Weights](s, "booking-weights", nil), booking.DefaultWeights()}
}

// Of returns an account's weights, or the defaults.
func (w *Weights) Of(account string) *booking.Weights {
	if own, ok := w.table.Get(account, ""); ok && own != nil {
		return own
	}
	return w.defaults
}

// Save replaces an account's weights. Nil puts the defaults back.
func (w *Weights) Save(ctx context.Context, account string, weights *booking.Weights) error {
	if weights == nil {
		return w.table.Delete(ctx, account, "")
	}
	return w.table.Put(ctx, account, "", weights)
}
