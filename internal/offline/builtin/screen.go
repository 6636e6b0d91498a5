package builtin

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/replay"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/drift"
	"latchkey/scoring"
)

// history is one reservation's features after each of its own events.
type history struct {
	story     simulate.Story
	decisions []scoring.Vector
	// early is how many of them came within the horizon of the first.
	early int
}

// screen returns the history of each reservation, in the order of their ids.
//
// It leaves re-screens out. Every event has exactly one decision, but how many
// re-screens are published is up to the screening path, and what the model is
// trained on must not depend on the model that was loaded at the time.
func screen(ctx context.Context, traffic simulate.Traffic) ([]history, error) {
	decisions := make(map[string][]scoring.Vector, len(traffic.Stories))
	early, began := map[string]int{}, map[string]time.Time{}
	err := replay.Run(ctx, traffic.Events, replay.Options{}, func(batch *screening.Screened) error {
		if len(batch.Rejections) > 0 {
			return fmt.Errorf("an event was refused: %v", batch.Rejections[0])
		}
		for _, published := range batch.Decisions {
			if d := published.Decision; d.Cause != event.CauseRescreen {
				decisions[d.ReservationID] = append(decisions[d.ReservationID], scoring.VectorOf(d.Features))
				if early[d.ReservationID] == 0 {
					began[d.ReservationID] = d.EventTime
				}
				if d.EventTime.Sub(began[d.ReservationID]) <= drift.Horizon {
					early[d.ReservationID]++
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("screening simulated traffic: %w", err)
	}
	histories := make([]history, 0, len(decisions))
	for _, id := range slices.Sorted(maps.Keys(decisions)) {
		histories = append(histories, history{traffic.Stories[id], decisions[id], early[id]})
	}
	return histories, nil
}
