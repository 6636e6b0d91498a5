package velocity

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"latchkey/event"
)

const (
	maxEvents, spareReviews = 10_000, 100
	// A reservation stands under each of its addresses once for each of its
	// listings, so a sender that reuses one id for every booking must be stopped.
	maxGuestDetails = 1_000
)

// Summary is all that is known of one reservation. It does not depend on the
// order in which the events came.
type Summary struct {
	// Stay is from the latest reservation event. It is nil until there is one.
	Stay     *Stay
	BookedAt time.Time
	Payments []Tally
	// OtherCodes counts the payment events that have a code beside their own. Its kinds are only codes.
	OtherCodes []Tally
	// Releases is how many of the refunds among Payments only released a hold.
	Releases int
	// Billing is from the latest payment that says any of it.
	Billing Billing
	// Cards, Devices and IPs count different ones.
	Cards, Devices, IPs int
	// Fingerprints counts the events that have one.
	Fingerprints int
	// Engines made those fingerprints, and FirstEngine the earliest.
	Engines     []string
	FirstEngine string
	Steps       GuestSteps
	Portal      Portal
}

// history folds a reservation's facts. A copy is a snapshot: adding to the
// original only appends to the slices that they share, or replaces them.
type history struct {
	Summary
	id                    string
	events                int
	erased                bool  // then it holds nothing else
	latest                *fact // the reservation event that describes it
	cancel                *fact // the latest that only cancels
	firstPrint            *fact // the earliest one with a fingerprint
	paid                  *fact // the latest payment
	billed                *fact // the payment that Billing is from
	verdict               *fact // the latest that a person gave
	firstImage, lastImage *fact // of the ID checks
	passes                []*fact
	portalFacts           portalFacts
	standing              standing
	links                 []identifier // every one that it has had, in order of arrival
	listings              []listing
	details               int // its listings, and its links other than cards

	seen *seen // shared with snapshots, which never consult it
}

type seen struct {
	links, cards, ips set[identifier]
	listings          set[listing]
	payments          versions
	refunds           []Identity // those that may be releases
}

// standing is all that decides a reservation's rows in a roster.
type standing struct {
	tag        tag
	position   int64 // the score of its row
	lastStated int64 // the latest created_at that any event stated
	listings   int
	canceled   bool  // at any time
	chargeback int64 // the score of its earliest chargeback, or 0
	checkOut   int64 // the latest that it has had, in Unix seconds
}

func newHistory(id string) history { return history{id: id, seen: new(seen)} }

// admit says why the reservation can take no such fact.
func (h *history) admit(f *fact) error {
	// A reservation that is flooded is one that a person must be able to decline.
	if h.events >= maxEvents && !f.erases() && (f.Review == nil || h.events >= maxEvents+spareReviews) {
		return fmt.Errorf("the reservation has reached the limit of %d events", maxEvents)
	}
	if f.Booking == nil || h.erased {
		return nil
	}
	details := h.details
	if !h.seen.listings.has(f.Booking.Listing) {
		details++
	}
	for _, id := range f.Booking.identifiers() {
		if id != "" && !h.seen.links.has(id) {
			details++
		}
	}
	if details > maxGuestDetails {
		return fmt.Errorf("the reservation has reached the limit of %d different addresses, phones, devices, IP addresses and listings", maxGuestDetails)
	}
	return nil
}

func (h *history) add(f *fact) {
	h.events++
	switch {
	case f.erases():
		*h = history{id: h.id, events: h.events, erased: true, seen: new(seen)}
	case h.erased:
	case f.Booking != nil:
		h.addBooking(f)
	case f.Cancel != nil:
		h.addCancellation(f)
	case f.Payment != nil:
		h.addPayment(f)
	case f.Guest != nil:
		h.addGuestStep(f)
	case f.Review != nil && f.Review.Verdict != "" && (h.verdict == nil || compareFacts(f, h.verdict) > 0):
		h.verdict = f
	}
}

