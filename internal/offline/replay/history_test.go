package replay_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/replay"
	"latchkey/internal/test/testenv/recount"
	"latchkey/velocity"
)

// fill sets about half of the fields, whatever fields there are. Few values make many ties.
func fill(t *testing.T, rng *rand.Rand, v reflect.Value) {
	switch field := v.Addr().Interface().(type) {
	case *time.Time:
		*field = time.Date(1960+30*rng.IntN(3), 1, 1, 0, 0, 0, 1000*rng.IntN(2), time.UTC)
	case *event.Missing:
		*field = event.Missing{"source", "total_price"}
	case *event.Attributes:
		*field = event.Attributes{"": event.Attr("é\x00"), "n": event.Attr(rng.NormFloat64()), "on": event.Attr(rng.IntN(2) == 0)}
	default:
		switch v.Kind() {
		case reflect.String:
			v.SetString(string(make([]byte, 400*rng.IntN(2))) + strconv.Itoa(rng.IntN(3)))
		case reflect.Int, reflect.Int64:
			v.SetInt(rng.Int64N(2000) - 1000)
		case reflect.Float64:
			v.SetFloat(rng.NormFloat64())
		case reflect.Bool:
			v.SetBool(true)
		case reflect.Struct:
			for i := range v.NumField() {
				if rng.IntN(2) == 0 {
					fill(t, rng, v.Field(i))
				}
			}
		default:
			t.Fatalf("an event has a field of type %s, which a history cannot pack", v.Type())
		}
	}
}

func TestHistoryGivesBackEveryFieldInTheConsumersOrder(t *testing.T) {
	rng, h := rand.New(rand.NewPCG(1, 1)), replay.History{Now: time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)}
	var want []velocity.Arrival
	for i := range 1500 {
		e := []event.Event{new(event.Reservation), new(event.Payment), new(event.ReviewEvent)}[rng.IntN(3)]
		fill(t, rng, reflect.ValueOf(e).Elem())
		a := velocity.Arrival{Event: e, Origin: velocity.Origin{Offset: int64(i)}}
		if rng.IntN(2) == 0 {
			fill(t, rng, reflect.ValueOf(&a.Received).Elem())
		}
		if h.Add(e, a.Received); a.Received.IsZero() {
			a.Received = h.Now.Add(time.Duration(i) * time.Microsecond)
		}
		want = append(want, a)
	}
	slices.SortStableFunc(want, func(a, b velocity.Arrival) int { return a.Compare(&b) })
	got := slices.Collect(h.AsGiven())
	for i := range want {
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("place %d:\n got %+v\nwant %+v", i, got[i], want[i])
		}
	}
}

func tangled(seed uint64, n int) (*replay.History, []event.Event) {
	rng, h := rand.New(rand.NewPCG(seed, 1)), new(replay.History)
	events := recount.Scramble(rng, recount.WithGuestSteps(rng, recount.Tangle(rng, n)))
	for _, e := range events {
		_ = e.Normalize() // A tangle's events are valid.
		h.Add(e, time.Time{})
	}
	return h, events
}

func decide(t *testing.T, h *replay.History) (decisions []*event.Decision) {
	t.Helper()
	err := h.Run(t.Context(), replay.Options{}, func(batch *replay.Batch) error {
		for _, p := range batch.Decisions {
			p.Decision.DecidedAt = time.Time{}
			decisions = append(decisions, p.Decision)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return decisions
}

func TestEachRunGivesTheRecountAndTheSameDecisions(t *testing.T) {
	h, events := tangled(1, 40)
	recount.Check(t, events, decide(t, h))
	h.Add(&event.Payment{AccountID: "default", ReservationID: "undated", EventID: "1", EventType: "charge", EventStatus: "success"}, time.Time{})
	if first, second := decide(t, h), decide(t, h); !reflect.DeepEqual(first, second) {
		t.Error("a second run gave other decisions")
	}
}

func TestRunEndsWhenItIsTold(t *testing.T) {
	var h replay.History
	for i := range 4500 {
		id := strconv.Itoa(i)
		h.Add(&event.Payment{AccountID: "default", ReservationID: id, EventID: id, EventType: "refund", EventStatus: "info"}, time.Time{})
	}
	broken := errors.New("broken pipe")
	for _, tc := range []struct {
		answer, want error
		events       int
	}{{nil, nil, 4500}, {replay.ErrEnough, nil, 1000}, {broken, broken, 1000}} {
		events := 0
		err := h.Run(t.Context(), replay.Options{}, func(b *replay.Batch) error { events += len(b.Arrivals); return tc.answer })
		if !errors.Is(err, tc.want) || events != tc.events {
			t.Errorf("after %v: %d events, %v", tc.answer, events, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := h.Run(ctx, replay.Options{}, func(*replay.Batch) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted run returned %v", err)
	}
}
