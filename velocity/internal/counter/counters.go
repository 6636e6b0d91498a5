package counter

import (
	"time"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/smallset"
)

// Count is a number of reservations, or of their listings. If Capped, counting
// stopped at [MaxCount] reservations, and the true number may be higher.
type Count struct {
	N      int
	Capped bool
}

func countOf(n int) Count { return Count{min(n, MaxCount), n > MaxCount} }

// Counters are what the other reservations of an account say about one.
type Counters struct {
	// ByEmail is false if there is no address to count under.
	ByEmail bool
	// These count prior reservations.
	Email30d, Email90d, Phone30d, Card30d, Device30d, IP24h Count
	// Canceled90d counts the priors in Email90d that have ever been cancelled. It
	// is 0 for a crowded address: an office's cancellations are not one guest's.
	Canceled90d int
	// These count the listings of the priors under its address.
	Listings24h, Listings90d Count
	// Chargebacks counts linked reservations with a chargeback before this
	// one's check-out day, or at any time while it has no booking.
	Chargebacks Count
}

const (
	day     = int64(24 * time.Hour / time.Microsecond)
	month   = 30 * day
	quarter = 90 * day
)

// window returns how far back the priors under an identifier are counted.
func window(id identifier.ID) int64 {
	switch {
	case id.Is(identifier.Email):
		return quarter
	case id.Is(identifier.IP):
		return day
	}
	return month
}

// Queries are those behind one reservation's counters.
type Queries struct {
	priors      []Query // under its current identifiers
	cards       []Query
	chargebacks []Query
}

// Queries queues the reads for a reservation's built-in counters, as of a place in the batch.
func (sets *Sets) Queries(account string, snap *history.Snapshot, asOf int) Queries {
	q := Queries{priors: make([]Query, 0, 4), chargebacks: make([]Query, 0, len(snap.Links))}
	priors := func(queries []Query, id identifier.ID) []Query {
		at := snap.Standing.Position
		return sets.query(queries, account, id, bounds{score: at, id: snap.ReservationID, limit: at - window(id), self: snap.ReservationID, asOf: asOf})
	}
	chargebacks := bounds{score: history.HighestScore, limit: history.LastBooking, self: snap.ReservationID, asOf: asOf}
	if snap.LatestBooking != nil {
		chargebacks.score = history.ChargebackScore(snap.Stay.CheckOut)
		for _, id := range snap.LatestBooking.Booking.Identifiers() {
			if id != "" {
				q.priors = priors(q.priors, id)
			}
		}
	}
	for _, id := range snap.Links {
		if id.Is(identifier.Card) && snap.LatestBooking != nil {
			q.cards = priors(q.cards, id)
		}
		if !id.Is(identifier.IP) {
			q.chargebacks = sets.query(q.chargebacks, account, id, chargebacks)
		}
	}
	return q
}

// Counters answers the queries.
func (q *Queries) Counters() Counters {
	c := Counters{Card30d: union(q.cards), Chargebacks: union(q.chargebacks)}
	for i, query := range q.priors {
		switch {
		case query.under.Is(identifier.Email):
			countEmail(&c, query)
		case query.under.Is(identifier.Phone):
			c.Phone30d = union(q.priors[i : i+1])
		case query.under.Is(identifier.Device):
			c.Device30d = union(q.priors[i : i+1])
		case query.under.Is(identifier.IP):
			c.IP24h = union(q.priors[i : i+1])
		}
	}
	return c
}

func countEmail(c *Counters, query Query) {
	var inDay, inMonth, inQuarter, listingsInDay int
	var listings smallset.Set[history.Listing]
	var furthest *member
	for met, prior := range query.before(query.bounds) {
		inQuarter, furthest = met, prior
		if met <= MaxCount {
			if prior.listing != history.NoListing {
				listings.Add(prior.listing)
			}
		}
		if prior.score > query.score-month {
			inMonth = met
		}
		if prior.score > query.score-day {
			inDay, listingsInDay = met, listings.Size()
		}
	}
	if 0 < inQuarter && inQuarter <= crowd {
		c.Canceled90d = query.canceled(furthest, query.bounds)
	}
	c.ByEmail = true
	c.Email30d, c.Email90d = countOf(inMonth), countOf(inQuarter)
	c.Listings24h, c.Listings90d = listingsOf(listingsInDay, inDay), listingsOf(listings.Size(), inQuarter)
}

func listingsOf(listings, priors int) Count {
	return Count{min(listings, MaxCount), max(listings, priors) > MaxCount}
}

// union counts the different reservations that the queries find.
func union(queries []Query) Count {
	var n int
	var ids smallset.Set[string]
	for _, query := range queries {
		for met, found := range query.before(query.bounds) {
			if len(queries) == 1 {
				n = met
			} else if ids.Add(found.id) {
				n++
			}
			if n > MaxCount {
				return countOf(n)
			}
		}
	}
	return countOf(n)
}
