package simulate

import "time"

// newScheme returns a stay that someone else's money is to pay for. Most are
// soon, before the card's owner notices, but any kind of stay may be one.
func (w *world) newScheme() plan {
	p := w.newPlan()
	p.channel, p.listing = w.cardChannel(), w.dearestOf(w.between(1, 3))
	p.channel.noPhone = w.percent(22)
	p.at = w.nextAt(p.at, p.listing, lateHours())
	w.chooseSchemeStay(&p)
	return p
}

func (w *world) chooseSchemeStay(p *plan) {
	w.chooseStay(p)
	if w.percent(65) {
		p.lead = w.draw(spread{{32, 0, 0}, {36, 1, 3}, {32, 4, 14}})
	}
	switch roll := w.between(1, 100); {
	case roll <= 4:
		p.guests = w.between(7, 16)
	case roll <= 7:
		p.nights = w.between(14, 60)
	}
}

// cardTesting uses the checkout to learn which of a list of cards still work.
// It has no wish to stay.
func (w *world) cardTesting() {
	p := w.newScheme()
	p.listing = w.anyListing()
	if w.percent(40) { // a small charge draws less attention
		p.nights, p.guests = 1, 1
	}
	for range min(w.room, w.draw(spread{{75, 1, 1}, {25, 2, 3}})) {
		w.book(p).testCards()
		device := p.guest.device
		p.guest, p.at = w.newPerson(), p.at.Add(w.wait(20*time.Minute, 12*time.Hour))
		p.guest.device = device
	}
}

func (b *booking) testCards() {
	b.tryCards(b.draw(spread{{30, 1, 1}, {25, 2, 2}, {33, 3, 5}, {12, 6, 11}}), pick(b.dice, 0, 0, 25))
	for range b.between(1, 3) { // guesses at the last card's code or postcode
		b.decline(b.ordinaryCode())
	}
	if b.percent(50) {
		b.charge(b.warning())
		b.ownerNotices(60)
	}
}

// tryCards has n cards declined, the given percentage of them with an alarming
// code, and leaves the guest holding one more.
func (b *booking) tryCards(n, alarming int) {
	for range n {
		if b.percent(alarming) {
			b.decline(b.alarmingCode())
		} else {
			for range b.draw(spread{{55, 1, 1}, {33, 2, 2}, {12, 3, 3}}) {
				b.decline(b.ordinaryCode())
			}
		}
		b.switchCard()
		if b.percent(15) {
			b.guest.device.IPAddress = b.newIP()
		}
	}
}

func (w *world) warning() string {
	if w.percent(20) {
		return "elevated_risk_level"
	}
	return ""
}

// ownerNotices ends, with the given chance, in a chargeback.
func (b *booking) ownerNotices(chance int) {
	if b.percent(chance) {
		b.pause(3*day, 40*day)
		b.chargeBack()
	}
}

// payWithStolenCard is often as smooth as an honest payment.
func (b *booking) payWithStolenCard() {
	dead := b.draw(spread{{50, 0, 0}, {32, 1, 1}, {18, 2, 3}})
	b.tryCards(dead, 75)
	if dead == 0 || b.percent(70) {
		b.charge(b.warning())
	}
}

// showBorrowedID is often put off for good, and sometimes gets through.
func (b *booking) showBorrowedID() {
	switch roll := b.between(1, 100); {
	case roll <= 30:
		b.failID(b.between(1, 3))
	case roll <= 55:
		b.scanID(passed)
	}
}

func (b *booking) failID(times int) {
	for range times {
		if b.percent(30) {
			b.scanID(blurred) // on purpose
		}
		if b.percent(20) {
			b.guest.device = b.newDevice()
		}
		b.scanID(failed)
	}
	if b.percent(20) {
		b.scanID(passed)
	}
}

func (b *booking) defraud() {
	b.payWithStolenCard()
	b.showBorrowedID()
	if b.lead > 0 && b.percent(10) {
		b.cancel() // in the hope of a refund to another account
	}
	b.ownerNotices(75)
}

func (w *world) stolenCard() {
	p := w.newScheme()
	if w.percent(50) {
		p.lead = w.between(0, 1)
	}
	if w.percent(12) {
		p.channel = w.anyChannel()
	}
	w.book(p).defraud()
}

// ring takes a new name and address for each booking, but has only so many
// devices, phones and cards. It lasts long enough to meet its own chargebacks.
func (w *world) ring() {
	kits := []person{w.newPerson(), w.newPerson()}[:w.between(1, 2)]
	sharesCards, sharesPhones, hidesDevice := w.percent(55), w.percent(40), w.percent(25)
	longestGap := time.Duration(w.between(1, 10)) * day
	next := w.anyTime()
	for range min(w.room, w.between(4, 14)) {
		p, kit := w.newScheme(), pick(w.dice, kits...)
		if !hidesDevice {
			p.channel, p.guest.device = w.website(), kit.device
		}
		if sharesCards || hidesDevice {
			p.guest.card = kit.card
		}
		if sharesPhones {
			p.guest.phone = kit.phone
		}
		p.at = w.nextAt(next, p.listing, lateHours())
		b := w.book(p)
		if w.percent(65) {
			b.charge(w.warning())
			b.showBorrowedID()
			b.ownerNotices(70)
		} else {
			b.defraud()
		}
		next = next.Add(w.wait(0, longestGap))
	}
}

// burst books many listings in a few hours under one new identity, to resell
// the stays before the card is stopped.
func (w *world) burst() {
	p := w.newScheme()
	if w.percent(25) {
		p.channel = w.anyChannel()
	}
	for range min(w.room, w.draw(spread{{65, 4, 10}, {35, 11, 25}})) {
		w.chooseSchemeStay(&p)
		p.listing = w.dearestOf(2)
		b := w.book(p)
		if w.percent(75) {
			b.charge(w.warning())
			b.ownerNotices(75)
		} else {
			b.defraud()
		}
		p.guest.card = b.guest.card
		p.at = p.at.Add(w.wait(4*time.Minute, 3*time.Hour))
	}
}

// falseIdentity cannot show an ID in the name that it booked under.
func (w *world) falseIdentity() {
	p := w.newScheme()
	if w.percent(35) {
		p.channel = w.platform()
	}
	p.channel.checksID = true
	b := w.book(p)
	if w.percent(70) {
		b.charge("")
	} else {
		b.payWithStolenCard()
	}
	b.failID(w.draw(spread{{10, 1, 1}, {65, 2, 3}, {25, 4, 6}}))
	b.ownerNotices(40)
}

// friendlyChargeback is an ordinary guest who stays and then denies the charge.
// Nothing shows beforehand, unless they have done it before.
func (w *world) friendlyChargeback() {
	p := w.newPlan()
	p.channel = w.cardChannel()
	for range min(w.room, w.draw(spread{{70, 1, 1}, {30, 2, 3}})) {
		b := w.book(p)
		b.payHonestly()
		b.showOwnID()
		b.afterStay(3*day, 45*day)
		b.chargeBack()
		w.chooseStay(&p)
		p.listing = w.anyListing()
		if p.at = w.nextAt(b.now.Add(w.wait(0, 30*day)), p.listing, wakingHours()); w.over(p.at) {
			return
		}
	}
}
