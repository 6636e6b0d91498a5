package velocity

import (
	"context"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// The shelf of what waits for a verdict is scored by gravity, then by the day of
// check-in, then by the fraud probability, the most urgent lowest.
const (
	waitingDay  = 256
	waitingBand = waitingDay << 21
)

func waitingScore(mild bool, day int64) int64 {
	score := (day + 1<<20) * waitingDay
	if mild {
		score += waitingBand
	}
	return score
}

// waits reports whether a person has yet to decide. A cancelled stay needs nobody.
func (l *digest) waits() bool {
	return l.Status != statusLetter(event.StatusCanceled) && (l.Reopened || l.Supervised == 0 && l.Outcome != initial(event.Approve))
}

func (l *digest) urgency() int64 {
	return waitingScore(l.Outcome == initial(event.Review), l.CheckIn) + int64(100-l.Risk)
}

// Waiting picks a page of the reservations that wait for a verdict: those that
// are flagged, reopened or declined by a rule, and then those in review. Each
// group has the nearest check-in first, and on one day the riskiest.
//
// One that is known only from payments counts as checking in on the day of its first.
type Waiting struct {
	// Day divides the upcoming check-ins, which take it in, from the past ones.
	Day  time.Time
	Past bool
	// Grave and Mild pick one of the two groups. With neither, both are taken.
	Grave, Mild bool
	// Tag and Listings pick all if they are zero. Else each waiting reservation is looked at.
	Tag      Label
	Listings []string

	From, Size int
}

// Waiting returns a page, and how many there are on all pages.
func (s *State) Waiting(ctx context.Context, account string, q Waiting) (records []*Record, total int, err error) {
	return s.filed(ctx, account, func() (page []*filing, total int, err error) {
		for _, mild := range []bool{false, true} {
			if q.Grave != q.Mild && q.Mild != mild {
				continue
			}
			more, n, err := s.waitingGroup(ctx, account, &q, mild, max(q.From-total, 0), q.Size-len(page))
			if err != nil {
				return nil, 0, err
			}
			page, total = append(page, more...), total+n
		}
		return page, total, nil
	})
}

func (s *State) waitingGroup(ctx context.Context, account string, q *Waiting, mild bool, from, size int) ([]*filing, int, error) {
	key, first, divide := s.key(account, string(shelfWaiting)), waitingScore(mild, -1<<20), waitingScore(mild, dayNumber(q.Day))
	within := between(divide, first+waitingBand-1, 0)
	read := redis.Cmdable.ZRangeByScore
	if q.Past {
		within, read = between(first, divide-1, 0), redis.Cmdable.ZRevRangeByScore
	}
	var passes func(*filing) bool
	if q.Tag != (Label{}) || len(q.Listings) > 0 {
		listed := (&Search{Listings: q.Listings}).sieve()
		passes = func(f *filing) bool {
			return listed(f) && (q.Tag == Label{} || slices.Contains(f.Label.tags(), q.Tag))
		}
	}
	return s.page(ctx, key, within, read, passes, from, size)
}
