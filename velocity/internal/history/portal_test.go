package history

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// The expectation is kept by reading the facts in order of time, and the history gets them in any.
func TestPortalDoesNotDependOnTheOrderOfEvents(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var facts []*Fact
		var want Portal
		var confirmed, skips bool
		for at := range int64(1 + rng.IntN(8)) {
			f := &Fact{Identity: Identity(fmt.Sprint(at)), At: at}
			switch rng.IntN(5) {
			case 0:
				f.Guest, want.Invited, want.Waived = &guestFact{Invites: true}, true, false
			case 1:
				f.Guest, want.Waived = &guestFact{Waives: true}, true
			case 2:
				f.Guest = &guestFact{}
			default:
				confirmed = rng.IntN(3) > 0
				f.Booking = &BookingFact{Created: 1, Canceled: !confirmed}
				if rng.IntN(2) == 0 {
					skips = rng.IntN(2) == 0
					f.Booking.Skip = new(skips)
				}
			}
			facts = append(facts, f)
		}
		want.Wanted = confirmed && !skips
		snap := NewSnapshot("R")
		for _, i := range rng.Perm(len(facts)) {
			snap.Fold(facts[i])
		}
		if snap.Portal != want {
			t.Fatalf("seed %d: got %+v, want %+v", seed, snap.Portal, want)
		}
	}
}
