package velocity

// Count is a number of reservations, or of their listings. If Capped, counting
// stopped at [MaxCount] reservations, and the true number may be higher.
type Count struct {
	N      int
	Capped bool
}

func countOf(n int) Count { return Count{min(n, MaxCount), n > MaxCount} }

// Counters are what the other reservations of an account say about one.
type Counters struct {
	// ByEmail is false if there is no address to count under.
	ByEmail bool
	// These count prior reservations.
	Email30d, Email90d, Phone30d, Card30d, Device30d, IP24h Count
	// Canceled90d counts the priors in Email90d that have ever been cancelled. It
	// is 0 for a crowded address: an office's cancellations are not one guest's.
	Canceled90d int
	// These count the listings of the priors under its address.
	Listings24h, Listings90d Count
	// Chargebacks counts linked reservations with a chargeback before this
	// one's check-out day, or at any time while it has no booking.
	Chargebacks Count
}

// window returns how far back the priors under an identifier are counted.
func window(id identifier) int64 {
	switch {
	case id.is(Email):
		return quarter
	case id.is(IP):
		return day
	}
	return month
}

// tally is the probes behind one reservation's counters.
type tally struct {
	priors      []probe // under its current identifiers
	cards       []probe
	chargebacks []probe
}

func (r *round) tally(account string, h *history, asOf int) tally {
	t := tally{priors: make([]probe, 0, 4), chargebacks: make([]probe, 0, len(h.links))}
	priors := func(probes []probe, id identifier) []probe {
		at := h.standing.position
		return r.probe(probes, account, id, query{score: at, id: h.id, limit: at - window(id), self: h.id, asOf: asOf})
	}
	chargebacks := query{score: highestScore, limit: lastBooking, self: h.id, asOf: asOf}
	if h.latest != nil {
		chargebacks.score = chargebackScore(h.Stay.CheckOut)
		for _, id := range h.latest.Booking.identifiers() {
			if id != "" {
				t.priors = priors(t.priors, id)
			}
		}
	}
	for _, id := range h.links {
		if id.is(Card) && h.latest != nil {
			t.cards = priors(t.cards, id)
		}
		if !id.is(IP) {
			t.chargebacks = r.probe(t.chargebacks, account, id, chargebacks)
		}
	}
	return t
}

func (t *tally) counters() Counters {
	c := Counters{Card30d: union(t.cards), Chargebacks: union(t.chargebacks)}
	for i, p := range t.priors {
		switch {
		case p.under.is(Email):
			c.countEmail(p)
		case p.under.is(Phone):
			c.Phone30d = union(t.priors[i : i+1])
		case p.under.is(Device):
			c.Device30d = union(t.priors[i : i+1])
		case p.under.is(IP):
			c.IP24h = union(t.priors[i : i+1])
		}
	}
	return c
}

func (c *Counters) countEmail(p probe) {
	var inDay, inMonth, inQuarter, listingsInDay int
	var listings set[listing]
	var furthest *row
	for met, prior := range p.before(p.query) {
		inQuarter, furthest = met, prior
		if met <= MaxCount {
			if prior.listing != noListing {
				listings.add(prior.listing)
			}
		}
		if prior.score > p.score-month {
			inMonth = met
		}
		if prior.score > p.score-day {
			inDay, listingsInDay = met, listings.size()
		}
	}
	if 0 < inQuarter && inQuarter <= crowd {
		c.Canceled90d = p.canceled(furthest, p.query)
	}
	c.ByEmail = true
	c.Email30d, c.Email90d = countOf(inMonth), countOf(inQuarter)
	c.Listings24h, c.Listings90d = listingsOf(listingsInDay, inDay), listingsOf(listings.size(), inQuarter)
}

func listingsOf(listings, priors int) Count {
	return Count{min(listings, MaxCount), max(listings, priors) > MaxCount}
}

// union counts the different reservations that the probes find.
func union(probes []probe) Count {
	var n int
	var ids set[string]
	for _, p := range probes {
		for met, found := range p.before(p.query) {
			if len(probes) == 1 {
				n = met
			} else if ids.add(found.id) {
				n++
			}
			if n > MaxCount {
				return countOf(n)
			}
		}
	}
	return countOf(n)
}
