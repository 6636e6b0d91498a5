package screening_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
	"latchkey/velocity"
)

func idsOf(records []*velocity.Record) (ids []string) {
	for _, f := range records {
		ids = append(ids, f.Ref.Reservation)
	}
	return ids
}

// screenTangle returns the default account's files, each read by its id.
func screenTangle(t *testing.T, client *redis.Client, seed uint64) (*harness, []*velocity.Record) {
	rng := rand.New(rand.NewPCG(seed, 8))
	events, _ := withVerdicts(rng, recount.Tangle(rng, 60))
	h := newHarness(t, client, `rules: [{name: "two: or more", when: guests_count >= 2, outcome: review}, {name: s, when: nights > 1, outcome: flag, mode: shadow}]`)
	var refs []event.Ref
	for batch := range slices.Chunk(events, 16) {
		for _, d := range h.send(batch...) {
			if d.AccountID == "default" && !slices.Contains(refs, d.Subject()) {
				refs = append(refs, d.Subject())
			}
		}
	}
	records, err := h.state.Read(t.Context(), refs...)
	h.must(err)
	return h, records
}

func TestQueueHoldsWhatNeedsAVerdictInOrderOfUrgency(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		h, records := screenTangle(t, connect(t), 1)
		checkIn := func(f *velocity.Record) time.Time {
			if f.Reservation == nil {
				return f.Payments[0].Timestamp.Truncate(24 * time.Hour)
			}
			return f.Reservation.CheckInDate.Day()
		}
		urgency := func(f *velocity.Record) string {
			return fmt.Sprint(f.Current().Outcome == event.Review, checkIn(f), 200-int(100*f.Current().FraudProbability))
		}
		for _, past := range []bool{false, true} {
			want := slices.DeleteFunc(slices.Clone(records), func(f *velocity.Record) bool {
				d := f.Current()
				return d.Supervised != "" || d.Outcome == event.Approve || checkIn(f).Before(day(0).Truncate(24*time.Hour)) != past ||
					f.Reservation != nil && f.Reservation.Status == event.StatusCanceled
			})
			var got []*velocity.Record
			for from := 0; from < len(want); from += 3 {
				page, total, err := h.state.Waiting(t.Context(), "default", velocity.Waiting{Day: day(0), Past: past, From: from, Size: 3})
				if got = append(got, page...); err != nil || total != len(want) {
					t.Fatalf("%d wait, want %d: %v", total, len(want), err)
				}
			}
			if len(want) < 4 || !slices.Equal(slices.Sorted(slices.Values(idsOf(got))), slices.Sorted(slices.Values(idsOf(want)))) ||
				!past && !slices.IsSortedFunc(got, func(a, b *velocity.Record) int { return cmp.Compare(urgency(a), urgency(b)) }) {
				t.Errorf("the queue is %q, want %q", idsOf(got), idsOf(want))
			}
		}
	})
}

func TestTagsCountAndListTheCurrentDecisions(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		h, records := screenTangle(t, connect(t), 2)
		labels, err := h.state.Labels(t.Context(), "default")
		h.must(err)
		for text, has := range map[string]func(*event.Decision) bool{
			"outcome:flag":      func(d *event.Decision) bool { return d.Outcome == event.Flag },
			"rule:two: or more": func(d *event.Decision) bool { return len(d.BusinessRules) > 0 },
			"shadow:review/flag": func(d *event.Decision) bool {
				return d.Automatic() == event.Review && d.ShadowOutcome == event.Flag
			},
			"verdict:decline":  func(d *event.Decision) bool { return d.Supervised == event.Decline },
			"fraud:chargeback": func(d *event.Decision) bool { return d.Features["has_chargeback"] == 1 },
		} {
			label, until := velocity.ParseLabel(text), time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC)
			want := slices.DeleteFunc(slices.Clone(records), func(f *velocity.Record) bool { return f.Reservation == nil || !has(f.Current()) })
			early := slices.DeleteFunc(slices.Clone(want), func(f *velocity.Record) bool { return !f.Reservation.CreatedAt.Before(until) })
			counts, countErr := h.state.Count(t.Context(), "default", velocity.CountQuery{Tag: label}, velocity.CountQuery{Tag: label, Until: until})
			got, _, err := h.state.Search(t.Context(), "default", velocity.Search{Tag: label, Size: 99})
			if cmp.Or(countErr, err) != nil || !slices.Contains(labels, label) || !slices.Equal(counts, []int{len(want), len(early)}) ||
				!slices.Equal(slices.Sorted(slices.Values(idsOf(got))), slices.Sorted(slices.Values(idsOf(want)))) {
				t.Errorf("%s: counted %v and listed %q, want %d and %q: %v", text, counts, idsOf(got), len(early), idsOf(want), cmp.Or(countErr, err))
			}
		}
	})
}

func TestLinksShowChargebacksAndThenTheNearest(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		h := newHarness(t, connect(t), "ignore: [desk]")
		events := []event.Event{payment("R0", "back", event.TypeChargeback, event.StatusSuccess, "card", 1), payment("A", "1", event.TypeCharge, event.StatusSuccess, "card", 50)}
		for i := range 100 {
			events = append(events, booking(fmt.Sprint("R", i), ada, 2*i))
		}
		h.send(append(events, booking("A", strings.ToUpper(ada), 51, func(r *event.Reservation) { r.Device.Fingerprint = "desk" }))...)
		links, err := h.state.Links(t.Context(), 3, h.file())
		h.must(err)
		var got []string
		for _, l := range links[0] {
			got = append(got, fmt.Sprint(l.Kind, " ", l.Value, " ", l.Ignored, l.Others, l.More/10))
		}
		if want := []string{"card card false [{R0 true}] 0", "email " + strings.ToUpper(ada) + " false [{R0 true} {R25 false} {R26 false}] 9", "device desk true [] 0"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		all, err := h.state.Under(t.Context(), "default", "email", ada, 0)
		if last, _ := h.state.Under(t.Context(), "default", "email", ada, 2); err != nil || len(all) != 101 || !slices.Equal(last, []string{"R99", "R98"}) {
			t.Errorf("%d are under the address, the last being %q: %v", len(all), last, err)
		}
	})
}
