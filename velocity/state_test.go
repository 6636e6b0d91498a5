package velocity_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity"
)

func newState(t *testing.T) *velocity.State {
	client := redis.NewClient(&redis.Options{Addr: miniredis.RunT(t).Addr()})
	t.Cleanup(func() { client.Close() })
	store := velocity.New(client, velocity.Options{Prefix: "test", Log: "log", Files: true, Now: time.Now})
	state, err := store.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	return state
}

// Exports give every version of a booking the same time, so only their arrival orders them.
func TestVersionsOfOneInstantAreListedInTheOrderInWhichTheySupersedeEachOther(t *testing.T) {
	state, ref := newState(t), event.Ref{Account: "a", Reservation: "R"}
	var arrivals []velocity.Arrival
	for i := range 8 {
		booking := &event.Reservation{
			AccountID: ref.Account, ID: ref.Reservation, EventID: fmt.Sprint("e", 8-i), Status: event.StatusConfirmed,
			CheckInDate: "2026-06-01", CheckOutDate: "2026-06-02", CreatedAt: epoch, NumberOfGuests: i + 1,
		}
		arrivals = append(arrivals, velocity.Arrival{Event: booking, Origin: velocity.Origin{Offset: int64(i)}, Received: epoch.AddDate(0, 0, i)})
	}
	if _, err := state.Record(t.Context(), arrivals, &velocity.Policy{Judge: func(*velocity.Case) *event.Decision { return new(event.Decision) }}); err != nil {
		t.Fatal(err)
	}
	records, err := state.Read(t.Context(), ref)
	if err != nil {
		t.Fatal(err)
	}
	events, err := records[0].Events()
	var guests []int
	for _, e := range events {
		guests = append(guests, e.(*event.Reservation).NumberOfGuests)
	}
	if current := records[0].Reservation.NumberOfGuests; err != nil || current != 8 || !slices.Equal(guests, []int{1, 2, 3, 4, 5, 6, 7, 8}) {
		t.Errorf("the versions have %v guests, and the current one %d: %v", guests, current, err)
	}
}

func TestRecordAndRescreenDecideALaterBookingAgainWhenAnEarlierOneComesLate(t *testing.T) {
	state := newState(t)
	policy := &velocity.Policy{Judge: func(c *velocity.Case) *event.Decision {
		return &event.Decision{Features: map[string]float64{"priors": float64(c.Counters.Email30d.N)}}
	}}

	var got []string
	for offset, day := range []int{2, 1} {
		booking := &event.Reservation{
			AccountID: "a", ID: fmt.Sprint("R", day), EventID: "e", Status: event.StatusConfirmed, Guest: event.Guest{Email: "ada@example.com"},
			CheckInDate: "2026-06-01", CheckOutDate: "2026-06-02", CreatedAt: epoch.AddDate(0, 0, day),
		}
		results, err := state.Record(t.Context(), []velocity.Arrival{{Event: booking, Origin: velocity.Origin{Offset: int64(offset)}}}, policy)
		if err != nil {
			t.Fatal(err)
		}
		rescreens, err := state.Rescreen(t.Context(), results, policy)
		if err != nil {
			t.Fatal(err)
		}
		for _, d := range append([]*event.Decision{results[0].Decision}, rescreens...) {
			got = append(got, fmt.Sprintf("%s revision %d: %v priors", d.ReservationID, d.Revision, d.Features["priors"]))
		}
	}
	if want := []string{"R2 revision 1: 0 priors", "R1 revision 1: 0 priors", "R2 revision 2: 1 priors"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
