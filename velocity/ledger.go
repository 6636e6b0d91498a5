package velocity

import (
	"encoding/binary"
	"math"
	"strings"
	"time"

	"latchkey/event"
)

// A ledger is a roster of one customer's charges and authorizations, scored by
// time, with one row in the top band for when the customer was first seen.
//
// Whose a payment is, and its listing and device, are taken from what is known
// of its reservation when it arrives. So a ledger, unlike a counter, can depend
// on the order of arrival, and causes no re-screens.
const (
	ledgerPrefix = "l:"
	ledgerLength = 50 // how many earlier payments are read

	tagAttempt   tag = 'p'
	tagFirstSeen tag = 'f'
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

func (id identifier) isLedger() bool { return id[0] == ledgerPrefix[0] }

// ledgerOf returns "" for a fact that is no attempt, or has no customer.
func (r *round) ledgerOf(h *history, f *fact) identifier {
	for _, id := range customersOf(h, f) {
		if id != "" && !r.policy.ignored[id] {
			return ledgerPrefix + id
		}
	}
	return ""
}

// customersOf returns whose an attempt may be, the surest first.
func customersOf(h *history, f *fact) (customers [3]identifier) {
	p := f.Payment
	if p == nil || !p.Kind.IsAttempt() {
		return customers
	}
	if customers[0] = p.Customer; h.latest != nil {
		customers[1] = h.latest.Booking.Email
	}
	if p.CardLinks {
		customers[2] = p.Card
	}
	return customers
}

// A ledger row's id has these parts, each of a fixed length.
const (
	identityEnd = 12
	statusEnd   = identityEnd + 1
	amountEnd   = statusEnd + 8
	currencyEnd = amountEnd + 3
	listingEnd  = currencyEnd + 8
	deviceEnd   = listingEnd + 8
)

func ledgerRow(h *history, f *fact) string {
	row := make([]byte, deviceEnd)
	copy(row, f.subject()[:identityEnd])
	row[identityEnd] = f.Payment.Kind.Status[0]
	binary.BigEndian.PutUint64(row[statusEnd:], math.Float64bits(f.Payment.Amount))
	copy(row[amountEnd:currencyEnd], f.Payment.Currency)
	if h.latest != nil {
		binary.BigEndian.PutUint64(row[currencyEnd:], uint64(h.latest.Booking.Listing))
		copy(row[listingEnd:], strings.TrimPrefix(string(h.latest.Booking.Device), "d:"))
	}
	return string(row)
}

// enter writes a change's attempt in its customer's ledger.
func (r *round) enter(c *change) {
	ledger := r.ledgerOf(c.now, c.fact)
	if ledger == "" {
		return
	}
	roster := r.roster(c.account, ledger)
	roster.keepUntil(c.arrived)
	roster.add(member(ledger, tagAttempt, 0, ledgerRow(c.now, c.fact)), c.fact.At, c.place)
	first := string(tagFirstSeen)
	if queued, ok := roster.adds[first]; !ok || firstSeenScore(c.fact.At) < queued.score {
		roster.add(first, firstSeenScore(c.fact.At), 0)
	}
}

func firstSeenScore(at int64) int64 { return chargebackMid + at/1e6 }

// customer returns the probe for the attempts before a change's own, if any.
func (r *round) customer(c *change) []probe {
	ledger := r.ledgerOf(c.now, c.fact)
	if ledger == "" {
		return nil
	}
	// Those of the same instant count too, if they arrived first.
	return r.probe(nil, c.account, ledger, query{score: c.fact.At + 1, limit: firstBooking - 1, self: ledgerRow(c.now, c.fact), asOf: c.place})
}

func attemptOf(p *event.Payment, at int64, customer []probe) *Attempt {
	a := &Attempt{Payment: p, At: time.UnixMicro(at).UTC()}
	a.FirstSeen = a.At
	for _, ledger := range customer {
		if n := len(ledger.rows); n > 0 && ledger.rows[n-1].tag == tagFirstSeen && ledger.rows[n-1].score < firstSeenScore(at) {
			a.FirstSeen = time.Unix(ledger.rows[n-1].score-chargebackMid, 0).UTC()
		}
		// An attempt that lost its step may have left a second row for its payment.
		last, own := "", ledger.self
		for _, row := range ledger.before(ledger.query) {
			if len(row.id) != deviceEnd || len(a.Earlier) == ledgerLength {
				break
			}
			if id := row.id[:identityEnd]; id != last && id != own[:identityEnd] {
				if a.Earlier == nil {
					a.Earlier = make([]Earlier, 0, min(row.nth+1, ledgerLength))
				}
				a.Earlier, last = append(a.Earlier, earlierOf(row, own)), id
			}
		}
	}
	return a
}

func earlierOf(r *row, own string) Earlier {
	const unknown = "\x00\x00\x00\x00\x00\x00\x00\x00"
	same := func(from, to int) bool { return own[from:to] != unknown && r.id[from:to] == own[from:to] }
	e := Earlier{
		At:          time.UnixMicro(r.score).UTC(),
		Amount:      math.Float64frombits(binary.BigEndian.Uint64([]byte(r.id[statusEnd:amountEnd]))),
		Currency:    strings.TrimRight(r.id[amountEnd:currencyEnd], "\x00"),
		SameListing: same(currencyEnd, listingEnd), SameDevice: same(listingEnd, deviceEnd),
	}
	for _, status := range [...]string{event.StatusSuccess, event.StatusFailure} {
		if r.id[identityEnd] == status[0] {
			e.Status = status
		}
	}
	return e
}
