package simulate

import (
	"time"

	"latchkey/event"
)

// stay plays an honest booking, with the mishaps that make one look bad.
func (w *world) stay(p plan) {
	b := w.open(p)
	if p.lead > 3 && !p.channel.dateOnly && w.percent(6) {
		b.state.Status = event.StatusInquiry
		b.send()
		if w.percent(30) {
			return
		}
		b.pause(10*time.Minute, 2*day)
		b.state.Status = event.StatusConfirmed
	}
	b.send()
	b.payHonestly()
	b.showOwnID()
	switch roll := w.between(1, 100); {
	case roll <= 7:
		b.changePlans()
	case roll <= 18 && p.lead > 0:
		b.cancel()
	case b.paid && w.oneIn(400): // a line on the statement that the guest does not recognize, at first
		b.afterStay(2*day, 30*day)
		b.report(event.TypeDispute, event.StatusWarning, "")
	}
}

func (b *booking) payHonestly() {
	warning := ""
	switch roll := b.between(1, 2000); {
	case roll <= 60: // a mistyped code or date
		for range b.draw(spread{{88, 1, 1}, {12, 2, 2}}) {
			b.decline(pick(b.dice, "incorrect_cvc", "incorrect_cvc", "invalid_expiry_year", "incorrect_zip"))
		}
	case roll <= 140: // a mistyped number, which reads as another card, or an old card
		own := b.guest.card
		b.switchCard()
		b.decline(pick(b.dice, "incorrect_number", "expired_card", "generic_decline"))
		b.guest.card = own
	case roll <= 210: // the bank says no, until money is moved or another card is found
		code := pick(b.dice, "insufficient_funds", "insufficient_funds", "do_not_honor", "generic_decline")
		tries := b.draw(spread{{82, 1, 1}, {15, 2, 2}, {3, 3, 4}})
		for range tries {
			b.decline(code)
		}
		if tries < 3 && b.percent(35) || b.percent(10) {
			b.switchCard()
		} else {
			b.pause(5*time.Minute, 3*time.Hour)
		}
	case roll <= 240: // two guests split the bill
		b.charge("")
		b.switchCard()
	case roll <= 260:
		warning = "elevated_risk_level"
	case roll == 261: // a card that was reported lost and then found, or a false alarm
		b.decline(pick(b.dice, "lost_card", "highest_risk_level"))
		b.switchCard()
	}
	if b.percent(4) {
		b.guest.device.IPAddress = b.newIP()
	}
	b.charge(warning)
}

func (b *booking) showOwnID() {
	if b.percent(15) {
		b.guest.device = b.newDevice() // the scan is made on a phone
	}
	for b.percent(10) {
		b.scanID(blurred)
	}
	for range b.draw(spread{{944, 0, 0}, {52, 1, 1}, {4, 2, 2}}) {
		b.scanID(failed)
	}
	if b.percent(97) {
		b.scanID(passed)
	}
}

func (b *booking) changePlans() {
	b.beforeArrival()
	switch b.between(1, 4) {
	case 1:
		b.guests++
	case 2:
		b.checkIn = b.checkIn.AddDate(0, 0, b.between(1, 14))
	default:
		b.nights += b.between(1, 3)
	}
	b.send()
}