func (h *history) addBooking(f *fact) {
	b := f.Booking
	h.place(b)
	if h.latest == nil || compareBookings(f, h.latest) > 0 {
		h.latest, h.Stay = f, &b.Stay
	}
	h.notePortalBooking(f)
	if h.seen.listings.add(b.Listing) {
		h.listings = append(h.listings, b.Listing)
		h.standing.listings++
		h.details++
	}
	for _, id := range b.identifiers() {
		if h.link(id) {
			h.details++
			if id.is(Device) {
				h.Devices++
			}
		}
	}
	h.noteIP(b.IP)
	if b.Device != "" {
		h.Fingerprints++
		if !slices.Contains(h.Engines, b.Engine) {
			h.Engines = append(h.Engines, b.Engine)
		}
		if h.firstPrint == nil || compareBookings(f, h.firstPrint) < 0 {
			h.firstPrint, h.FirstEngine = f, b.Engine
		}
	}
}

func (h *history) addCancellation(f *fact) {
	if h.cancel == nil || compareBookings(f, h.cancel) > 0 {
		h.cancel = f
	}
	h.standing.canceled = true
	h.Portal.Wanted = h.Portal.Wanted && h.status() == event.StatusConfirmed
}

// status is the latest booking's, unless an event that only cancels has followed it.
func (h *history) status() string {
	if h.cancel != nil && compareBookings(h.cancel, h.latest) > 0 {
		return event.StatusCanceled
	}
	return h.latest.Booking.status()
}

// update gives the latest booking's event what the whole history says of it.
func (h *history) update(r *event.Reservation) {
	at := h.latest.At
	if h.cancel != nil {
		at = max(at, h.cancel.At)
	}
	r.Status, r.CreatedAt, r.UpdatedAt = h.status(), h.BookedAt, time.UnixMicro(at).UTC()
}

// place settles when the reservation was booked: at the earliest created_at
// that was stated, or without one at the earliest record's timestamp.
func (h *history) place(b *bookingFact) {
	s := &h.standing
	first := h.latest == nil
	dated := !b.Undated
	if first || dated && !s.tag.dated() || dated == s.tag.dated() && b.Created < s.position {
		s.position = b.Created
	}
	if dated && (!s.tag.dated() || b.Created > s.lastStated) {
		s.lastStated = b.Created
	}
	s.tag = bookingTag(s.tag.counts() || !b.Inquiry, s.tag.dated() || dated)
	s.canceled = s.canceled || b.Canceled
	s.checkOut = max(s.checkOut, b.Stay.CheckOut.Unix())
	h.BookedAt = time.UnixMicro(s.position).UTC()
}

func compareBookings(a, b *fact) int {
	x, y := a.version(), b.version()
	return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(x.Received, y.Received), strings.Compare(x.EventID, y.EventID))
}

func (h *history) addPayment(f *fact) {
	p := f.Payment
	h.tallyPayment(f)
	if p.CardLinks {
		h.link(p.Card)
	}
	h.noteIP(p.IP)
	if h.paid == nil || compareFacts(f, h.paid) > 0 {
		h.paid = f
	}
	if p.Billing != (Billing{}) && (h.billed == nil || compareFacts(f, h.billed) > 0) {
		h.billed, h.Billing = f, p.Billing
	}

	s := &h.standing
	if s.tag == 0 {
		s.tag, s.position = tagUnbooked, unbookedScore(f.At)
	}
	if p.Kind.Type == event.TypeChargeback && p.Kind.Status != event.StatusFailure {
		if score := chargebackScore(time.UnixMicro(f.At)); s.chargeback == 0 || score < s.chargeback {
			s.chargeback = score
		}
	}
}

// link reports whether the identifier is new to the reservation.
func (h *history) link(id identifier) bool {
	if id == "" || !h.seen.links.add(id) {
		return false
	}
	h.links = append(h.links, id)
	return true
}

func (h *history) noteIP(ip identifier) {
	if ip != "" && h.seen.ips.add(ip) {
		h.IPs++
	}
}

// lastUse returns the later of an arrival and the reservation's check-out.
func (h *history) lastUse(arrived time.Time) time.Time {
	return time.Unix(max(arrived.Unix(), h.standing.checkOut), 0)
}
