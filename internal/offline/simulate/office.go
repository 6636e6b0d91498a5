package simulate

import (
	"fmt"
	"time"
)

// office books for other people, with one address, phone, card, device and IP.
type office struct {
	mailbox    string
	perQuarter spread
	lead       spread
	guests     spread
	block      spread // rooms that are booked in one sitting
}

func (w *world) travelDesk() {
	w.runOffice(office{
		mailbox:    "travel@company%d.example",
		perQuarter: spread{{65, 6, 20}, {28, 21, 80}, {7, 81, 400}},
		lead:       spread{{12, 0, 0}, {28, 1, 3}, {35, 4, 14}, {25, 15, 90}},
		guests:     spread{{85, 1, 1}, {15, 2, 2}},
		block:      spread{{86, 1, 1}, {12, 2, 4}, {2, 5, 20}},
	})
}

func (w *world) agent() {
	w.runOffice(office{
		mailbox:    "bookings@agency%d.example",
		perQuarter: spread{{50, 6, 30}, {35, 31, 150}, {15, 151, 1200}},
		lead:       spread{{5, 0, 0}, {12, 1, 7}, {43, 8, 60}, {40, 61, 400}},
		guests:     spread{{15, 1, 1}, {65, 2, 2}, {20, 3, 5}},
		block:      spread{{88, 1, 1}, {9, 2, 5}, {3, 6, 50}},
	})
}

func (w *world) runOffice(o office) {
	p := w.newPlan()
	p.guest.email = fmt.Sprintf(o.mailbox, w.people)
	p.guest.device.IPAddress = fmt.Sprintf("198.51.100.%d", w.between(1, 254))
	p.channel = pick(w.dice, w.website(), w.cardChannel(), w.export(), w.export())
	p.channel.checksID = false

	haunts := make([]*listing, w.draw(spread{{35, 1, 4}, {45, 5, 15}, {20, 16, 80}}))
	for i := range haunts {
		haunts[i] = w.anyListing()
	}
	// A sitting books two rooms on average, and waits half of this on average.
	longestGap := 4 * 90 * day / time.Duration(w.draw(o.perQuarter))
	next := w.start.Add(w.wait(0, w.span*2/3))
	for end := next.Add(w.wait(w.span/4, w.span)); w.room > 0 && next.Before(end) && !w.over(next); {
		w.chooseStay(&p)
		p.listing, p.lead, p.guests = pick(w.dice, haunts...), w.draw(o.lead), w.draw(o.guests)
		p.at = w.nextAt(next, p.listing, officeHours())
		for range min(w.room, w.draw(o.block)) {
			p.guest.name = w.newName()
			w.bookForTraveller(p)
			p.at = p.at.Add(w.wait(20*time.Second, 4*time.Minute))
			if w.percent(20) {
				p.listing = pick(w.dice, haunts...)
			}
		}
		next = next.Add(w.wait(0, longestGap.Truncate(time.Second)))
	}
}

// bookForTraveller is now and then a fraud by someone whom the office trusted.
// All of the office's honest bookings are then linked to the chargeback.
func (w *world) bookForTraveller(p plan) {
	if !w.oneIn(130) {
		w.stay(p)
		return
	}
	b := w.book(p)
	b.switchCard()
	if b.channel.processor != "" && w.percent(40) {
		w.stories[b.state.ID] = CardTesting
		b.testCards()
	} else {
		w.stories[b.state.ID] = StolenCard
		b.defraud()
	}
}
