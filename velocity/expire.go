package velocity

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/index"
	"latchkey/velocity/internal/keyspace"
)

// Each key expires by itself, but one that stays in use would keep its old members
// for ever, and a rebuild brings back all that Kafka still holds.

// Expire removes what is past its retention, unless some process has begun to
// within the interval. It returns how many histories and members it removed.
//
// settle must return once all that is in Kafka has been committed. Only then
// does a member without a history belong to no event that is under way.
func (s *State) Expire(ctx context.Context, interval time.Duration, settle func(context.Context) error) (removed int, err error) {
	turn := s.keys.Key("", "expired")
	if taken, err := keyspace.Redis(s.keys.Client).SetNX(ctx, turn, "", interval).Result(); err != nil || !taken {
		return 0, err
	}
	x := &expiry{State: s, settle: settle, cutoff: s.store.opts.Now().Add(-s.store.opts.Retention)}
	for _, pass := range []func(context.Context, []keyName) error{x.histories, x.sortedSets} {
		err := s.store.scan(ctx, s.keys.Prefix, func(ctx context.Context, keys []string) error { return pass(ctx, s.namesOf(keys)) })
		if err != nil {
			keyspace.Redis(s.keys.Client).Del(context.WithoutCancel(ctx), turn) // If this fails, the next turn is only later.
			return x.removed, fmt.Errorf("removing expired state: %w", err)
		}
	}
	return x.removed, nil
}

type expiry struct {
	*State
	settle  func(context.Context) error
	cutoff  time.Time
	removed int
}

// keyName is the inverse of [keyspace.Space.Key].
type keyName struct{ key, account, name string }

// isSortedSet reports whether the key is an identifier's, a customer's, a configured counter's or an index.
func (k keyName) isSortedSet() bool {
	kind, _, _ := strings.Cut(k.name, ":")
	return slices.Contains([]string{"e", "p", "c", "d", "i", "l", "t", "s"}, kind)
}

func (s *State) namesOf(keys []string) (names []keyName) {
	for _, key := range keys {
		escaped, name, _ := strings.Cut(strings.TrimPrefix(key, s.keys.Prefix), ":")
		if account, err := url.QueryUnescape(escaped); err == nil && account != "" {
			names = append(names, keyName{key, account, name})
		}
	}
	return names
}

// histories removes the expired ones. It reads only those that were given the least lifetime, or are near their end.
func (x *expiry) histories(ctx context.Context, keys []keyName) error {
	pipe, lifetimes := keyspace.Pipeline(x.keys), map[event.Ref]*redis.DurationCmd{}
	for _, k := range keys {
		if escaped, ok := strings.CutPrefix(k.name, "r:"); ok {
			id, _ := url.QueryUnescape(escaped)
			lifetimes[event.Ref{Account: k.account, Reservation: id}] = pipe.TTL(ctx, k.key)
		}
	}
	if err := keyspace.Run(ctx, pipe, "reading lifetimes"); err != nil {
		return err
	}
	histories := newHistories(x.State)
	for ref, lifetime := range lifetimes {
		if lifetime.Val() <= keyspace.MinLifetime {
			histories.open(ref)
		}
	}
	if err := histories.load(ctx, pipe); err != nil {
		return err
	}
	for _, h := range histories.order {
		if !h.IsDecided() {
			continue
		}
		decided, err := h.LastDecided()
		if err != nil {
			return err
		} else if h.LastUse(decided).Before(x.cutoff) {
			x.drop(ctx, pipe, h)
			x.removed++
		}
	}
	return keyspace.Run(ctx, pipe, "removing reservations")
}

// drop leaves in the queue what has not been decided, as that is new.
func (x *expiry) drop(ctx context.Context, pipe redis.Pipeliner, h *openHistory) {
	for _, e := range h.Entries {
		if e.Fact != nil {
			pipe.HDel(ctx, x.queueKey(h.Ref), string(e.Fact.Identity))
		}
	}
	if h.LatestBooking != nil && h.LatestBooking.Booking.Code != "" {
		pipe.SRem(ctx, x.codeKey(h.Ref.Account, h.LatestBooking.Booking.Code), h.ReservationID)
	}
	pipe.Del(ctx, counter.SamplesKey(x.keys, h.Ref))
	pipe.Del(ctx, h.key)
}

