package screening_test

import (
	"context"
	"fmt"
	"maps"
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

func erasure(ref event.Ref) *event.ReviewEvent {
	return &event.ReviewEvent{AccountID: ref.Account, ReservationID: ref.Reservation, EventID: "erased", Timestamp: now, Erase: true}
}

// sortedSets returns the state's rosters and ledgers, by name, which is the same in any generation.
func (h *harness) sortedSets(kinds string) map[string]string {
	sets := map[string]string{}
	for key := range h.dump() {
		if parts := strings.Split(key, ":"); len(parts[4]) == 1 && strings.Contains(kinds, parts[4]) {
			sets[strings.Join(parts[3:], ":")] = fmt.Sprint(h.redis.ZRangeWithScores(h.t.Context(), key, 0, -1).Val())
		}
	}
	return sets
}

func TestErasureLeavesTheStateOfAGuestWhoNeverCame(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		paid := func(id, card string, on int) *event.Payment {
			p := payment(id, id+card, event.TypeCharge, event.StatusSuccess, card, on)
			p.BillingEmail, p.Amount, p.Attributes = "desk@example.com", 100, event.Attributes{"terminal": event.Attr("desk")}
			return p
		}
		phoned := func(r *event.Reservation) { r.Guest.Phone = "+14155550123" }
		others := []event.Event{booking("B", "bo@example.com", 5, phoned), paid("B", "shared", 5)}
		h, without := newHarness(t, connect(t), recount.CountersConfig), newHarness(t, connect(t), recount.CountersConfig)
		without.send(others...)
		own := []event.Event{
			paid("A", "own", 0), booking("A", ada, 0, phoned, func(r *event.Reservation) { r.ID, r.ConfirmationCode = "A", "HM-7" }), paid("A", "shared", 1),
			payment("A", "back", event.TypeChargeback, event.StatusSuccess, "shared", 2), verdict("A", event.Decline, 4, 3),
		}
		log := h.arrive(slices.Concat(own, others, []event.Event{erasure(own[0].Subject())}, []event.Event{booking("A", ada, 0, updated)})...)
		published := h.screen(log[:7]).Decisions
		h.expect(decisionsOf(published[6:]), "linked_chargebacks", "B payment 1")
		before := h.dump()

		published = append(published, h.screen(log[7:]).Decisions...)
		h.expect(decisionsOf(published[7:]), "prior_res_same_phone_30d", "A review 0", "A reservation 0", "B rescreen 0")
		if d := published[8].Decision; !d.Erased || d.Outcome != event.Decline || len(d.Features) > 0 {
			t.Errorf("a later event's decision is %+v", d)
		}
		check := func(kinds string) {
			t.Helper()
			records, total, err := h.state.Search(t.Context(), "default", velocity.Search{Size: 9})
			byCode, _ := h.state.ByCode(t.Context(), "default", "HM-7")
			if got, want := h.sortedSets(kinds), without.sortedSets(kinds); !maps.Equal(got, want) || len(want) == 0 {
				t.Errorf("the rosters are\n%q, want\n%q", got, want)
			} else if record := h.file(); err != nil || total != 1 || records[0].Ref.Reservation != "B" || byCode != nil || !record.IsErased() || record.Current() != nil {
				t.Errorf("A is still there: %+v, %d, %v, %v", record, total, byCode, err)
			}
			// The code, the listing and the hashed address stand for all that a journal holds of an event.
			hashed := slices.Sorted(maps.Keys(before))
			hashed = slices.DeleteFunc(hashed, func(key string) bool {
				return !strings.Contains(key, ":default:e:") || !strings.HasSuffix(before[key], "A] [] map[]")
			})
			for key, held := range h.dump() {
				if strings.Contains(key+held, "HM-7") || strings.Contains(key+held, hashed[0][len(hashed[0])-16:]) || strings.HasSuffix(key, "r:A") && strings.Contains(held, "loft") {
					t.Errorf("%s holds %q", key, held)
				}
			}
		}
		check("epcdilt")
		if again := h.send(own...); len(again) > 0 {
			t.Errorf("its events, sent again, are decided: %+v", again)
		}

		h.rebuild(func(ctx context.Context, state *velocity.State) error {
			h.must(state.RestoreDecisions(ctx, published))
			_, err := state.RestoreEvents(ctx, log)
			return err
		})
		check("epcdil")
	})
}

