package velocity

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/redis/go-redis/v9"
)

// paging reads no more of a roster than its queries need. The first page runs
// from the top down to the lowest score that any query reaches, and for nearly
// every identifier that is all. If it comes back full, further pages fill in
// around each query and skip what lies between.
type paging struct {
	queries []query // those that may still lack rows
	covered []span  // the scores that have been read in full; sorted and apart
	asked   span
	upwards bool
	size    int64 // of the page asked for; 0 for no limit
	stalled bool  // a whole page had one score, so that score is read without a limit
	page    *redis.ZSliceCmd
}

// span is a range of scores, with both its ends.
type span struct{ low, high int64 }

// ask queues the next page, and reports whether one is needed.
func (r *roster) ask(ctx context.Context, pipe redis.Pipeliner) bool {
	if len(r.queries) == 0 {
		return false
	}
	r.size = int64(r.most()*6/5 + len(r.adds))
	switch {
	case r.page == nil:
		r.asked = span{highestScore, highestScore}
		for _, q := range r.queries {
			r.asked.low = min(r.asked.low, q.score, q.limit+1)
		}
	case r.stalled:
		r.size = 0
	case !r.findGap():
		return false
	}
	by := &redis.ZRangeBy{Min: strconv.FormatInt(r.asked.low, 10), Max: strconv.FormatInt(r.asked.high, 10), Count: r.size}
	if r.upwards {
		r.page = pipe.ZRangeByScoreWithScores(ctx, r.key, by)
	} else {
		r.page = pipe.ZRevRangeByScoreWithScores(ctx, r.key, by)
	}
	return true
}

// absorb takes in the page that was asked for.
func (r *roster) absorb() error {
	page, read := r.page.Val(), r.asked
	r.stalled = false
	switch {
	case r.size == 0 || int64(len(page)) < r.size:
		if r.covered == nil && read.high == highestScore {
			r.queries = nil
		}
	default:
		// The page may have ended within the rows of its last score.
		last := int64(page[len(page)-1].Score)
		if r.upwards {
			read.high = last - 1
		} else {
			read.low = last + 1
		}
		if read.low > read.high {
			r.stalled, r.asked = true, span{last, last}
			return nil
		}
	}
	r.rows = slices.Grow(r.rows, len(page))
	fresh := r.lowestWritten()
	for i := range page {
		z := &page[i]
		if !r.upwards {
			z = &page[len(page)-1-i]
		}
		member, _ := z.Member.(string)
		this, ok := parseRow(r.under, member, z.Score)
		if !ok {
			return fmt.Errorf("%w: a roster is damaged", ErrStateLost)
		}
		if read.low <= this.score && this.score <= read.high {
			if this.score >= fresh {
				this.since = r.writtenBy(member)
			}
			r.rows = append(r.rows, this)
		}
	}
	r.page.SetVal(nil) // The roster outlives it.
	r.index()
	if r.queries != nil {
		r.cover(read)
	}
	return nil
}

// lowestWritten returns a score below which no row is this batch's.
func (r *roster) lowestWritten() int64 {
	if !r.under.holdsEvents() {
		return lowestScore
	}
	lowest := highestScore
	for _, a := range r.adds {
		lowest = min(lowest, a.score)
	}
	return lowest
}

func (r *roster) cover(read span) {
	spans := append(r.covered, read) //nolint:gocritic // merged back into r.covered below
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	r.covered = spans[:1]
	for _, s := range spans[1:] {
		if last := &r.covered[len(r.covered)-1]; s.low <= last.high+1 {
			last.high = max(last.high, s.high)
		} else {
			r.covered = append(r.covered, s)
		}
	}
}

// coverage returns the span that has been read around a score. If there is
// none, its ends are crossed, so that low-1 and high+1 are the score itself.
func (r *roster) coverage(score int64) span {
	for _, s := range r.covered {
		if s.low <= score && score <= s.high {
			return s
		}
	}
	return span{score + 1, score - 1}
}

// findGap drops the queries that have what they need, and aims the next page at
// one that does not. It takes them from the top, so that a page read for one
// query also serves those just below it.
func (r *roster) findGap() bool {
	slices.SortFunc(r.queries, func(a, b query) int { return cmp.Compare(a.score, b.score) })
	for len(r.queries) > 0 {
		q := r.queries[len(r.queries)-1]
		if r.upwards = q.upwards(); r.upwards {
			r.asked = r.gapAbove(q)
		} else {
			r.asked = r.gapBelow(q)
		}
		if r.asked.low <= r.asked.high {
			return true
		}
		r.queries = r.queries[:len(r.queries)-1]
	}
	return false
}

// gapBelow returns the scores still to read before a count is whole or capped.
func (r *roster) gapBelow(q query) span {
	edge := r.coverage(q.score).low
	for met, this := range r.before(q) {
		if this.score < edge {
			break
		} else if met > r.most() {
			return span{1, 0}
		}
	}
	return span{q.limit + 1, edge - 1}
}

// gapAbove returns the scores still to read that could hold an uncrowded row.
func (r *roster) gapAbove(q query) span {
	for next := q.score; ; {
		next = r.coverage(next).high + 1
		earlier, _ := slices.BinarySearch(r.scores, next)
		until := r.crowdedUntil(earlier)
		if until <= next || next >= q.limit {
			return span{next, q.limit - 1}
		}
		next = until
	}
}
