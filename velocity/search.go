package velocity

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// maxSifted is the most reservations that one search looks through.
const maxSifted = 200_000

// ErrTooBroad means that a search would have to look through too many reservations.
var ErrTooBroad = fmt.Errorf("a filter looks through at most %d reservations", maxSifted)

// Search picks a page of an account's reservations, the last booked first. A
// zero field picks all.
type Search struct {
	// BookedFrom and BookedTo are inclusive, as are the days of check-in.
	BookedFrom, BookedTo   time.Time
	CheckInFrom, CheckInTo time.Time
	// Listings are the ids that one listing goes by.
	Listings   []string
	Status     string
	Outcome    event.Outcome
	Supervised event.Outcome
	// Open picks those that are not approved or are reopened, and Cleared the rest.
	Open, Cleared bool
	// Waiting picks the open ones that no person has declined.
	Waiting bool

	From, Size int
}

// sifts reports whether the search needs more than a range of one shelf.
func (q *Search) sifts() bool {
	return !q.CheckInFrom.IsZero() || !q.CheckInTo.IsZero() || len(q.Listings) > 0 ||
		q.Status != "" || q.Outcome != "" || q.Supervised != "" || q.Cleared || q.Waiting
}

func (q *Search) sieve() func(*filing) bool {
	var listings []listing
	for _, id := range q.Listings {
		listings = append(listings, listingOf(id))
	}
	is := func(got, want byte) bool { return want == 0 || got == want }
	return func(f *filing) bool {
		l := &f.Label
		return is(l.Status, statusLetter(q.Status)) && is(l.Outcome, initial(q.Outcome)) && is(l.Supervised, initial(q.Supervised)) &&
			(q.CheckInFrom.IsZero() || l.CheckIn >= dayNumber(q.CheckInFrom)) &&
			(q.CheckInTo.IsZero() || l.CheckIn <= dayNumber(q.CheckInTo)) &&
			(listings == nil || slices.Contains(listings, l.Listing)) &&
			(!q.Cleared || len(f.shelves()) == 1) && (!q.Waiting || l.Supervised != initial(event.Decline))
	}
}

func (q *Search) shelf() shelf {
	if q.Open || q.Waiting || q.Outcome != "" && q.Outcome != event.Approve || q.Supervised == event.Decline {
		return shelfOpen
	}
	return shelfAll
}

// Search returns a page of the reservations that have been decided, and how
// many there are on all pages.
func (s *State) Search(ctx context.Context, account string, q Search) (files []*File, total int, err error) {
	for {
		var page []*filing
		if page, total, err = s.page(ctx, account, &q); err != nil {
			return nil, 0, err
		}
		refs := make([]event.Ref, len(page))
		for i, f := range page {
			refs[i] = event.Ref{Account: account, Reservation: f.Label.ID}
		}
		if files, err = s.Files(ctx, refs...); err != nil {
			return nil, 0, err
		}
		mend := s.newShelving()
		for i, f := range page {
			if j := files[i].journal; j.filed() == nil || *j.filed() != *f {
				mend.drop(account, f)
				mend.move(j, 0)
			}
		}
		if len(mend.byKey) == 0 {
			return files, total, nil
		}
		if err := mend.write(ctx); err != nil {
			return nil, 0, err
		}
	}
}

func (s *State) page(ctx context.Context, account string, q *Search) (page []*filing, total int, err error) {
	key := s.key(account, string(q.shelf()))
	within := &redis.ZRangeBy{Min: bound(q.BookedFrom, "-inf"), Max: bound(q.BookedTo, "+inf")}
	count, err := s.store.redis.ZCount(ctx, key, within.Min, within.Max).Result()
	switch {
	case err != nil:
		return nil, 0, fmt.Errorf("counting reservations in Redis: %w", err)
	case q.sifts() && count > maxSifted:
		return nil, 0, ErrTooBroad
	case !q.sifts() && q.Size == 0:
		return nil, int(count), nil
	case !q.sifts():
		within.Offset, within.Count = int64(q.From), int64(q.Size)
	}
	members, err := s.store.redis.ZRevRangeByScore(ctx, key, within).Result()
	if err != nil {
		return nil, 0, fmt.Errorf("listing reservations in Redis: %w", err)
	}
	passes := q.sieve()
	for _, member := range members {
		f := new(filing)
		if err := storage.Unmarshal([]byte(member), f); err != nil {
			return nil, 0, fmt.Errorf("%w: a shelf is damaged", ErrStateLost)
		} else if passes(f) {
			page = append(page, f)
		}
	}
	if !q.sifts() {
		return page, int(count), nil
	}
	total = len(page)
	page = page[min(q.From, total):]
	return page[:min(q.Size, len(page))], total, nil
}

func bound(t time.Time, open string) string {
	if t.IsZero() {
		return open
	}
	return strconv.FormatInt(position(t), 10)
}
