package screening_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity"
)

// dump returns every key of the harness's state, with all that it holds.
func (h *harness) dump() map[string]string {
	ctx, dump := h.t.Context(), map[string]string{}
	for _, key := range h.redis.Keys(ctx, h.prefix+":g:*").Val() {
		dump[key] = fmt.Sprint(h.redis.Get(ctx, key).Val(), h.redis.LRange(ctx, key, 0, -1).Val(), h.redis.ZRange(ctx, key, 0, -1).Val(),
			h.redis.SMembers(ctx, key).Val(), h.redis.HGetAll(ctx, key).Val())
	}
	return dump
}

func TestRedisHoldsNothingThatNamesAPerson(t *testing.T) {
	h := start(t)
	p := payment("A", "p1", "charge", "failure", "card-secret", 0)
	p.IPAddress, p.NameOnCard, p.ProcessorStatusCode = "192.0.2.7", "Ada Lovelace", "Declined for Ada Lovelace"
	h.send(p, booking("A", "lovelace@example.com", 0, func(r *event.Reservation) {
		r.Guest.FullName, r.Guest.Phone = "Ada Lovelace", "+14155550123"
		r.Device = event.Device{Fingerprint: "device-secret", IPAddress: "192.0.2.7"}
	}))
	dump := fmt.Sprint(h.dump())
	dump += strings.ToLower(dump)
	if !strings.Contains(dump, "failure") {
		t.Fatalf("the dump misses what is stored: %q", dump)
	}
	for _, secret := range []string{"lovelace", "example.com", "4155550123", "secret", "192.0.2.7", "\xc0\x00\x02\x07"} {
		if strings.Contains(dump, secret) {
			t.Errorf("Redis holds %q", secret)
		}
	}
}

func TestStateLastsPastTheLaterOfArrivalAndCheckOut(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		h := newHarness(t, connect(t), "")
		h.send(booking("future", ada, 182)) // It checks out 100 days from now, at midnight.
		h.send(booking("past", ada, 0), payment("past", "p1", "charge", "success", "card-1", 0))
		want := map[string]int{"r:future": 500, "e:": 500, "r:past": 400, "c:": 400, "x:": 400, "l:": 400, "s:": 500}
		for key := range h.dump() {
			_, name, _ := strings.Cut(key, ":default:")
			if name[0] != 'r' {
				name = name[:2]
			}
			if days := int((h.redis.TTL(t.Context(), key).Val() + 13*time.Hour) / (24 * time.Hour)); days != want[name] {
				t.Errorf("%s lasts %d days, want %d", key, days, want[name])
			}
			delete(want, name)
		}
		if len(want) > 0 {
			t.Errorf("no key for %v", want)
		}
	})
}

func TestLookupsAnswerFromTheSameState(t *testing.T) {
	h := start(t)
	sent := h.send(booking("A", ada, 0), booking("B", ada, 40), payment("B", "cb", "chargeback", "info", "card-1", 41))
	stored, err := h.Decisions(t.Context(), event.Ref{Account: "default", Reservation: "B"})
	if err != nil || !reflect.DeepEqual(stored, sent[1:]) {
		t.Errorf("stored decisions = %+v, %v; want %+v", stored, err, sent[1:])
	}
	for _, tc := range []struct {
		account string
		kind    velocity.Kind
		value   string
		at      time.Time
		want    string
	}{
		{"default", "email", "ADA@example.com", day(40), "distinct_listings_24h:1 distinct_listings_90d:1 high_velocity_flag:0 linked_chargebacks:0 prior_res_same_email_30d:1 prior_res_same_email_90d:2"},
		{"default", "card", "card-1", day(41), "linked_chargebacks:1 prior_res_same_card_30d:1"},
		{"other", "card", "card-1", day(41), "linked_chargebacks:0 prior_res_same_card_30d:0"},
	} {
		found, err := h.Velocity(t.Context(), tc.account, tc.kind, tc.value, tc.at)
		if got := fmt.Sprint(found.Counters); err != nil || got != "map["+tc.want+"]" {
			t.Errorf("%s %s of %s = %s, %v; want %s", tc.kind, tc.value, tc.account, got, err, tc.want)
		}
	}
}

