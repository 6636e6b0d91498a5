package simulate_test

import (
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/simulate"
)

func TestLiveTrafficFollowsRecentHistoryWithNewGuests(t *testing.T) {
	now := time.Date(2026, 7, 9, 23, 30, 0, 0, time.UTC)
	history, known := simulate.Recent(1, 300, now), map[string]bool{}
	for _, e := range history.Events {
		if r, ok := e.(*event.Reservation); ok {
			known[r.ID], known[r.Guest.Email], known[r.Guest.Phone] = true, true, true
		}
		if age := now.Sub(e.Time()); age < 0 || age > 31*24*time.Hour {
			t.Fatalf("the history has an event of %v", e.Time())
		}
	}
	if delete(known, ""); len(history.Stories) < 270 {
		t.Errorf("the history has only %d reservations", len(history.Stories))
	}
	booked := 0
	for events := range simulate.Live(1, 300, func() time.Time { return now }) {
		for _, e := range events {
			if err := e.Normalize(); err != nil || e.Time().Sub(now).Abs() > time.Second {
				t.Fatalf("%+v: %v", e, err)
			}
			r, ok := e.(*event.Reservation)
			if ok && (known[r.ID] || known[r.Guest.Email] || known[r.Guest.Phone]) {
				t.Fatalf("%+v is not new", r)
			}
			if ok && r.CheckInDate.Day().Before(now.AddDate(0, 0, -14)) { // A walk-in may be entered some days late.
				t.Fatalf("%+v was not moved to the present", r)
			}
		}
		known[events[0].Subject().Reservation] = true
		if booked++; booked == 300 {
			break
		}
	}
}
