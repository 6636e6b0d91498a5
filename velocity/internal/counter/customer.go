package counter

import (
	"encoding/binary"
	"math"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
)

// A customer's set holds that customer's charges and authorizations, scored by
// time, with one member in the top band for when the customer was first seen.
//
// Whose a payment is, and its listing and device, are taken from what is known
// of its reservation when it arrives. So a customer's set, unlike a counter, can depend
// on the order of arrival, and causes no re-screens.
const (
	customerPrefix = "l:"
	maxEarlier     = 50 // how many earlier payments are read
)

// Attempt is a charge or an authorization, with its customer's history. The
// customer is its customer_id, else the guest's address, else its card.
type Attempt struct {
	Payment *event.Payment
	At      time.Time
	// FirstSeen is the time of the customer's earliest attempt, this one included.
	FirstSeen time.Time
	// Earlier holds up to 50 of the customer's attempts, the latest first.
	Earlier []Earlier
}

// Earlier is an attempt before the one that is being judged.
type Earlier struct {
	At       time.Time
	Amount   float64
	Currency string
	Status   string // success, failure or empty
	// These compare it with the reservation that is being judged.
	SameListing, SameDevice bool
}

func isCustomerSet(id identifier.ID) bool { return id[0] == customerPrefix[0] }

// customerSet returns "" for a fact that is no attempt, or has no customer.
func (sets *Sets) customerSet(snap *history.Snapshot, f *history.Fact) identifier.ID {
	for _, id := range customersOf(snap, f) {
		if id != "" && !sets.config.ignored[id] {
			return customerPrefix + id
		}
	}
	return ""
}

// customersOf returns whose an attempt may be, the surest first.
func customersOf(snap *history.Snapshot, f *history.Fact) (customers [3]identifier.ID) {
	p := f.Payment
	if p == nil || !p.Kind.IsAttempt() {
		return customers
	}
	if customers[0] = p.Customer; snap.LatestBooking != nil {
		customers[1] = snap.LatestBooking.Booking.Email
	}
	if p.CardLinks {
		customers[2] = p.Card
	}
	return customers
}

// The id of a member of a customer's set has these parts, each of a fixed length.
const (
	identityEnd = 12
	statusEnd   = identityEnd + 1
	amountEnd   = statusEnd + 8
	currencyEnd = amountEnd + 3
	listingEnd  = currencyEnd + 8
	deviceEnd   = listingEnd + 8
)

func attemptMember(snap *history.Snapshot, f *history.Fact) string {
	m := make([]byte, deviceEnd)
	copy(m, f.Subject()[:identityEnd])
	m[identityEnd] = f.Payment.Kind.Status[0]
	binary.BigEndian.PutUint64(m[statusEnd:], math.Float64bits(f.Payment.Amount))
	copy(m[amountEnd:currencyEnd], f.Payment.Currency)
	if snap.LatestBooking != nil {
		binary.BigEndian.PutUint64(m[currencyEnd:], uint64(snap.LatestBooking.Booking.Listing))
		copy(m[listingEnd:], strings.TrimPrefix(string(snap.LatestBooking.Booking.Device), "d:"))
	}
	return string(m)
}

// enter writes a change's attempt in its customer's set.
func (sets *Sets) enter(c *Change) {
	customer := sets.customerSet(c.Now, c.Fact)
	if customer == "" {
		return
	}
	set := sets.set(c.AccountID, customer)
	set.keepUntil(c.Arrived)
	set.add(encodeMember(customer, history.RoleAttempt, 0, attemptMember(c.Now, c.Fact)), c.Fact.At, c.Place)
	first := string(history.RoleFirstSeen)
	if queued, ok := set.adds[first]; !ok || firstSeenScore(c.Fact.At) < queued.score {
		set.add(first, firstSeenScore(c.Fact.At), 0)
	}
}

func firstSeenScore(at int64) int64 { return history.ChargebackMid + at/1e6 }

// Customer returns the query for the attempts before a change's own, if any.
func (sets *Sets) Customer(c *Change) []Query {
	customer := sets.customerSet(c.Now, c.Fact)
	if customer == "" {
		return nil
	}
	// Those of the same instant count too, if they arrived first.
	return sets.query(nil, c.AccountID, customer, bounds{score: c.Fact.At + 1, limit: history.FirstBooking - 1, self: attemptMember(c.Now, c.Fact), asOf: c.Place})
}

// AttemptOf answers the query that [Sets.Customer] returned.
func AttemptOf(p *event.Payment, at int64, customer []Query) *Attempt {
	a := &Attempt{Payment: p, At: time.UnixMicro(at).UTC()}
	a.FirstSeen = a.At
	for _, customer := range customer {
		if n := len(customer.members); n > 0 && customer.members[n-1].role == history.RoleFirstSeen && customer.members[n-1].score < firstSeenScore(at) {
			a.FirstSeen = time.Unix(customer.members[n-1].score-history.ChargebackMid, 0).UTC()
		}
		// An attempt that lost the race to append may have left a second member for its payment.
		last, own := "", customer.self
		for _, m := range customer.before(customer.bounds) {
			if len(m.id) != deviceEnd || len(a.Earlier) == maxEarlier {
				break
			}
			if id := m.id[:identityEnd]; id != last && id != own[:identityEnd] {
				if a.Earlier == nil {
					a.Earlier = make([]Earlier, 0, min(m.nth+1, maxEarlier))
				}
				a.Earlier, last = append(a.Earlier, earlierOf(m, own)), id
			}
		}
	}
	return a
}

func earlierOf(m *member, own string) Earlier {
	const unknown = "\x00\x00\x00\x00\x00\x00\x00\x00"
	same := func(from, to int) bool { return own[from:to] != unknown && m.id[from:to] == own[from:to] }
	e := Earlier{
		At:          time.UnixMicro(m.score).UTC(),
		Amount:      math.Float64frombits(binary.BigEndian.Uint64([]byte(m.id[statusEnd:amountEnd]))),
		Currency:    strings.TrimRight(m.id[amountEnd:currencyEnd], "\x00"),
		SameListing: same(currencyEnd, listingEnd), SameDevice: same(listingEnd, deviceEnd),
	}
	for _, status := range [...]string{event.StatusSuccess, event.StatusFailure} {
		if m.id[identityEnd] == status[0] {
			e.Status = status
		}
	}
	return e
}
