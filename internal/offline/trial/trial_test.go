package trial_test

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/memstore"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/offline/trial"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/velocity"
)

const base = `
counters:
  - {name: paid_total, events: payment, by: reservation_id, aggregate: sum, of: amount, window: 30d}
  - {name: declined_mean, events: payment, where: event_status == "failure", by: reservation_id, aggregate: mean, of: amount, window: 30d}
features:
  - {name: total_to_price, value: paid_total / price_total}
  - {name: acme_vip, value: nights > 9000}
rules:
  - {name: long-stay, when: nights >= 10, outcome: approve}
`

func load(t *testing.T, text string) *config.Config {
	t.Helper()
	path := filepath.Join(t.TempDir(), "latchkey.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	cfg, err := config.Load(path)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return cfg
}

// screen decides the events in the order given, and returns each reservation's decisions.
func screen(t *testing.T, text string, events []event.Event) (trial.Bench, map[string][]*event.Decision) {
	t.Helper()
	store := memstore.New()
	t.Cleanup(func() { _ = store.Close() })
	b := trial.Bench{Config: load(t, text), Account: event.DefaultAccount, Listing: func(string, string) screening.Listing {
		return screening.Listing{Zone: "Asia/Tokyo"}
	}}
	screener := screening.New(b.Config, screening.Options{
		Redis: store, Prefix: "t", Log: "t", HashKey: []byte("key"), Retention: screening.DefaultRetention,
		Files: true, Listing: b.Listing, Now: time.Now, Logger: slog.New(slog.DiscardHandler),
	})
	var err error
	if b.State, err = screener.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil }); err != nil {
		t.Fatal(err)
	}
	arrivals, decisions := make([]velocity.Arrival, len(events)), map[string][]*event.Decision{}
	for i, e := range events {
		arrivals[i] = velocity.Arrival{Event: e, Origin: velocity.Origin{Offset: int64(i)}, Received: e.Time()}
	}
	for batch := range slices.Chunk(arrivals, 50) {
		screened, err := screener.Screen(t.Context(), b.State, batch)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range screened.Decisions {
			decisions[p.Decision.ReservationID] = append(decisions[p.Decision.ReservationID], p.Decision)
		}
	}
	return b, decisions
}

// disorder swaps some events with one a little later, and lets some name no zone.
func disorder(events []event.Event) []event.Event {
	dice := rand.New(rand.NewPCG(1, 2))
	for i := range events {
		if r, ok := events[i].(*event.Reservation); ok && dice.IntN(2) == 0 {
			r.ListingTimezoneName = ""
		}
		if j := i + dice.IntN(6); j < len(events) && dice.IntN(4) == 0 {
			events[i], events[j] = events[j], events[i]
		}
	}
	return events
}

func TestTrialAgreesWithRunningTheRule(t *testing.T) {
	events := disorder(simulate.Generate(simulate.Options{Seed: 3, Reservations: 300}).Events)
	contested := map[string]bool{} // by the event's id
	for _, e := range events {
		if p, ok := e.(*event.Payment); ok && (p.EventType == event.TypeChargeback || p.EventType == event.TypeDispute) {
			contested[p.EventID] = true
		}
	}
	bench, before := screen(t, base, events)
	for _, draft := range []trial.Draft{
		{When: `event_status == "failure" && amount > 100`, Outcome: "flag"},
		{When: "hour(created_at) < 6 // at night\n || guest.email_domain endsWith '.org' || has_chargeback == 1", Outcome: "decline"},
		{When: `total_to_price > 0.9 && missing(declined_mean)`, Outcome: "review"},
		{When: `payment_failure_count > 0 || status == "CANCELED"`, Outcome: "approve"},
	} {
		report, err := bench.Run(t.Context(), draft)
		if err != nil {
			t.Fatal(err)
		}
		pasted := strings.Replace(strings.TrimPrefix(report.YAML, "rules:\n"), "mode: shadow", "mode: live", 1)
		_, after := screen(t, base+pasted, events)

		var want trial.Report
		for id, decisions := range after {
			fraud := decisions[len(decisions)-1].Features["has_chargeback"] == 1
			count := func(tally *trial.Tally) {
				if tally.All++; fraud {
					tally.Fraud++
				}
			}
			count(&want.Tried)
			hit := func(d *event.Decision) bool { return slices.Contains(d.BusinessRules, "new-rule") }
			known := slices.IndexFunc(decisions, func(d *event.Decision) bool { return d.Cause == event.CausePayment && contested[d.EventID] })
			if known < 0 {
				known = len(decisions)
			}
			if !slices.ContainsFunc(decisions[:known], hit) {
				if slices.ContainsFunc(decisions, hit) {
					want.Hindsight++
				}
				continue
			}
			if count(&want.Matched); !hit(decisions[known-1]) {
				want.Lapsed++
			}
			from, to := before[id][known-1].Outcome, decisions[known-1].Outcome
			if from != to {
				count(&want.Changed)
			}
			if !slices.ContainsFunc(report.Findings, func(f trial.Finding) bool { return f.File.Ref.Reservation == id && f.From == from && f.To == to }) {
				t.Errorf("%s: no finding has %s going from %s to %s", draft.When, id, from, to)
			}
		}
		figures := func(r *trial.Report) [5]any { return [5]any{r.Tried, r.Matched, r.Changed, r.Lapsed, r.Hindsight} }
		if figures(report) != figures(&want) || want.Changed.All == 0 || want.Tried.Fraud == 0 {
			t.Errorf("%s: tried, matched, changed, lapsed and hindsight are %v, and running it gives %v", draft.When, figures(report), figures(&want))
		}
	}
	if len(bench.Config.Book.Rules) != 3 {
		t.Errorf("the book in use now has %d rules", len(bench.Config.Book.Rules))
	}
}

func TestTrialKeepsToItsLimits(t *testing.T) {
	bench, _ := screen(t, base, simulate.Generate(simulate.Options{Seed: 3, Reservations: trial.Size + 20}).Events)
	run := func(when string) *trial.Report {
		t.Helper()
		report, err := bench.Run(t.Context(), trial.Draft{When: when, Outcome: "flag"})
		if err != nil {
			t.Fatal(err)
		}
		return report
	}
	if r := run("has_chargeback == 1"); r.Tried.All != trial.Size || r.Matched.All != 0 || r.Hindsight != r.Tried.Fraud || r.Hindsight == 0 {
		t.Errorf("a rule that needs hindsight matched %v of %v, and %d too late", r.Matched, r.Tried, r.Hindsight)
	}
	stale := run("total_to_price > 1").Stale
	bench.Config = load(t, base+"phone_region: DE\n")
	if counted, plain := run("total_to_price > 1").Stale, run("nights > 1").Stale; stale != 0 || counted != trial.Size || plain != 0 {
		t.Errorf("stale: %d under one config; under another %d with a counter and %d without", stale, counted, plain)
	}

	run("acme_vip == 1")
	bench.Shared = true
	pasted := load(t, run("nights > 1 || nights < 1 // any").YAML).Book.Rules[0]
	if !pasted.Shadow || !strings.HasPrefix(pasted.When, `account_id == "default" && (`) {
		t.Errorf("a tenant's rule is written as %+v", pasted)
	}
	run("paid_total > 1")
	for _, when := range []string{"acme_vip == 1", "acme_vi == 1"} {
		if _, err := bench.Run(t.Context(), trial.Draft{When: when, Outcome: "flag"}); err == nil || strings.Contains(err.Error(), "did you mean") {
			t.Errorf("%s, of a feature that the account has never had: %v", when, err)
		}
	}
}
