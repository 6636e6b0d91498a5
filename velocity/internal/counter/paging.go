package counter

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/history"
)

// paging reads no more of a set than its queries need. The first page runs
// from the top down to the lowest score that any query reaches, and for nearly
// every identifier that is all. If it comes back full, further pages fill in
// around each query and skip what lies between.
type paging struct {
	wanted  []bounds // those that may still lack members
	covered []span   // the scores that have been read in full; sorted and apart
	asked   span
	upwards bool
	size    int64 // of the page asked for; 0 for no limit
	stalled bool  // a whole page had one score, so that score is read without a limit
	page    *redis.ZSliceCmd
}

// span is a range of scores, with both its ends.
type span struct{ low, high int64 }

// ask queues the next page, and reports whether one is needed.
func (set *sortedSet) ask(ctx context.Context, pipe redis.Pipeliner) bool {
	if len(set.wanted) == 0 {
		return false
	}
	set.size = int64(set.most()*6/5 + len(set.adds))
	switch {
	case set.page == nil:
		set.asked = span{history.HighestScore, history.HighestScore}
		for _, q := range set.wanted {
			set.asked.low = min(set.asked.low, q.score, q.limit+1)
		}
	case set.stalled:
		set.size = 0
	case !set.findGap():
		return false
	}
	by := &redis.ZRangeBy{Min: strconv.FormatInt(set.asked.low, 10), Max: strconv.FormatInt(set.asked.high, 10), Count: set.size}
	if set.upwards {
		set.page = pipe.ZRangeByScoreWithScores(ctx, set.key, by)
	} else {
		set.page = pipe.ZRevRangeByScoreWithScores(ctx, set.key, by)
	}
	return true
}

// absorb takes in the page that was asked for.
func (set *sortedSet) absorb() error {
	page, read := set.page.Val(), set.asked
	set.stalled = false
	switch {
	case set.size == 0 || int64(len(page)) < set.size:
		if set.covered == nil && read.high == history.HighestScore {
			set.wanted = nil
		}
	default:
		// The page may have ended within the members of its last score.
		last := int64(page[len(page)-1].Score)
		if set.upwards {
			read.high = last - 1
		} else {
			read.low = last + 1
		}
		if read.low > read.high {
			set.stalled, set.asked = true, span{last, last}
			return nil
		}
	}
	set.members = slices.Grow(set.members, len(page))
	fresh := set.lowestWritten()
	for i := range page {
		z := &page[i]
		if !set.upwards {
			z = &page[len(page)-1-i]
		}
		text, _ := z.Member.(string)
		this, ok := parseMember(set.under, text, z.Score)
		if !ok {
			return fmt.Errorf("%w: an identifier's set is damaged", history.ErrLost)
		}
		if read.low <= this.score && this.score <= read.high {
			if this.score >= fresh {
				this.since = set.writtenBy(text)
			}
			set.members = append(set.members, this)
		}
	}
	set.page.SetVal(nil) // The set outlives it.
	set.index()
	if set.wanted != nil {
		set.cover(read)
	}
	return nil
}

// lowestWritten returns a score below which no member is this batch's.
func (set *sortedSet) lowestWritten() int64 {
	if !HoldsEvents(set.under) {
		return history.LowestScore
	}
	lowest := history.HighestScore
	for _, a := range set.adds {
		lowest = min(lowest, a.score)
	}
	return lowest
}

func (set *sortedSet) cover(read span) {
	spans := append(set.covered, read) //nolint:gocritic // merged back into r.covered below
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	set.covered = spans[:1]
	for _, s := range spans[1:] {
		if last := &set.covered[len(set.covered)-1]; s.low <= last.high+1 {
			last.high = max(last.high, s.high)
		} else {
			set.covered = append(set.covered, s)
		}
	}
}

// coverage returns the span that has been read around a score. If there is
// none, its ends are crossed, so that low-1 and high+1 are the score itself.
func (set *sortedSet) coverage(score int64) span {
	for _, s := range set.covered {
		if s.low <= score && score <= s.high {
			return s
		}
	}
	return span{score + 1, score - 1}
}

// findGap drops the queries that have what they need, and aims the next page at
// one that does not. It takes them from the top, so that a page read for one
// query also serves those just below it.
func (set *sortedSet) findGap() bool {
	slices.SortFunc(set.wanted, func(a, b bounds) int { return cmp.Compare(a.score, b.score) })
	for len(set.wanted) > 0 {
		q := set.wanted[len(set.wanted)-1]
		if set.upwards = q.upwards(); set.upwards {
			set.asked = set.gapAbove(q)
		} else {
			set.asked = set.gapBelow(q)
		}
		if set.asked.low <= set.asked.high {
			return true
		}
		set.wanted = set.wanted[:len(set.wanted)-1]
	}
	return false
}

// gapBelow returns the scores still to read before a count is whole or capped.
func (set *sortedSet) gapBelow(q bounds) span {
	edge := set.coverage(q.score).low
	for met, this := range set.before(q) {
		if this.score < edge {
			break
		} else if met > set.most() {
			return span{1, 0}
		}
	}
	return span{q.limit + 1, edge - 1}
}

// gapAbove returns the scores still to read that could hold an uncrowded member.
func (set *sortedSet) gapAbove(q bounds) span {
	for next := q.score; ; {
		next = set.coverage(next).high + 1
		earlier, _ := slices.BinarySearch(set.scores, next)
		until := set.crowdedUntil(earlier)
		if until <= next || next >= q.limit {
			return span{next, q.limit - 1}
		}
		next = until
	}
}
