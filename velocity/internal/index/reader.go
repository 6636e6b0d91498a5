package index

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/keyspace"
)

// labelsKey follows the account in the key of the set of labels that it has used.
const labelsKey = "tags"

// Reader reads one account's indexes.
type Reader struct {
	Space   *keyspace.Space
	Account string
}

// Page is a stretch of an index.
type Page struct {
	// Postings may be out of date: only a reservation's history says which is current.
	Postings []string
	// Total counts the postings on all pages.
	Total int
}

func (r Reader) key(name indexName) string { return r.Space.Key(r.Account, string(name)) }

// Search returns a page of reservations, the last booked first.
func (r Reader) Search(ctx context.Context, q *Search) (Page, error) {
	var passes func(*posting) bool
	if q.sifts() {
		passes = q.sieve()
	}
	within := &redis.ZRangeBy{Min: bound(q.BookedFrom, "-inf"), Max: bound(q.BookedTo, "+inf")}
	return r.page(ctx, r.key(q.index()), within, redis.Cmdable.ZRevRangeByScore, passes, q.From, q.Size)
}

// Waiting returns a page of the reservations that wait for a verdict.
func (r Reader) Waiting(ctx context.Context, q *Waiting) (page Page, err error) {
	for _, mild := range []bool{false, true} {
		if q.Grave != q.Mild && q.Mild != mild {
			continue
		}
		more, err := r.waitingGroup(ctx, q, mild, max(q.From-page.Total, 0), q.Size-len(page.Postings))
		if err != nil {
			return Page{}, err
		}
		page.Postings, page.Total = append(page.Postings, more.Postings...), page.Total+more.Total
	}
	return page, nil
}

func (r Reader) waitingGroup(ctx context.Context, q *Waiting, mild bool, from, size int) (Page, error) {
	first, divide := waitingScore(mild, -1<<20), waitingScore(mild, dayNumber(q.Day))
	within := keyspace.Between(divide, first+waitingBand-1, 0)
	read := redis.Cmdable.ZRangeByScore
	if q.Past {
		within, read = keyspace.Between(first, divide-1, 0), redis.Cmdable.ZRevRangeByScore
	}
	var passes func(*posting) bool
	if q.Tag != (Label{}) || len(q.Listings) > 0 {
		listed := (&Search{Listings: q.Listings}).sieve()
		passes = func(p *posting) bool {
			return listed(p) && (q.Tag == Label{} || slices.Contains(p.Digest.labels(), q.Tag))
		}
	}
	return r.page(ctx, r.key(indexWaiting), within, read, passes, from, size)
}

type rangeReader func(redis.Cmdable, context.Context, string, *redis.ZRangeBy) *redis.StringSliceCmd

// page reads a stretch of a range of an index. With a filter, passes, it has to read the whole range.
func (r Reader) page(ctx context.Context, key string, within *redis.ZRangeBy, read rangeReader, passes func(*posting) bool, from, size int) (Page, error) {
	count, err := keyspace.Redis(r.Space.Client).ZCount(ctx, key, within.Min, within.Max).Result()
	switch {
	case err != nil:
		return Page{}, fmt.Errorf("counting reservations in Redis: %w", err)
	case passes != nil && count > maxSifted:
		return Page{}, ErrTooBroad
	case passes == nil && (size == 0 || int64(from) >= count):
		return Page{Total: int(count)}, nil
	case passes == nil:
		within.Offset, within.Count = int64(from), int64(size)
	}
	members, err := read(keyspace.Redis(r.Space.Client), ctx, key, within).Result()
	if err != nil {
		return Page{}, fmt.Errorf("listing reservations in Redis: %w", err)
	} else if passes == nil {
		return Page{members, int(count)}, nil
	}
	var passed []string
	for _, member := range members {
		p, err := decodePosting(member)
		if err != nil {
			return Page{}, err
		} else if passes(p) {
			passed = append(passed, member)
		}
	}
	rest := passed[min(from, len(passed)):]
	return Page{rest[:min(size, len(rest))], len(passed)}, nil
}

// Labels returns those that the account's reservations have had, in order.
func (r Reader) Labels(ctx context.Context) (labels []Label, err error) {
	names, err := keyspace.Redis(r.Space.Client).SMembers(ctx, r.Space.Key(r.Account, labelsKey)).Result()
	if err != nil {
		return nil, fmt.Errorf("reading labels in Redis: %w", err)
	}
	slices.Sort(names)
	for _, name := range names {
		labels = append(labels, ParseLabel(name))
	}
	return labels, nil
}

// Count answers each query, in one round trip.
func (r Reader) Count(ctx context.Context, queries []CountQuery) ([]int, error) {
	pipe, replies := keyspace.Pipeline(r.Space), make([]*redis.IntCmd, len(queries))
	for i, q := range queries {
		until := "+inf"
		if !q.Until.IsZero() {
			until = "(" + bound(q.Until, "")
		}
		replies[i] = pipe.ZCount(ctx, r.key(indexOf(q.Tag)), bound(q.From, "-inf"), until)
	}
	if err := keyspace.Run(ctx, pipe, "counting reservations"); err != nil {
		return nil, err
	}
	counts := make([]int, len(replies))
	for i, reply := range replies {
		counts[i] = int(reply.Val())
	}
	return counts, nil
}

// Span returns when the account's first and last reservations were booked, or zero times.
func (r Reader) Span(ctx context.Context) (first, last time.Time, err error) {
	key, pipe := r.key(indexAll), keyspace.Pipeline(r.Space)
	one := &redis.ZRangeBy{Min: "-inf", Max: "+inf", Count: 1}
	lowest, highest := pipe.ZRangeByScoreWithScores(ctx, key, one), pipe.ZRevRangeByScoreWithScores(ctx, key, one)
	if err := keyspace.Run(ctx, pipe, "reading the span of bookings"); err != nil || len(lowest.Val()) == 0 || len(highest.Val()) == 0 {
		return first, last, err
	}
	return time.UnixMicro(int64(lowest.Val()[0].Score)).UTC(), time.UnixMicro(int64(highest.Val()[0].Score)).UTC(), nil
}

// bound returns a time's score, or open for the zero time.
func bound(t time.Time, open string) string {
	if t.IsZero() {
		return open
	}
	return strconv.FormatInt(history.ScoreOf(t), 10)
}
