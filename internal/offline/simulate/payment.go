package simulate

import (
	"time"

	"latchkey/event"
)

// report emits a payment event for the guest's present card.
func (b *booking) report(kind, status, code string) {
	if b.channel.processor == "" || b.rate == 0 {
		return
	}
	c := b.guest.card
	p := &event.Payment{
		ReservationID:   b.state.ID,
		EventSource:     b.channel.processor,
		EventID:         b.nextEventID(),
		EventType:       kind,
		EventStatus:     status,
		Timestamp:       b.now,
		Amount:          b.price(),
		Currency:        b.listing.currency,
		PaymentMethod:   "card",
		CardProvider:    c.provider,
		CardIIN:         c.iin,
		CardLast4:       c.last4,
		CardExpiryMonth: c.month,
		CardExpiryYear:  c.year,
		CardFingerprint: c.fingerprint,
	}
	if !b.channel.noCodes {
		p.ProcessorStatusCode = code
	}
	if b.channel.engine != "" && (kind == event.TypeAuthorization || kind == event.TypeCharge) {
		p.IPAddress = b.guest.device.IPAddress
	}
	b.emit(p)
	if kind == event.TypeCharge && status == event.StatusSuccess {
		b.paid = true
	}
}

func (b *booking) decline(code string) {
	b.pause(10*time.Second, 3*time.Minute)
	b.report(pick(b.dice, event.TypeAuthorization, event.TypeCharge), event.StatusFailure, code)
}

// charge succeeds. The code is the processor's warning, if it has one.
func (b *booking) charge(code string) {
	b.pause(5*time.Second, 2*time.Minute)
	if b.percent(12) {
		b.report(event.TypeAuthorization, event.StatusSuccess, "")
		b.pause(time.Second, time.Minute)
	}
	b.report(event.TypeCharge, event.StatusSuccess, code)
}

func (b *booking) switchCard() { b.guest.card = b.newCard() }

// chargeBack takes back what was paid, sometimes after a dispute.
func (b *booking) chargeBack() {
	if !b.paid {
		return
	}
	if b.percent(40) {
		b.report(event.TypeDispute, event.StatusWarning, "")
		b.pause(day, 10*day)
	}
	b.report(event.TypeChargeback, pick(b.dice, event.StatusSuccess, event.StatusWarning, event.StatusInfo), "")
}

// ordinaryCode is a decline that says nothing of fraud.
func (w *world) ordinaryCode() string {
	return pick(w.dice, "generic_decline", "generic_decline", "do_not_honor", "do_not_honor",
		"insufficient_funds", "incorrect_cvc", "incorrect_number", "expired_card")
}

// alarmingCode is a decline by a bank or a processor that knows something.
func (w *world) alarmingCode() string {
	return pick(w.dice, "stolen_card", "stolen_card", "pickup_card", "fraudulent", "fraudulent", "fraudulent",
		"lost_card", "lost_card", "highest_risk_level", "highest_risk_level", "merchant_blacklist", "blocklist")
}
