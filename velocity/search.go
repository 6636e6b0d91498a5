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
	// Open picks those that are not approved or are reopened. Of the rest, Pending
	// picks those that wait for the guest portal, and Cleared the others.
	Open, Pending, Cleared bool
	// Waiting picks the open ones that no person has declined.
	Waiting bool
	Tag     Label

	From, Size int
}

// sifts reports whether the search needs more than a range of one shelf.
func (q *Search) sifts() bool {
	return !q.CheckInFrom.IsZero() || !q.CheckInTo.IsZero() || len(q.Listings) > 0 ||
		q.Status != "" || q.Outcome != "" || q.Supervised != "" || q.Cleared || q.Pending || q.Waiting || q.Open && q.Tag != Label{}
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
			(!q.Cleared || !l.isOpen() && !l.isPending()) && (!q.Pending || l.isPending()) &&
			(!q.Open && !q.Waiting || l.isOpen()) && (!q.Waiting || l.Supervised != initial(event.Decline))
	}
}

func (q *Search) shelf() shelf {
	switch {
	case q.Tag != Label{}:
		return shelfOf(q.Tag)
	case q.Pending:
		return shelfOf(Label{LabelPortal, "pending"})
	case q.Open || q.Waiting || q.Outcome != "" && q.Outcome != event.Approve || q.Supervised == event.Decline:
		return shelfOpen
	}
	return shelfAll
}

// Search returns a page of the reservations that have been decided, and how
// many there are on all pages.
func (s *State) Search(ctx context.Context, account string, q Search) (records []*Record, total int, err error) {
	var passes func(*filing) bool
	if q.sifts() {
		passes = q.sieve()
	}
	return s.filed(ctx, account, func() ([]*filing, int, error) {
		within := &redis.ZRangeBy{Min: bound(q.BookedFrom, "-inf"), Max: bound(q.BookedTo, "+inf")}
		return s.page(ctx, s.key(account, string(q.shelf())), within, redis.Cmdable.ZRevRangeByScore, passes, q.From, q.Size)
	})
}

// filed returns the files of a page. It mends the filings that are out of date, and reads again.
func (s *State) filed(ctx context.Context, account string, read func() ([]*filing, int, error)) (records []*Record, total int, err error) {
	for {
		var page []*filing
		if page, total, err = read(); err != nil {
			return nil, 0, err
		}
		refs := make([]event.Ref, len(page))
		for i, f := range page {
			refs[i] = event.Ref{Account: account, Reservation: f.Label.ID}
		}
		if records, err = s.Read(ctx, refs...); err != nil {
			return nil, 0, err
		}
		mend := s.newShelving()
		for i, f := range page {
			if j := records[i].journal; j.filed() == nil || *j.filed() != *f {
				mend.drop(account, f)
				mend.move(j, 0)
			}
		}
		if len(mend.byKey) == 0 {
			return records, total, nil
		}
		if err := mend.write(ctx); err != nil {
			return nil, 0, err
		}
	}
}

type shelfReader func(redis.Cmdable, context.Context, string, *redis.ZRangeBy) *redis.StringSliceCmd

// page reads a stretch of a range of a shelf. Unless passes is nil, it has to read the whole range.
func (s *State) page(ctx context.Context, key string, within *redis.ZRangeBy, read shelfReader, passes func(*filing) bool, from, size int) (page []*filing, total int, err error) {
	count, err := s.store.redis.ZCount(ctx, key, within.Min, within.Max).Result()
	switch {
	case err != nil:
		return nil, 0, fmt.Errorf("counting reservations in Redis: %w", err)
	case passes != nil && count > maxSifted:
		return nil, 0, ErrTooBroad
	case passes == nil && (size == 0 || int64(from) >= count):
		return nil, int(count), nil
	case passes == nil:
		within.Offset, within.Count = int64(from), int64(size)
	}
	members, err := read(s.store.redis, ctx, key, within).Result()
	if err != nil {
		return nil, 0, fmt.Errorf("listing reservations in Redis: %w", err)
	}
	for _, member := range members {
		f := new(filing)
		if err := storage.Unmarshal([]byte(member), f); err != nil {
			return nil, 0, fmt.Errorf("%w: a shelf is damaged", ErrStateLost)
		} else if passes == nil || passes(f) {
			page = append(page, f)
		}
	}
	if passes == nil {
		return page, int(count), nil
	}
	total = len(page)
	page = page[min(from, total):]
	return page[:min(size, len(page))], total, nil
}

func bound(t time.Time, open string) string {
	if t.IsZero() {
		return open
	}
	return strconv.FormatInt(position(t), 10)
}
