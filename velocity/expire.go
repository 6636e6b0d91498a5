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
)

// Each key expires by itself, but one that stays in use would keep its old rows
// for ever, and a rebuild brings back all that the log still holds.

// Expire removes what is past its retention, unless some process has begun to
// within the interval. It returns how many journals and rows it removed.
//
// settle must return once all that is on the log has been committed. Only then
// does a row without a journal belong to no event that is under way.
func (s *State) Expire(ctx context.Context, interval time.Duration, settle func(context.Context) error) (removed int, err error) {
	turn := s.key("", "expired")
	if taken, err := s.store.redis.SetNX(ctx, turn, "", interval).Result(); err != nil || !taken {
		return 0, err
	}
	x := &expiry{State: s, settle: settle, cutoff: s.store.opts.Now().Add(-s.store.opts.Retention)}
	for _, pass := range []func(context.Context, []keyName) error{x.journals, x.sortedSets} {
		err := s.store.scan(ctx, s.keyPrefix(), func(ctx context.Context, keys []string) error { return pass(ctx, s.namesOf(keys)) })
		if err != nil {
			s.store.redis.Del(context.WithoutCancel(ctx), turn) // If this fails, the next turn is only later.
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

// keyName is the inverse of [State.key].
type keyName struct{ key, account, name string }

// isSortedSet reports whether the key is a roster, a ledger, a series' or a shelf.
func (k keyName) isSortedSet() bool {
	kind, _, _ := strings.Cut(k.name, ":")
	return slices.Contains([]string{"e", "p", "c", "d", "i", "l", "t", "s"}, kind)
}

func (s *State) namesOf(keys []string) (names []keyName) {
	for _, key := range keys {
		escaped, name, _ := strings.Cut(strings.TrimPrefix(key, s.keyPrefix()), ":")
		if account, err := url.QueryUnescape(escaped); err == nil && account != "" {
			names = append(names, keyName{key, account, name})
		}
	}
	return names
}

// journals reads only those that were given the least lifetime, or are near their end.
func (x *expiry) journals(ctx context.Context, keys []keyName) error {
	pipe, lifetimes := x.store.redis.Pipeline(), map[event.Ref]*redis.DurationCmd{}
	for _, k := range keys {
		if escaped, ok := strings.CutPrefix(k.name, "r:"); ok {
			id, _ := url.QueryUnescape(escaped)
			lifetimes[event.Ref{Account: k.account, Reservation: id}] = pipe.TTL(ctx, k.key)
		}
	}
	if err := run(ctx, pipe, "reading lifetimes"); err != nil {
		return err
	}
	journals := x.newJournals()
	for ref, lifetime := range lifetimes {
		if lifetime.Val() <= minLifetime {
			journals.open(ref)
		}
	}
	if err := journals.load(ctx, pipe); err != nil {
		return err
	}
	for _, j := range journals.order {
		if j.current < 0 {
			continue
		}
		decided, err := x.lastDecided(j)
		if err != nil {
			return err
		} else if j.lastUse(decided).Before(x.cutoff) {
			x.drop(ctx, pipe, j)
			x.removed++
		}
	}
	return run(ctx, pipe, "removing reservations")
}

// drop leaves in the queue what has not been decided, as that is new.
func (x *expiry) drop(ctx context.Context, pipe redis.Pipeliner, j *journal) {
	for _, e := range j.entries {
		if e.Fact != nil {
			pipe.HDel(ctx, x.queueKey(j.ref), string(e.Fact.Identity))
		}
	}
	if j.latest != nil && j.latest.Booking.Code != "" {
		pipe.SRem(ctx, x.codeKey(j.ref.Account, j.latest.Booking.Code), j.id)
	}
	pipe.Del(ctx, x.samplesKey(j.ref))
	pipe.Del(ctx, j.key)
}

// sortedSets looks at the lowest row of each first, as nearly none has an old one.
func (x *expiry) sortedSets(ctx context.Context, keys []keyName) error {
	pipe, oldest := x.store.redis.Pipeline(), map[keyName]*redis.ZSliceCmd{}
	for _, k := range keys {
		if k.isSortedSet() {
			oldest[k] = pipe.ZRangeByScoreWithScores(ctx, k.key, between(lowestScore, position(x.cutoff), 1))
		}
	}
	if err := run(ctx, pipe, "looking for old rows"); err != nil {
		return err
	}
	var suspects []suspect
	for k, rows := range oldest {
		var err error
		switch {
		case len(rows.Val()) == 0:
		case strings.HasPrefix(k.name, ledgerPrefix) || strings.HasPrefix(k.name, seriesPrefix):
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

// trim goes by event time, as these rows name no reservation. It counts back
// from the newest, so that imported history stays whole.
func (x *expiry) trim(ctx context.Context, key string) error {
	keep := x.store.opts.Retention
	for _, c := range x.store.policy.Load().Counters {
		keep = max(keep, c.Window+c.Delay)
	}
	newest, err := x.store.redis.ZRevRangeByScoreWithScores(ctx, key, between(lowestScore, position(x.store.opts.Now()), 1)).Result()
	if err != nil || len(newest) == 0 {
		return err
	}
	n, err := x.store.redis.ZRemRangeByScore(ctx, key, "-inf", fmt.Sprint(int64(newest[0].Score)-keep.Microseconds()-1)).Result()
	x.removed += int(n)
	return err
}

// suspect is a row or a filing whose reservation had no journal at the last look.
type suspect struct {
	key, member string
	ref         event.Ref
}

const expiryPage = 1000

// orphans adds a roster's or a shelf's suspects, and removes them when there are many.
func (x *expiry) orphans(ctx context.Context, k keyName, suspects []suspect) ([]suspect, error) {
	for _, band := range []span{{lowestScore, position(x.cutoff)}, {lastBooking + 1, highestScore}} {
		for band.low <= band.high {
			page, err := x.store.redis.ZRangeByScoreWithScores(ctx, k.key, between(band.low, band.high, expiryPage)).Result()
			if err == nil && len(page) == expiryPage {
				// The page may have ended within the rows of its last score.
				band.low = int64(page[len(page)-1].Score) + 1
				var ties []redis.Z
				ties, err = x.store.redis.ZRangeByScoreWithScores(ctx, k.key, between(band.low-1, band.low-1, 0)).Result()
				page = append(page, ties...)
			} else {
				band.low = band.high + 1
			}
			if err != nil {
				return nil, err
			}
			found, err := x.withoutJournals(ctx, suspectsOf(k, page))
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
		member, _ := z.Member.(string)
		s, filed := suspect{k.key, member, event.Ref{Account: k.account}}, new(filing)
		if k.name[0] != 's' {
			r, _ := parseRow(identifier(k.name), member, z.Score)
			s.ref.Reservation = r.id
		} else if storage.Unmarshal([]byte(member), filed) == nil {
			s.ref.Reservation = filed.Label.ID
		}
		suspects = append(suspects, s)
	}
	return suspects
}

func (x *expiry) withoutJournals(ctx context.Context, suspects []suspect) (left []suspect, err error) {
	pipe, exists := x.store.redis.Pipeline(), make([]*redis.IntCmd, len(suspects))
	for i, s := range suspects {
		exists[i] = pipe.Exists(ctx, x.journalKey(s.ref))
	}
	if err := run(ctx, pipe, "looking for reservations"); err != nil {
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
	} else if suspects, err = x.withoutJournals(ctx, suspects); err != nil {
		return err
	}
	pipe := x.store.redis.Pipeline()
	for _, s := range suspects {
		pipe.ZRem(ctx, s.key, s.member)
	}
	x.removed += len(suspects)
	return run(ctx, pipe, "removing old rows")
}
