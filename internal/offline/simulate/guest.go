package simulate

import "time"

func (w *world) couple() {
	p := w.newPlan()
	p.guests = 2
	w.stay(p)
}

func (w *world) family() {
	p := w.newPlan()
	p.guests, p.nights = w.between(3, 6), w.draw(spread{{30, 1, 3}, {55, 4, 7}, {15, 8, 16}})
	p.listing = w.dearestOf(2)
	w.stay(p)
}

func (w *world) soloTrip() {
	p := w.newPlan()
	p.guests, p.nights = 1, w.draw(spread{{40, 1, 1}, {60, 2, 5}})
	p.lead = w.draw(spread{{12, 0, 0}, {48, 1, 7}, {40, 8, 60}})
	w.stay(p)
}

// regular comes back every week or every few months, mostly to one place.
func (w *world) regular() {
	p := w.newPlan()
	gap := time.Duration(w.draw(spread{{30, 4, 10}, {40, 11, 40}, {30, 41, 120}})) * day
	gap = min(gap, w.span/4)
	for range min(w.room, w.between(2, 12)) {
		w.chooseStay(&p)
		p.lead = w.draw(spread{{15, 0, 0}, {40, 1, 7}, {45, 8, 60}})
		w.stay(p)
		if w.percent(25) {
			p.listing = w.anyListing()
		}
		if p.at = w.nextAt(p.at.Add(w.wait(gap/2, gap*3/2)), p.listing, wakingHours()); w.over(p.at) {
			return
		}
	}
}

func (w *world) over(t time.Time) bool { return t.After(w.start.Add(w.span)) }

// tour books the stops of one journey in one sitting, which looks like a burst.
func (w *world) tour() {
	p := w.newPlan()
	p.lead = w.draw(spread{{10, 1, 7}, {90, 8, 200}})
	for range min(w.room, w.draw(spread{{75, 2, 3}, {25, 4, 6}})) {
		p.nights = w.between(1, 4)
		w.stay(p)
		p.lead += p.nights
		p.listing = w.anyListing()
		p.at = p.at.Add(w.wait(5*time.Minute, 5*time.Hour))
	}
}

// friends book a room each from one laptop, which looks like a ring.
func (w *world) friends() {
	p := w.newPlan()
	host, onePays := p.guest, w.percent(40)
	for range min(w.room, w.draw(spread{{70, 2, 2}, {30, 3, 4}})) {
		w.stay(p)
		p.guest = w.newPerson()
		p.guest.device = host.device
		if onePays {
			p.guest.card = host.card
		}
		p.at = p.at.Add(w.wait(3*time.Minute, 20*time.Minute))
	}
}

func (w *world) sameDay() {
	p := w.newPlan()
	p.lead, p.nights = 0, w.draw(spread{{55, 1, 1}, {33, 2, 3}, {12, 4, 10}})
	if w.percent(4) {
		p.lead = -1 // after midnight, for the night that has begun
		p.at = w.nextAt(p.at, p.listing, spread{{1, 0, 3}})
	}
	w.stay(p)
}

func (w *world) walkIn() {
	p := w.newPlan()
	p.channel = pick(w.dice, w.frontDesk(), w.export())
	p.lead, p.nights = w.draw(spread{{94, 0, 0}, {6, -3, -1}}), w.draw(spread{{70, 1, 1}, {30, 2, 5}})
	p.at = w.nextAt(p.at, p.listing, lateHours())
	w.stay(p)
}

func (w *world) dayUse() {
	p := w.newPlan()
	p.lead, p.nights, p.rate = w.draw(spread{{60, 0, 0}, {40, 1, 30}}), 0, pick(w.dice, 0, 50)
	w.stay(p)
}

// freeStay is an owner's, a prize, or a room held for nobody yet.
func (w *world) freeStay() {
	p := w.newPlan()
	p.rate = 0
	if w.percent(40) {
		p.lead = 0
	}
	if w.percent(15) {
		p.guests = 0
	}
	w.stay(p)
}

func (w *world) longStay() {
	p := w.newPlan()
	p.nights, p.rate = w.draw(spread{{70, 14, 35}, {30, 36, 180}}), w.between(50, 80)
	w.stay(p)
}

func (w *world) largeParty() {
	p := w.newPlan()
	p.guests, p.listing = w.draw(spread{{85, 7, 14}, {15, 15, 55}}), w.dearestOf(4)
	w.stay(p)
}

func (w *world) luxury() {
	p := w.newPlan()
	p.listing, p.rate = w.dearestOf(10), w.between(120, 400)
	if w.percent(10) {
		p.lead = w.between(0, 1)
	}
	w.stay(p)
}
