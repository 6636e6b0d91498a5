package simulate

import "latchkey/event"

// channel is a way to book, and what Latchkey gets to see of a booking made
// that way.
type channel struct {
	source    string
	processor string // empty when payments are not reported
	engine    string // of device fingerprints; empty when devices are not reported
	noPhone   bool
	noEmail   bool
	noCodes   bool // declines come without a reason
	checksID  bool
	dateOnly  bool // the booking has a date, but no time of day and no zone
}

// website is the operator's own checkout, which reports the most.
func (w *world) website() channel {
	processor := pick(w.dice, event.SourceStripe, event.SourceStripe, event.SourceAdyen, event.SourceOther)
	return channel{
		source:    "direct",
		processor: processor,
		engine:    pick(w.dice, "fpjspro", "fpjspro", "stripe", "guesty", "in-house"),
		noPhone:   w.percent(15),
		noCodes:   processor != event.SourceStripe && w.percent(50),
		checksID:  w.percent(35),
	}
}

// marketplace passes the guest's card on, but not the device.
func (w *world) marketplace() channel {
	c := w.website()
	c.source, c.engine = pick(w.dice, "booking.com", "vrbo", "expedia"), ""
	return c
}

// platform takes the money itself.
func (w *world) platform() channel {
	return channel{source: "airbnb", noPhone: w.percent(25), noEmail: w.percent(30), checksID: w.percent(35)}
}

// export is a hotel system's list of bookings: a name and an address.
func (w *world) export() channel {
	return channel{source: "pms", noPhone: true, dateOnly: w.percent(50)}
}

func (w *world) frontDesk() channel {
	c := channel{source: "front-desk", noPhone: w.percent(60), noEmail: w.percent(50), noCodes: true}
	if w.percent(50) {
		c.processor = event.SourceOther
	}
	return c
}

// cardChannel is a channel that reports payments.
func (w *world) cardChannel() channel {
	if w.percent(65) {
		return w.website()
	}
	return w.marketplace()
}

func (w *world) anyChannel() channel {
	switch roll := w.between(1, 100); {
	case roll <= 58:
		return w.cardChannel()
	case roll <= 76:
		return w.platform()
	}
	return w.export()
}
