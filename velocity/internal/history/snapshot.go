package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/smallset"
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

// Snapshot is what a reservation's facts add up to. A copy keeps its moment: folding
// a fact into the original only appends to the slices that they share, or replaces them.
type Snapshot struct {
	Summary
	ReservationID         string
	EventCount            int
	Erased                bool  // then it holds nothing else
	LatestBooking         *Fact // the reservation event that describes it
	cancel                *Fact // the latest that only cancels
	firstPrint            *Fact // the earliest one with a fingerprint
	LatestPayment         *Fact // the latest payment
	billed                *Fact // the payment that Billing is from
	LatestVerdict         *Fact // the latest that a person gave
	firstImage, lastImage *Fact // of the ID checks
	passes                []*Fact
	portalFacts           portalFacts
	Standing              Standing
	Links                 []identifier.ID // every one that it has had, in order of arrival
	Listings              []Listing
	details               int // its listings, and its links other than cards

	seen *seen // shared with copies, which never consult it
}

type seen struct {
	links, cards, ips smallset.Set[identifier.ID]
	listings          smallset.Set[Listing]
	payments          versions
	refunds           []Identity // those that may be releases
}

// NewSnapshot returns that of a reservation with no events.
func NewSnapshot(id string) Snapshot { return Snapshot{ReservationID: id, seen: new(seen)} }

// Admit says why the reservation can take no such fact.
func (snap *Snapshot) Admit(f *Fact) error {
	// A reservation that is flooded is one that a person must be able to decline.
	if snap.EventCount >= maxEvents && !f.Erases() && (f.Review == nil || snap.EventCount >= maxEvents+spareReviews) {
		return fmt.Errorf("the reservation has reached the limit of %d events", maxEvents)
	}
	if f.Booking == nil || snap.Erased {
		return nil
	}
	details := snap.details
	if !snap.seen.listings.Has(f.Booking.Listing) {
		details++
	}
	for _, id := range f.Booking.Identifiers() {
		if id != "" && !snap.seen.links.Has(id) {
			details++
		}
	}
	if details > maxGuestDetails {
		return fmt.Errorf("the reservation has reached the limit of %d different addresses, phones, devices, IP addresses and listings", maxGuestDetails)
	}
	return nil
}

// Fold takes in one more fact.
func (snap *Snapshot) Fold(f *Fact) {
	snap.EventCount++
	switch {
	case f.Erases():
		*snap = Snapshot{ReservationID: snap.ReservationID, EventCount: snap.EventCount, Erased: true, seen: new(seen)}
	case snap.Erased:
	case f.Booking != nil:
		snap.addBooking(f)
	case f.Cancel != nil:
		snap.addCancellation(f)
	case f.Payment != nil:
		snap.addPayment(f)
	case f.Guest != nil:
		snap.addGuestStep(f)
	case f.Review != nil && f.Review.Verdict != "" && (snap.LatestVerdict == nil || CompareFacts(f, snap.LatestVerdict) > 0):
		snap.LatestVerdict = f
	}
}

func (snap *Snapshot) addBooking(f *Fact) {
	b := f.Booking
	snap.place(b)
	if snap.LatestBooking == nil || compareBookings(f, snap.LatestBooking) > 0 {
		snap.LatestBooking, snap.Stay = f, &b.Stay
	}
	snap.notePortalBooking(f)
	if snap.seen.listings.Add(b.Listing) {
		snap.Listings = append(snap.Listings, b.Listing)
		snap.Standing.Listings++
		snap.details++
	}
	for _, id := range b.Identifiers() {
		if snap.Link(id) {
			snap.details++
			if id.Is(identifier.Device) {
				snap.Devices++
			}
		}
	}
	snap.noteIP(b.IP)
	if b.Device != "" {
		snap.Fingerprints++
		if !slices.Contains(snap.Engines, b.Engine) {
			snap.Engines = append(snap.Engines, b.Engine)
		}
		if snap.firstPrint == nil || compareBookings(f, snap.firstPrint) < 0 {
			snap.firstPrint, snap.FirstEngine = f, b.Engine
		}
	}
}