func TestLossOfStateIsNoticed(t *testing.T) {
	first := velocity.Partition{}
	for name, lose := range map[string]func(*harness){
		"emptied": func(h *harness) { h.redis.FlushAll(h.t.Context()) },
		"rolled back": func(h *harness) {
			h.redis.ZAdd(h.t.Context(), h.redis.Keys(h.t.Context(), "*progress").Val()[0], redis.Z{Member: "s 0 0", Score: 9})
		},
		"behind the group": func(h *harness) { h.state.Expect(velocity.Offsets{first: 11}) },
		"rebuilt by another": func(h *harness) {
			other := *h
			other.rebuild(func(context.Context, *velocity.State) error { return nil })
		},
	} {
		h := start(t)
		h.must(h.state.Mark(t.Context(), velocity.Progress{Stored: velocity.Offsets{first: 10}}))
		if progress, err := h.state.Progress(t.Context()); err != nil || progress.Stored[first] != 10 {
			t.Fatalf("progress = %v, %v", progress, err)
		}
		lose(h)
		if _, err := h.state.Progress(t.Context()); !errors.Is(err, velocity.ErrStateLost) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestOnlyOneInstanceRebuildsAndTheOldStateGoes(t *testing.T) {
	h := start(t)
	h.send(booking("A", ada, 0))
	stale := h.state.Generation()
	never := func(context.Context, *velocity.State) error { return errors.New("a second rebuild ran") }
	h.rebuild(func(ctx context.Context, _ *velocity.State) error {
		if _, err := h.Rebuild(ctx, stale, never); !errors.Is(err, velocity.ErrRebuilding) {
			t.Errorf("a rebuild during another gave %v", err)
		}
		if _, err := h.Decisions(ctx, event.Ref{Account: "default", Reservation: "A"}); !errors.Is(err, velocity.ErrStateLost) {
			t.Errorf("a lookup during a rebuild gave %v", err)
		}
		return nil
	})
	if state, err := h.Rebuild(t.Context(), stale, never); err != nil || state.Generation() != h.state.Generation() {
		t.Errorf("the instance that waited got %v, %v", state, err)
	}
	if left := h.dump(); len(left) > 0 {
		t.Errorf("the old generation left %v", left)
	}
}

func TestRedisOfAnotherLogOrALaterReleaseIsRefused(t *testing.T) {
	h := start(t)
	fill := func(context.Context, *velocity.State) error { return nil }
	if _, err := h.screener("another-log", "").Rebuild(t.Context(), "", fill); !errors.Is(err, velocity.ErrForeignState) {
		t.Errorf("another log got %v", err)
	}
	h.redis.Set(t.Context(), h.prefix+":head", "99 log abc", 0)
	if _, err := h.Rebuild(t.Context(), "", fill); !errors.Is(err, velocity.ErrForeignState) {
		t.Errorf("an earlier release got %v", err)
	}
}

// Version 2 keyed some addresses and phones by other normal forms.
func TestStateOfAnEarlierVersionIsRebuilt(t *testing.T) {
	h := start(t)
	h.redis.Set(t.Context(), h.prefix+":head", "2 log "+h.state.Generation(), 0)
	if _, err := h.Current(t.Context()); !errors.Is(err, velocity.ErrStateLost) {
		t.Errorf("got %v", err)
	}
}

// The embedded broker can be killed between the partitions of one commit.
func TestRescreenLostFromAHalfCommittedBatchIsMadeAgain(t *testing.T) {
	h := start(t)
	arrivals := h.arrive(booking("B", ada, 10), booking("A", ada, 0))
	published := slices.Concat(h.screen(arrivals[:1]).Decisions, h.screen(arrivals[1:]).Decisions[:1])
	h.rebuild(func(ctx context.Context, state *velocity.State) error {
		err := state.RestoreDecisions(ctx, published)
		_, eventsErr := state.RestoreEvents(ctx, arrivals)
		return errors.Join(err, eventsErr)
	})
	h.expect(decisionsOf(h.screen(arrivals[1:]).Decisions), email30d, "B rescreen 1")
}