// sortedSets looks at the lowest member of each first, as nearly none has an old one.
func (x *expiry) sortedSets(ctx context.Context, keys []keyName) error {
	pipe, oldest := keyspace.Pipeline(x.keys), map[keyName]*redis.ZSliceCmd{}
	for _, k := range keys {
		if k.isSortedSet() {
			oldest[k] = pipe.ZRangeByScoreWithScores(ctx, k.key, keyspace.Between(history.LowestScore, history.ScoreOf(x.cutoff), 1))
		}
	}
	if err := keyspace.Run(ctx, pipe, "looking for old rows"); err != nil {
		return err
	}
	var suspects []suspect
	for k, members := range oldest {
		var err error
		switch {
		case len(members.Val()) == 0:
		case counter.HoldsEvents(identifier.ID(k.name)):
			err = x.trim(ctx, k.key)
		default:
			suspects, err = x.orphans(ctx, k, suspects)
		}
		if err != nil {
			return err
		}
	}
	return x.remove(ctx, suspects)
}

// trim goes by event time, as these members name no reservation. It counts back
// from the newest, so that imported history stays whole.
func (x *expiry) trim(ctx context.Context, key string) error {
	keep := x.store.opts.Retention
	for _, c := range x.store.policy.Load().Counters {
		keep = max(keep, c.Window+c.Delay)
	}
	newest, err := keyspace.Redis(x.keys.Client).ZRevRangeByScoreWithScores(ctx, key, keyspace.Between(history.LowestScore, history.ScoreOf(x.store.opts.Now()), 1)).Result()
	if err != nil || len(newest) == 0 {
		return err
	}
	n, err := keyspace.Redis(x.keys.Client).ZRemRangeByScore(ctx, key, "-inf", fmt.Sprint(int64(newest[0].Score)-keep.Microseconds()-1)).Result()
	x.removed += int(n)
	return err
}

// suspect is a member or a posting whose reservation had no history at the last look.
type suspect struct {
	key, member string
	ref         event.Ref
}

const expiryPage = 1000

// orphans adds a set's or an index's suspects, and removes them when there are many.
func (x *expiry) orphans(ctx context.Context, k keyName, suspects []suspect) ([]suspect, error) {
	for _, band := range []struct{ low, high int64 }{{history.LowestScore, history.ScoreOf(x.cutoff)}, {history.LastBooking + 1, history.HighestScore}} {
		for band.low <= band.high {
			page, err := keyspace.Redis(x.keys.Client).ZRangeByScoreWithScores(ctx, k.key, keyspace.Between(band.low, band.high, expiryPage)).Result()
			if err == nil && len(page) == expiryPage {
				// The page may have ended within the members of its last score.
				band.low = int64(page[len(page)-1].Score) + 1
				var ties []redis.Z
				ties, err = keyspace.Redis(x.keys.Client).ZRangeByScoreWithScores(ctx, k.key, keyspace.Between(band.low-1, band.low-1, 0)).Result()
				page = append(page, ties...)
			} else {
				band.low = band.high + 1
			}
			if err != nil {
				return nil, err
			}
			found, err := x.withoutHistories(ctx, suspectsOf(k, page))
			if suspects = append(suspects, found...); err == nil && len(suspects) > 20*expiryPage {
				suspects, err = nil, x.remove(ctx, suspects)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return suspects, nil
}

func suspectsOf(k keyName, page []redis.Z) (suspects []suspect) {
	for _, z := range page {
		text, _ := z.Member.(string)
		s := suspect{k.key, text, event.Ref{Account: k.account}}
		if k.name[0] == 's' {
			s.ref.Reservation = index.ReservationOf(text)
		} else {
			s.ref.Reservation = counter.ReservationOf(identifier.ID(k.name), text)
		}
		suspects = append(suspects, s)
	}
	return suspects
}

func (x *expiry) withoutHistories(ctx context.Context, suspects []suspect) (left []suspect, err error) {
	pipe, exists := keyspace.Pipeline(x.keys), make([]*redis.IntCmd, len(suspects))
	for i, s := range suspects {
		exists[i] = pipe.Exists(ctx, x.historyKey(s.ref))
	}
	if err := keyspace.Run(ctx, pipe, "looking for reservations"); err != nil {
		return nil, err
	}
	for i, s := range suspects {
		if exists[i].Val() == 0 {
			left = append(left, s)
		}
	}
	return left, nil
}

func (x *expiry) remove(ctx context.Context, suspects []suspect) (err error) {
	if len(suspects) == 0 {
		return nil
	} else if err = x.settle(ctx); err != nil {
		return err
	} else if suspects, err = x.withoutHistories(ctx, suspects); err != nil {
		return err
	}
	pipe := keyspace.Pipeline(x.keys)
	for _, s := range suspects {
		pipe.ZRem(ctx, s.key, s.member)
	}
	x.removed += len(suspects)
	return keyspace.Run(ctx, pipe, "removing old rows")
}
