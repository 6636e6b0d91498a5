// Package simulate makes up the traffic of a rental operator: honest guests,
// a few frauds, and the reservation and payment events that each leaves.
//
// A seed gives the same events on every CPU, because the built-in model is
// rebuilt from them byte for byte. So every draw and every sum is an integer,
// and nothing ranges over a map.
//
// The rates in this package are guesses at what is plausible. None was fitted
// to real data.
package simulate

import (
	"slices"
	"time"

	"latchkey/event"
)

// Options say what traffic to make.
type Options struct {
	Seed         uint64
	Reservations int
	// Start is the time that no event precedes. The zero time means
	// 6 January 2025, so that a seed alone fixes the output.
	Start time.Time

	after int // the reservations of earlier runs, whose ids and guests must not recur
}

// Traffic is simulated events, and the truth behind them.
type Traffic struct {
	// Events are normalized and in event-time order. Each states its times
	// and its event_id.
	Events []event.Event
	// Stories are by reservation id.
	Stories map[string]Story
}

// Generate returns the events of exactly o.Reservations reservations. They are
// booked over about a month in a small run and about a year in a large one;
// cancellations and chargebacks trail after that.
func Generate(o Options) Traffic {
	o.Reservations = max(o.Reservations, 0)
	if o.Start.IsZero() {
		o.Start = time.Date(2025, time.January, 6, 0, 0, 0, 0, time.UTC)
	}
	w := newWorld(o)
	scripts := scripts()
	made := make([]int, len(scripts))
	for len(w.stories) < o.Reservations {
		next := furthestBehind(scripts, made)
		script, before := scripts[next], len(w.stories)
		w.story = script.story
		w.room = min(o.Reservations-before, max(4, o.Reservations*script.share/3000))
		script.play(w)
		made[next] += len(w.stories) - before
	}
	slices.SortStableFunc(w.events, func(a, b event.Event) int { return a.Time().Compare(b.Time()) })
	return Traffic{Events: w.events, Stories: w.stories}
}

// furthestBehind hands out reservations as seats are handed to parties
// (Sainte-Laguë), so that even a short run has the whole mix.
func furthestBehind(scripts []script, made []int) int {
	next := 0
	for i, s := range scripts {
		if (2*made[i]+1)*scripts[next].share < (2*made[next]+1)*s.share {
			next = i
		}
	}
	return next
}
