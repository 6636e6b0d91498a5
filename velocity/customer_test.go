package velocity_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity"
)

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// shoppers returns a few bookings, and then their payments in no order of time.
func shoppers(rng *rand.Rand) (bookings map[string]*event.Reservation, events []event.Event) {
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	bookings = map[string]*event.Reservation{}
	for i := range 8 {
		r := &event.Reservation{
			AccountID: "a", ID: fmt.Sprint("R", i), EventID: "e", Status: event.StatusConfirmed, ListingID: pick("loft", "villa"),
			CheckInDate: "2026-06-01", CheckOutDate: "2026-06-02", CreatedAt: epoch,
			Guest: event.Guest{Email: pick("", "ada@example.com", "ada@example.com", "noemail@example.com")}, Device: event.Device{Fingerprint: pick("", "x", "y")},
		}
		bookings[r.ID], events = r, append(events, r)
	}
	for i, minute := range rng.Perm(500) {
		events = append(events, &event.Payment{
			AccountID: "a", ReservationID: fmt.Sprint("R", rng.IntN(10)), EventSource: "other", EventID: fmt.Sprint(i),
			EventType: pick("charge", "charge", "authorization", "refund"), EventStatus: pick("success", "failure", "info"),
			CustomerID: pick("", "", "cus_1"), CardFingerprint: pick("", "card-1"), Amount: float64(i) / 4, Currency: pick("", "EUR"),
			Timestamp: epoch.Add(time.Duration(minute) * time.Minute),
		})
	}
	return bookings, events
}

// wantAttempt looks through every payment that arrived before p.
func wantAttempt(p *event.Payment, arrived []event.Event, bookings map[string]*event.Reservation) *velocity.Attempt {
	booked := func(p *event.Payment) event.Reservation {
		return *cmp.Or(bookings[p.ReservationID], &event.Reservation{})
	}
	customer := func(p *event.Payment) string {
		if email := booked(p).Guest.Email; email != "noemail@example.com" {
			return cmp.Or(p.CustomerID, email, p.CardFingerprint)
		}
		return cmp.Or(p.CustomerID, p.CardFingerprint)
	}
	if p.EventType == "refund" {
		return nil
	}
	want := &velocity.Attempt{Payment: p, At: p.Timestamp, FirstSeen: p.Timestamp}
	for _, e := range arrived {
		q, ok := e.(*event.Payment)
		if !ok || q.EventType == "refund" || customer(p) == "" || customer(q) != customer(p) || q.Timestamp.After(p.Timestamp) {
			continue
		}
		mine, theirs := booked(p), booked(q)
		want.FirstSeen = slices.MinFunc([]time.Time{want.FirstSeen, q.Timestamp}, time.Time.Compare)
		want.Earlier = append(want.Earlier, velocity.Earlier{
			At: q.Timestamp, Amount: q.Amount, Currency: q.Currency, Status: map[string]string{"success": "success", "failure": "failure"}[q.EventStatus],
			SameListing: mine.ListingID != "" && mine.ListingID == theirs.ListingID,
			SameDevice:  mine.Device.Fingerprint != "" && mine.Device == theirs.Device,
		})
	}
	slices.SortFunc(want.Earlier, func(a, b velocity.Earlier) int { return b.At.Compare(a.At) })
	want.Earlier = want.Earlier[:min(len(want.Earlier), 50)]
	return want
}

func TestAttemptSeesItsCustomersFiftyLatestBeforeIt(t *testing.T) {
	for seed, batchSize := range []int{1, 7, 64, 1000} {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		bookings, events := shoppers(rng)
		if batchSize > 1 {
			// A batch sees at once how far back its own payments move the first one.
			slices.SortStableFunc(events, func(a, b event.Event) int { return a.Time().Compare(b.Time()) })
		}
		client := redis.NewClient(&redis.Options{Addr: miniredis.RunT(t).Addr()})
		defer client.Close()
		store := velocity.New(client, velocity.Options{Prefix: "test", Log: "log", Now: time.Now})
		state, err := store.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil })

		var arrivals []velocity.Arrival
		for i, e := range events {
			arrivals = append(arrivals, velocity.Arrival{Event: e, Origin: velocity.Origin{Offset: int64(i)}})
		}
		got := make([]*velocity.Attempt, len(events))
		for batch := range slices.Chunk(arrivals, batchSize) {
			if err == nil {
				_, err = state.Record(t.Context(), batch, store.Compile(velocity.Policy{Ignore: []string{"noemail@example.com"}, Judge: func(c *velocity.Case) *event.Decision {
					if c.Attempt != nil {
						got[slices.Index(events, event.Event(c.Attempt.Payment))] = c.Attempt
					}
					return new(event.Decision)
				}}))
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		for i, e := range events {
			if p, ok := e.(*event.Payment); ok {
				if want := wantAttempt(p, events[:i], bookings); !reflect.DeepEqual(got[i], want) {
					t.Fatalf("in batches of %d, event %d:\n got %+v\nwant %+v", batchSize, i, got[i], want)
				}
			}
		}
	}
}
