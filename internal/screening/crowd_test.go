package screening_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
)

// agentBookings has rushes of more than a page of bookings, one of them all in
// the same instant, with quiet months between.
func agentBookings(rng *rand.Rand) (events []event.Event) {
	add := func(n, from, days int) {
		for range n {
			events = append(events, booking(fmt.Sprint("A", rng.Uint32()), "desk@agent.example", from+rng.IntN(days), func(r *event.Reservation) {
				r.ListingID, r.CheckOutDate = fmt.Sprint("L", rng.IntN(40)), "2030-01-01"
				r.CreatedAt = r.CreatedAt.Add(time.Duration(rng.IntN(days)) * time.Minute)
				if rng.IntN(10) == 0 {
					r.Status = event.StatusInquiry
				}
			}))
		}
	}
	add(40, 0, 100)
	add(1500, 100, 50)
	add(120, 150, 300)
	add(1400, 450, 1)
	add(60, 451, 200)
	return events
}

func TestCountsAreExactUpToAThousandAndThenCapped(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		rng := rand.New(rand.NewPCG(1, 4))
		events := agentBookings(rng)
		h := newHarness(t, connect(t), "")
		h.send(events...)
		// A payment has each one counted again, from the middle of the roster.
		var payments []event.Event
		for i, e := range events {
			payments = append(payments, payment(e.Subject().Reservation, fmt.Sprint(i), "charge", "success", "", 700))
		}
		want := recount.Recount(events)
		rng.Shuffle(len(payments), func(i, j int) { payments[i], payments[j] = payments[j], payments[i] })

		capped := 0
		for _, batch := range [][]event.Event{payments[:1], payments[1:4], payments[4:20], payments[20:]} {
			for _, d := range h.send(batch...) {
				features := want[d.Subject()].Features
				for _, name := range []string{"prior_res_same_email_30d", "prior_res_same_email_90d"} {
					if d.Features[name] != min(features[name], 1000) || slices.Contains(d.Capped, name) != (features[name] > 1000) {
						t.Fatalf("%s = %v with %v capped; the true count is %v", name, d.Features[name], d.Capped, features[name])
					}
				}
				if slices.Contains(d.Capped, "distinct_listings_90d") {
					capped++
				} else if got := d.Features["distinct_listings_90d"]; got != features["distinct_listings_90d"] {
					t.Fatalf("distinct_listings_90d = %v, want %v", got, features["distinct_listings_90d"])
				}
			}
		}
		if capped == 0 {
			t.Error("no count reached the cap, so the test shows nothing")
		}
	})
}

func TestLateEventsReachTheQuietMonthsOfABusyAddress(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		rng := rand.New(rand.NewPCG(2, 4))
		events := agentBookings(rng)
		rng.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
		h := newHarness(t, connect(t), "")
		decisions := h.send(events...)
		for i, late := range []event.Event{
			payment(events[0].Subject().Reservation, "cb", "chargeback", "success", "", 700),
			booking("late-1", "desk@agent.example", -5),
			booking("late-2", "desk@agent.example", 149),
			booking("late-3", "desk@agent.example", 200),
			booking("late-4", "desk@agent.example", 500),
		} {
			more := h.send(late)
			if len(more) < 2 || len(more) > 500 {
				t.Errorf("late event %d caused %d decisions; want the uncrowded reservations alone", i, len(more))
			}
			events, decisions = append(events, late), append(decisions, more...)
		}
		recount.Check(t, events, decisions)
	})
}

func TestOneEventReadsABoundedPartOfABusyAddress(t *testing.T) {
	h := start(t)
	var events []event.Event
	for i := range 12_000 {
		events = append(events, booking(fmt.Sprint("A", i), "desk@agent.example", 0, func(r *event.Reservation) {
			r.CreatedAt = r.CreatedAt.Add(time.Duration(i) * time.Minute)
		}))
	}
	h.send(events...)

	rows := 0
	h.redis.AddHook(intercept(func(_ context.Context, cmd redis.Cmder, send func() error) error {
		err := send()
		if page, ok := cmd.(*redis.ZSliceCmd); ok {
			rows += len(page.Val())
		}
		return err
	}))
	for e, most := range map[event.Event]int{
		booking("new", "desk@agent.example", 9):             1300,
		booking("late", "desk@agent.example", 3):            4000,
		payment("A4000", "p", "charge", "success", "", 9):   2600,
		payment("A5000", "c", "chargeback", "info", "", 10): 6000,
	} {
		rows = 0
		if h.send(e); rows > most {
			t.Errorf("an event of %s read %d of 12,000 rows, want at most %d", e.Subject().Reservation, rows, most)
		}
	}
}