func TestErasuresAmongRacesAndCrashesLeaveTheRecountOfTheRest(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 7))
		events := recount.WithGuestSteps(rng, recount.Tangle(rng, 4+rng.IntN(6)))
		erased := map[event.Ref]bool{events[0].Subject(): true, events[rng.IntN(len(events))].Subject(): true}
		g, crashes := newGroup(t, rng, recount.Scramble(rng, events)), seed%2 == 0
		// Without crashes, the erasures race with their own reservations' events.
		for g.faults *= int(1 - seed%2); crashes && g.busy(); {
			g.act()
		}
		for _, e := range events {
			if ref, p := e.Subject(), rng.IntN(4); erased[ref] {
				origin := velocity.Origin{Partition: velocity.Partition{Number: int32(p)}}
				g.partitions[p] = slices.Insert(g.partitions[p], g.committed[p]+rng.IntN(len(g.partitions[p])-g.committed[p]+1),
					velocity.Arrival{Event: erasure(ref), Origin: origin, Received: now})
				for i := range g.partitions[p] {
					g.partitions[p][i].Origin.Offset = int64(i)
				}
			}
		}
		for g.faults = 8 * int(1-seed%2); g.busy(); {
			g.act()
		}
		latest := recount.Latest(decisionsOf(g.published))
		for ref, want := range recount.Recount(slices.DeleteFunc(events, func(e event.Event) bool { return erased[e.Subject()] })) {
			if got := latest[ref]; !maps.Equal(got.Features, want.Features) {
				t.Fatalf("seed %d, %v:\n got %v\nwant %v", seed, ref, got.Features, want.Features)
			}
		}
		for ref := range erased {
			if !latest[ref].Erased {
				t.Fatalf("seed %d: %v ends as %+v", seed, ref, latest[ref])
			}
		}
	}
}

func TestStatePastItsRetentionLeavesKeysThatAreStillInUse(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		const year = 365 * 24 * time.Hour
		charge := func(id string, on int) event.Event {
			return payment(id, id, event.TypeCharge, event.StatusFailure, "card", on)
		}
		h, fresh := newHarness(t, connect(t), ""), newHarness(t, connect(t), "")
		log := h.arrive(booking("old", ada, 0), charge("old", 0), payment("old", "back", event.TypeChargeback, event.StatusSuccess, "card", 9))
		published := h.screen(log).Decisions

		h.later, fresh.later = 2*year, 2*year
		kept := []event.Event{booking("new", ada, 800), charge("new", 800), booking("imported", ada, -900)}
		fresh.send(kept...)
		log = append(log, h.arrive(kept...)...)
		published = append(published, h.screen(log[3:]).Decisions...)
		h.rebuild(func(ctx context.Context, state *velocity.State) error {
			h.must(state.RestoreDecisions(ctx, slices.DeleteFunc(published, func(p velocity.Published) bool { return p.Identity == "" })))
			_, err := state.RestoreEvents(ctx, log)
			return err
		})

		// This one has written its rows and not yet its journal when they are first looked at.
		h.redis.AddHook(pausable)
		r, late := &race{harness: h}, booking("late", ada, -950)
		underWay := r.until(h.arrive(late), "rpush")
		fresh.send(late)
		removed, err := h.state.Expire(t.Context(), time.Hour, func(context.Context) error { underWay.finish(); return nil })
		_, total, _ := h.state.Search(t.Context(), "default", velocity.Search{})
		if got, want := h.sortedSets("ec"), fresh.sortedSets("ec"); err != nil || removed == 0 || total != 3 || !maps.Equal(got, want) {
			t.Errorf("removed %d, %v; %d are listed; the rosters are\n%q, want\n%q", removed, err, total, got, want)
		}
		for name, rows := range h.sortedSets("l") {
			if strings.Count(rows, "e+15 p") != 1 {
				t.Errorf("the ledger %s holds %q", name, rows)
			}
		}
	})
}
