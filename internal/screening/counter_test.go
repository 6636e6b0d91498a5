package screening_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
	"latchkey/scoring"
	"latchkey/velocity"
)

// expectCounters compares each payment's decision with a recount of the payments that were known by then.
func expectCounters(t *testing.T, decisions []*event.Decision, payments []*event.Payment, known func(i int) []*event.Payment) {
	t.Helper()
	decisions = slices.DeleteFunc(decisions, func(d *event.Decision) bool { return d.Cause != event.CausePayment })
	if len(decisions) != len(payments) {
		t.Fatalf("%d decisions for %d payments", len(decisions), len(payments))
	}
	for i, p := range payments {
		d := decisions[slices.IndexFunc(decisions, func(d *event.Decision) bool { return d.EventID == p.EventID })]
		if err := recount.CheckCounters(d, p, known(i)); err != nil {
			t.Fatal(err)
		}
	}
}

func eventsOf(payments []*event.Payment) (events []event.Event) {
	for _, p := range payments {
		events = append(events, p)
	}
	return events
}

func TestCountersEqualARecountOfWhatHasArrived(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		for seed, batchSize := range []int{1, 7, 1000} {
			rng := rand.New(rand.NewPCG(uint64(seed), 6))
			h, payments := newHarness(t, connect(t), recount.CountersConfig), recount.Payments(rng, "p", 300)
			var decisions []*event.Decision
			for batch := range slices.Chunk(eventsOf(payments), batchSize) {
				decisions = append(decisions, h.send(append(batch, batch[0], payments[0])...)...)
			}
			expectCounters(t, decisions, payments, func(i int) []*event.Payment { return payments[:i+1] })
		}
	})
}

func TestCountersCountOnceWhereverABatchIsKilled(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	h := newHarness(t, embeddedRedis(t), recount.CountersConfig)
	h.redis.AddHook(pausable)
	history, probes := recount.Payments(rng, "p", 200), recount.Payments(rng, "probe", 40)
	for batch := range slices.Chunk(h.arrive(eventsOf(history)...), 5) {
		for range 2 {
			doomed := h.launch(batch[:1+rng.IntN(len(batch))])
			for range rng.IntN(80) {
				doomed.step()
			}
			doomed.kill()
		}
		h.screen(batch)
	}
	expectCounters(t, h.send(eventsOf(probes)...), probes, func(i int) []*event.Payment { return slices.Concat(history, probes[:i+1]) })
}

func TestNewCountersAreFilledWithWhatWasAcceptedOnly(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 7))
	h := start(t)
	history, probes := recount.Payments(rng, "p", 200), recount.Payments(rng, "probe", 40)
	repeat := *history[0] // The same event by its identity, which says something else.
	repeat.Amount, repeat.Timestamp = 9999, probes[0].Timestamp
	log := h.arrive(append(eventsOf(history), &repeat)...)
	h.screen(log)

	policy := h.NewPolicy(h.screener("log", recount.CountersConfig).Policy().Config, builtinCards())
	recorded := velocity.Offsets{{}: h.offset}
	gap, err := policy.Gap(t.Context(), h.state, recorded)
	if err != nil || gap.From[velocity.Partition{}] != 0 || gap.To[velocity.Partition{}] != h.offset {
		t.Fatalf("the gap is %+v, %v", gap, err)
	}
	h.must(h.state.Fill(t.Context(), gap, log[:120]))
	h.must(h.state.Fill(t.Context(), gap, log[80:]))
	h.must(policy.MarkFilled(t.Context(), h.state, recorded))
	h.Use(policy)
	expectCounters(t, h.send(eventsOf(probes)...), probes, func(i int) []*event.Payment { return slices.Concat(history, probes[:i+1]) })

	for yaml, stale := range map[string]bool{
		strings.ReplaceAll(recount.CountersConfig, "30d", "45d"):       false,
		strings.ReplaceAll(recount.CountersConfig, ` == "`, `=="`):     false,
		strings.ReplaceAll(recount.CountersConfig, "charge", "refund"): true,
		strings.ReplaceAll(recount.CountersConfig, "EUR: 2", "EUR: 3"): true,
	} {
		gap, err := h.screener("log", yaml).Policy().Gap(t.Context(), h.state, recorded)
		if err != nil || (len(gap.To) > 0) != stale {
			t.Errorf("the gap is %+v, %v, under\n%s", gap, err, yaml)
		}
	}
}

func TestBusyCounterStopsAtItsCapAndSaysSo(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), `counters:
  - {name: all, events: payment, by: account_id, window: 400d}
  - {name: old, events: payment, by: account_id, window: 10m, delay: 25h}`)
	var events []event.Event
	for i := range 1600 {
		p := payment(fmt.Sprint("R", i), fmt.Sprint(i), event.TypeCharge, event.StatusSuccess, "", 0)
		p.Timestamp = p.Timestamp.Add(time.Duration(i) * time.Minute)
		events = append(events, p)
	}
	for i, d := range slices.Concat(h.send(events[:1599]...), h.send(events[1599])) {
		if d.Features["all"] != float64(min(i+1, 1000)) || slices.Contains(d.Capped, "all") != (i >= 1000) || d.Features["old"] != float64(min(max(i-1499, 0), 10)) {
			t.Fatalf("payment %d has %v, capped %v", i, d.Features, d.Capped)
		}
	}
}

func TestCounterKeepsItsValueThroughEventsOfTheOtherKind(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), `counters:
  - {name: events, events: reservation, by: guest.email, window: 30d}
  - {name: spent, events: reservation, by: guest.email, aggregate: sum, of: total_price, each: reservation, window: 30d}
  - {name: largest, events: payment, by: card_fingerprint, aggregate: max, of: amount, window: 1d}`)
	dearer := func(r *event.Reservation) { r.EventID, r.UpdatedAt, r.TotalPrice = "dearer", day(3), 1000 }
	paid := payment("B", "1", event.TypeCharge, event.StatusSuccess, "card", 2)
	paid.Amount = 70
	decisions := h.send(booking("A", ada, 0), booking("B", strings.ToUpper(ada), 1))
	decisions = slices.Concat(decisions, h.send(paid), h.send(booking("B", ada, 1, dearer)))
	h.expect(decisions, "events", "A reservation 1", "B reservation 2", "B payment 2", "B reservation 3")
	h.expect(decisions, "spent", "A reservation 450", "B reservation 900", "B payment 900", "B reservation 1450")
	if !math.IsNaN(scoring.Input(decisions[1], "largest")) || scoring.Input(decisions[3], "largest") != 70 {
		t.Errorf("the largest payment was %v, and then %v", decisions[1], decisions[3])
	}
}
