package simulate

import (
	"fmt"
	"time"

	"latchkey/event"
)

// world is one run: the operator's listings, and all that has happened so far.
type world struct {
	dice
	start    time.Time
	span     time.Duration // over which parties begin
	listings []listing
	firstID  int
	people   int
	phones   int

	story Story // of the party that is being played
	room  int   // the most reservations that this party may make

	events  []event.Event
	stories map[string]Story
}

// peopleEach is more people, and more phones, than a run makes up for each reservation.
const peopleEach = 10

func spanOf(reservations int) time.Duration {
	return time.Duration(min(max(reservations/100, 30), 365)) * day
}

func newWorld(o Options) *world {
	w := &world{
		dice:    newDice(o.Seed),
		start:   o.Start,
		span:    spanOf(o.Reservations),
		firstID: 1001 + o.after,
		people:  peopleEach * o.after,
		phones:  peopleEach * o.after,
		stories: make(map[string]Story, o.Reservations),
	}
	for i := range max(24, o.Reservations/60) {
		w.listings = append(w.listings, w.newListing(i))
	}
	return w
}

// market is a place with listings.
type market struct {
	code, zone, currency string
	perHundredDollars    int
}

type listing struct {
	market
	id       string
	location *time.Location
	nightly  int // US dollars
}

func (w *world) newListing(i int) listing {
	// These zones' rules are settled, so the host's zone database does not matter.
	m := pick(w.dice,
		market{"nyc", "America/New_York", "USD", 100},
		market{"mia", "America/New_York", "USD", 100},
		market{"aus", "America/Chicago", "USD", 100},
		market{"lax", "America/Los_Angeles", "USD", 100},
		market{"tor", "America/Toronto", "CAD", 138},
		market{"lis", "Europe/Lisbon", "EUR", 90},
		market{"par", "Europe/Paris", "EUR", 90},
		market{"lon", "Europe/London", "GBP", 77},
		market{"syd", "Australia/Sydney", "AUD", 153},
		market{"tyo", "Asia/Tokyo", "JPY", 15000},
	)
	return listing{
		market:   m,
		id:       fmt.Sprintf("%s-%03d", m.code, i+1),
		location: event.Zone(m.zone),
		nightly:  w.draw(spread{{22, 30, 80}, {40, 80, 160}, {26, 160, 300}, {10, 300, 600}, {2, 600, 1200}}),
	}
}

func (w *world) anyListing() *listing { return &w.listings[w.between(0, len(w.listings)-1)] }

// dearestOf returns the dearest of n listings.
func (w *world) dearestOf(n int) *listing {
	dearest := w.anyListing()
	for range n - 1 {
		if l := w.anyListing(); l.nightly > dearest.nightly {
			dearest = l
		}
	}
	return dearest
}

func (w *world) anyTime() time.Time { return w.start.Add(w.wait(0, w.span)) }

// nextAt returns a time within about a day after t, at one of the given hours
// at the listing.
func (w *world) nextAt(t time.Time, l *listing, hours spread) time.Time {
	ahead := (w.draw(hours) - t.In(l.location).Hour() + 23) % 24
	return t.Truncate(time.Hour).Add(time.Duration(ahead+1)*time.Hour + w.wait(0, time.Hour-time.Second))
}

// Guests book from other time zones, so no hour at the listing is unusual.
func wakingHours() spread { return spread{{12, 0, 5}, {10, 6, 8}, {45, 9, 17}, {33, 18, 23}} }
func officeHours() spread { return spread{{8, 0, 7}, {84, 8, 18}, {8, 19, 23}} }
func lateHours() spread   { return spread{{22, 0, 5}, {40, 6, 17}, {38, 18, 23}} }
