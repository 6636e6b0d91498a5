package replay_test

import (
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening"
)

func TestChangeBackIsARepeatOnlyIfItStatesTheSameTime(t *testing.T) {
	for updated, want := range map[time.Time]int{{}: 0, time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC): 1} {
		var events []event.Event
		for _, guests := range []int{2, 3, 2} {
			events = append(events, &event.Reservation{
				AccountID: "default", ID: "A", ConfirmationCode: "A", Status: event.StatusConfirmed, NumberOfGuests: guests,
				CheckInDate: "2026-04-01", CheckOutDate: "2026-04-02", UpdatedAt: updated,
			})
		}
		repeats := 0
		err := replay.Run(t.Context(), events, replay.Options{}, func(s *screening.Screened) error { repeats += s.Repeats; return nil })
		if err != nil || repeats != want {
			t.Errorf("updated at %v: %d repeats, %v; want %d", updated, repeats, err, want)
		}
	}
}
