package simulate

import (
	"fmt"
	"strconv"
	"time"

	"latchkey/event"
)

// plan is a stay that someone is about to book.
type plan struct {
	guest   person
	channel channel
	listing *listing
	at      time.Time
	lead    int // days before check-in
	nights  int
	guests  int
	rate    int // percent of the listing's nightly price
}

// newPlan returns an ordinary stay, for a story to change.
func (w *world) newPlan() plan {
	p := plan{guest: w.newPerson(), channel: w.anyChannel(), listing: w.anyListing()}
	p.at = w.nextAt(w.anyTime(), p.listing, wakingHours())
	w.chooseStay(&p)
	return p
}

func (w *world) chooseStay(p *plan) {
	p.lead = w.draw(spread{{4, 0, 0}, {12, 1, 3}, {20, 4, 14}, {34, 15, 60}, {23, 61, 180}, {7, 181, 450}})
	p.nights = w.draw(spread{{20, 1, 1}, {45, 2, 3}, {30, 4, 7}, {5, 8, 14}})
	p.guests = w.draw(spread{{22, 1, 1}, {53, 2, 2}, {20, 3, 4}, {5, 5, 8}})
	p.rate = w.between(75, 135)
}

// booking is a reservation as it unfolds. Its methods emit events, each later
// than the last, and leave out what the channel does not report.
type booking struct {
	*world
	plan
	state             event.Reservation
	now               time.Time
	checkIn, checkOut time.Time // in the afternoon, at the listing
	sent              int
	paid              bool
}

// open starts a booking, and emits nothing yet.
func (w *world) open(p plan) *booking {
	id := fmt.Sprintf("R-%d", w.firstID+len(w.stories))
	w.stories[id] = w.story
	w.room--
	b := &booking{world: w, plan: p, now: p.at}
	b.state = event.Reservation{
		ID:               id,
		ConfirmationCode: id,
		Status:           event.StatusConfirmed,
		Source:           p.channel.source,
		Guest:            event.Guest{FirstName: p.guest.name.first, LastName: p.guest.name.last},
	}
	zone := time.UTC
	if p.channel.dateOnly {
		b.now = p.at.Truncate(day).Add(day)
	} else {
		zone, b.state.ListingTimezoneName = p.listing.location, p.listing.zone
	}
	if !p.channel.noEmail {
		b.state.Guest.Email = p.guest.email
	}
	if !p.channel.noPhone {
		b.state.Guest.Phone = p.guest.phone
	}
	b.state.CreatedAt = b.now
	year, month, date := b.now.In(zone).Date()
	b.checkIn = time.Date(year, month, date+p.lead, 15, 0, 0, 0, zone)
	return b
}

// book opens a booking and confirms it.
func (w *world) book(p plan) *booking {
	b := w.open(p)
	b.send()
	return b
}

// send emits the reservation as it now stands.
func (b *booking) send() {
	b.checkOut = b.checkIn.AddDate(0, 0, b.nights)
	r := b.state
	r.EventID, r.UpdatedAt = b.nextEventID(), b.now
	r.ListingID, r.Currency, r.TotalPrice = b.listing.id, b.listing.currency, b.price()
	r.NumberOfGuests, r.Nights = b.guests, b.nights
	r.CheckInDate = event.Date(b.checkIn.Format(time.DateOnly))
	r.CheckOutDate = event.Date(b.checkOut.Format(time.DateOnly))
	if b.channel.engine != "" {
		r.Device = b.guest.device
		r.Device.Engine = b.channel.engine
	}
	b.emit(&r)
}

func (b *booking) price() float64 {
	hundredths := int64(b.listing.nightly*max(b.nights, 1)) * int64(b.rate*b.listing.perHundredDollars) / 100
	if b.listing.currency == "JPY" {
		return float64(hundredths / 100)
	}
	return float64(hundredths) / 100
}

func (b *booking) nextEventID() string {
	b.sent++
	return "evt_" + b.state.ID[len("R-"):] + "_" + strconv.Itoa(b.sent)
}

func (b *booking) emit(e event.Event) {
	// Normalize refuses only a Start outside the years that events may have.
	// Such events are kept, for their reader to refuse with the reason.
	_ = e.Normalize()
	b.events = append(b.events, e)
}

func (b *booking) pause(least, most time.Duration) { b.now = b.now.Add(b.wait(least, most)) }

// beforeArrival moves on to some time before check-in, or by a minute if
// check-in has passed.
func (b *booking) beforeArrival() { b.pause(time.Minute, b.checkIn.Sub(b.now)*2/3) }

// afterStay moves on to between least and most after check-out.
func (b *booking) afterStay(least, most time.Duration) {
	if b.now.Before(b.checkOut) {
		b.now = b.checkOut
	}
	b.pause(least, most)
}

// scan is the result of one ID check.
type scan int

const (
	passed scan = iota
	failed
	blurred
)

func (b *booking) scanID(result scan) {
	if !b.channel.checksID {
		return
	}
	switch checks := &b.state.IDChecks; {
	case result == passed:
		checks.Passed++
	case result == failed:
		checks.Failed++
	case b.percent(60):
		checks.BlurredFront++
	default:
		checks.BlurredBack++
	}
	b.pause(time.Minute, 20*time.Minute)
	b.send()
}

func (b *booking) cancel() {
	b.beforeArrival()
	b.state.Status = event.StatusCanceled
	b.send()
	if b.paid && b.percent(85) {
		b.pause(time.Minute, 2*day)
		b.report(event.TypeRefund, event.StatusSuccess, "")
	}
}