func (snap *Snapshot) addCancellation(f *Fact) {
	if snap.cancel == nil || compareBookings(f, snap.cancel) > 0 {
		snap.cancel = f
	}
	snap.Standing.Canceled = true
	snap.Portal.Wanted = snap.Portal.Wanted && snap.Status() == event.StatusConfirmed
}

// Status is the latest booking's, unless an event that only cancels has followed it.
func (snap *Snapshot) Status() string {
	if snap.cancel != nil && compareBookings(snap.cancel, snap.LatestBooking) > 0 {
		return event.StatusCanceled
	}
	return snap.LatestBooking.Booking.status()
}

// Update gives the latest booking's event what the whole history says of it.
func (snap *Snapshot) Update(r *event.Reservation) {
	at := snap.LatestBooking.At
	if snap.cancel != nil {
		at = max(at, snap.cancel.At)
	}
	r.Status, r.CreatedAt, r.UpdatedAt = snap.Status(), snap.BookedAt, time.UnixMicro(at).UTC()
}

// place settles when the reservation was booked: at the earliest created_at
// that was stated, or without one at the earliest record's timestamp.
func (snap *Snapshot) place(b *BookingFact) {
	s := &snap.Standing
	first := snap.LatestBooking == nil
	dated := !b.Undated
	if first || dated && !s.Role.Dated() || dated == s.Role.Dated() && b.Created < s.Position {
		s.Position = b.Created
	}
	if dated && (!s.Role.Dated() || b.Created > s.LastStated) {
		s.LastStated = b.Created
	}
	s.Role = bookingRole(s.Role.Counts() || !b.Inquiry, s.Role.Dated() || dated)
	s.Canceled = s.Canceled || b.Canceled
	s.checkOut = max(s.checkOut, b.Stay.CheckOut.Unix())
	snap.BookedAt = time.UnixMicro(s.Position).UTC()
}

func compareBookings(a, b *Fact) int {
	x, y := a.version(), b.version()
	return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(x.Received, y.Received), strings.Compare(x.EventID, y.EventID))
}

func (snap *Snapshot) addPayment(f *Fact) {
	p := f.Payment
	snap.tallyPayment(f)
	if p.CardLinks {
		snap.Link(p.Card)
	}
	snap.noteIP(p.IP)
	if snap.LatestPayment == nil || CompareFacts(f, snap.LatestPayment) > 0 {
		snap.LatestPayment = f
	}
	if p.Billing != (Billing{}) && (snap.billed == nil || CompareFacts(f, snap.billed) > 0) {
		snap.billed, snap.Billing = f, p.Billing
	}

	s := &snap.Standing
	if s.Role == 0 {
		s.Role, s.Position = RoleUnbooked, unbookedScore(f.At)
	}
	if p.Kind.Type == event.TypeChargeback && p.Kind.Status != event.StatusFailure {
		if score := ChargebackScore(time.UnixMicro(f.At)); s.Chargeback == 0 || score < s.Chargeback {
			s.Chargeback = score
		}
	}
}

// Link reports whether the identifier is new to the reservation.
func (snap *Snapshot) Link(id identifier.ID) bool {
	if id == "" || !snap.seen.links.Add(id) {
		return false
	}
	snap.Links = append(snap.Links, id)
	return true
}

func (snap *Snapshot) noteIP(ip identifier.ID) {
	if ip != "" && snap.seen.ips.Add(ip) {
		snap.IPs++
	}
}

// LastUse returns the later of an arrival and the reservation's check-out.
func (snap *Snapshot) LastUse(arrived time.Time) time.Time {
	return time.Unix(max(arrived.Unix(), snap.Standing.checkOut), 0)
}

// PaymentInView returns the event to decide, which may be nil, if it is a payment, and else the latest one.
func (snap *Snapshot) PaymentInView(current *Fact) *Fact {
	if current != nil && current.Payment != nil {
		return current
	}
	return snap.LatestPayment
}
