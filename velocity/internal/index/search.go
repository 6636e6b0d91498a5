package index

import (
	"fmt"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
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

// sifts reports whether the search needs more than a range of one index.
func (q *Search) sifts() bool {
	return !q.CheckInFrom.IsZero() || !q.CheckInTo.IsZero() || len(q.Listings) > 0 ||
		q.Status != "" || q.Outcome != "" || q.Supervised != "" || q.Cleared || q.Pending || q.Waiting || q.Open && q.Tag != Label{}
}

func (q *Search) sieve() func(*posting) bool {
	var listings []history.Listing
	for _, id := range q.Listings {
		listings = append(listings, history.ListingOf(id))
	}
	is := func(got, want byte) bool { return want == 0 || got == want }
	return func(p *posting) bool {
		d := &p.Digest
		return is(d.Status, statusLetter(q.Status)) && is(d.Outcome, initial(q.Outcome)) && is(d.Supervised, initial(q.Supervised)) &&
			(q.CheckInFrom.IsZero() || d.CheckIn >= dayNumber(q.CheckInFrom)) &&
			(q.CheckInTo.IsZero() || d.CheckIn <= dayNumber(q.CheckInTo)) &&
			(listings == nil || slices.Contains(listings, d.Listing)) &&
			(!q.Cleared || !d.isOpen() && !d.isPending()) && (!q.Pending || d.isPending()) &&
			(!q.Open && !q.Waiting || d.isOpen()) && (!q.Waiting || d.Supervised != initial(event.Decline))
	}
}

func (q *Search) index() indexName {
	switch {
	case q.Tag != Label{}:
		return indexOf(q.Tag)
	case q.Pending:
		return indexOf(Label{LabelPortal, "pending"})
	case q.Open || q.Waiting || q.Outcome != "" && q.Outcome != event.Approve || q.Supervised == event.Decline:
		return indexOpen
	}
	return indexAll
}
