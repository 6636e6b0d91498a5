// Package recount is the tests' independent answer. It works out a
// reservation's features from the whole list of events, by comparing every
// reservation with every other, and shares no code with the screening path.
package recount

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"latchkey/event"
)

// Expected is what a reservation's latest decision must say.
type Expected struct {
	// Features holds true counts, however high, and leaves out defaults.
	Features map[string]float64
	// Crowded says that an identifier has over 100 others in the 90 days before it.
	Crowded bool
}

type reservation struct {
	ref      event.Ref
	bookings []*event.Reservation // by time
	payments []*event.Payment
	steps    []*event.GuestStep
	created  time.Time
	counts   bool
	ever     []string // identifiers, each after its kind
	listings []string
}

// Recount takes normalized events that state their times and their ids, with
// prices in the base currency. Repeats are allowed.
func Recount(events []event.Event) map[event.Ref]Expected {
	all := gather(events)
	expected := map[event.Ref]Expected{}
	for _, r := range all {
		f := map[string]float64{"nights": 1, "guests_count": 1, "booking_hour": 12, "name_word_count": 2, "has_booking_data": 1}
		defaults := maps.Clone(f)
		r.describeBooking(f)
		r.describeGuest(f)
		r.describeContact(f)
		r.describePayments(f)
		r.describeDevices(f)
		crowded := r.count(f, all)
		maps.DeleteFunc(f, func(name string, x float64) bool { return x == defaults[name] })
		expected[r.ref] = Expected{f, crowded}
	}
	return expected
}

// Distinct returns the events without their repeats.
func Distinct(events []event.Event) []event.Event {
	seen := map[[6]string]bool{}
	return slices.DeleteFunc(slices.Clone(events), func(e event.Event) bool {
		var id [6]string
		switch e := e.(type) {
		case *event.Reservation:
			id = [6]string{e.AccountID, e.ID, e.EventID}
		case *event.Payment:
			id = [6]string{e.AccountID, "", e.EventID, e.EventSource, e.EventType, e.EventStatus}
		case *event.GuestStep:
			id = [6]string{e.AccountID, e.ReservationID, e.EventID, "guest"}
		}
		repeat := seen[id]
		seen[id] = true
		return repeat
	})
}

func gather(events []event.Event) []*reservation {
	byRef := map[event.Ref]*reservation{}
	for _, e := range Distinct(events) {
		r := byRef[e.Subject()]
		if r == nil {
			r = &reservation{ref: e.Subject()}
			byRef[r.ref] = r
		}
		switch e := e.(type) {
		case *event.Reservation:
			if e.CheckInDate == "" { // It only cancels, which no feature reads.
				continue
			}
			r.bookings = append(r.bookings, e)
			r.counts = r.counts || e.Status != "INQUIRY"
			if e.ListingID != "" {
				r.listings = append(r.listings, e.ListingID)
			}
			if r.created.IsZero() || e.CreatedAt.Before(r.created) {
				r.created = e.CreatedAt
			}
			ids := identifiers(e)
			r.ever = append(r.ever, ids[:]...)
		case *event.Payment:
			r.payments = append(r.payments, e)
			r.ever = append(r.ever, card(e))
		case *event.GuestStep:
			r.steps = append(r.steps, e)
		}
	}
	for _, r := range byRef {
		slices.Sort(r.ever)
		r.ever = slices.DeleteFunc(slices.Compact(r.ever), func(id string) bool { return id == "" })
		slices.SortFunc(r.bookings, func(a, b *event.Reservation) int {
			return cmp.Or(a.Time().Compare(b.Time()), cmp.Compare(a.EventID, b.EventID))
		})
	}
	return slices.Collect(maps.Values(byRef))
}

func identifiers(e *event.Reservation) [4]string {
	local, domain, _ := strings.Cut(strings.ToLower(strings.TrimSpace(e.Guest.Email)), "@")
	local, _, _ = strings.Cut(local, "+")
	if domain == "gmail.com" {
		local = strings.ReplaceAll(local, ".", "")
	}
	phone := strings.NewReplacer(" ", "", "-", "", "(", "", ")", "").Replace(e.Guest.Phone)
	return [4]string{
		named("email", strings.Trim(local+"@"+domain, "@")), named("phone", phone),
		named("device", e.Device.Fingerprint), named("ip", e.Device.IPAddress),
	}
}

func card(p *event.Payment) string {
	return named("card", cmp.Or(p.CardFingerprint, p.CardIIN+p.CardLast4+p.CardExpiryMonth+p.CardExpiryYear))
}

func named(kind, value string) string {
	if value == "" {
		return ""
	}
	return kind + " " + value
}

func (r *reservation) latest() *event.Reservation { return r.bookings[len(r.bookings)-1] }

func (r *reservation) own(kind string) (ids []string) {
	for _, id := range r.ever {
		if strings.HasPrefix(id, kind+" ") {
			ids = append(ids, id)
		}
	}
	return ids
}

func date(text event.Date) time.Time {
	t, _ := time.Parse(time.DateOnly, string(text[:10]))
	return t
}

func one(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func (r *reservation) describeBooking(f map[string]float64) {
	if len(r.bookings) == 0 {
		f["has_booking_data"] = 0
		return
	}
	b := r.latest()
	zone, _ := time.LoadLocation(b.ListingTimezoneName)
	local := r.created.In(zone)
	f["lead_time_days"] = date(b.CheckInDate).Sub(date(event.Date(local.Format(time.DateOnly)))).Hours() / 24
	f["nights"] = date(b.CheckOutDate).Sub(date(b.CheckInDate)).Hours() / 24
	if !slices.Contains(b.Missing, "number_of_guests") {
		f["guests_count"] = float64(b.NumberOfGuests)
	}
	f["booking_hour"] = float64(local.Hour())
	f["is_weekend_booking"] = one(strings.HasPrefix(local.Format("Mon"), "S"))
	f["price_total"] = b.TotalPrice
	f["price_per_night"] = math.Round(b.TotalPrice/math.Max(f["nights"], 1)*100) / 100
	f["has_phone"] = one(b.Guest.Phone != "")
	if name := cmp.Or(b.Guest.FullName, strings.TrimSpace(b.Guest.FirstName+" "+b.Guest.LastName)); name != "" {
		f["name_word_count"] = float64(strings.Count(name, " ") + 1)
	}
}

func (r *reservation) describePayments(f map[string]float64) {
	current := amended(r.payments)
	payments, cards := withoutReleases(current), map[string]bool{}
	for _, p := range current {
		cards[card(p)] = true
	}
	delete(cards, "")
	n := func(match func(p *event.Payment) bool) (count float64) {
		for _, p := range payments {
			count += one(match(p))
		}
		return count
	}
	attempts := func(status, source string) float64 {
		return n(func(p *event.Payment) bool {
			return (p.EventType == "charge" || p.EventType == "authorization") && p.EventStatus == status && strings.HasPrefix(p.EventSource, source)
		})
	}
	coded := func(codes ...string) (count float64) {
		for _, p := range current {
			count += one(slices.ContainsFunc(codesOf(p), func(code string) bool { return slices.Contains(codes, code) }))
		}
		return count
	}
	f["payment_event_count"], f["has_payment_data"] = float64(len(payments)), one(len(r.payments) > 0)
	f["payment_success_count"], f["payment_failure_count"] = attempts("success", ""), attempts("failure", "")
	f["stripe_decline_count"] = attempts("failure", "stripe")
	f["payment_failure_ratio"] = f["payment_failure_count"] / math.Max(f["payment_failure_count"]+f["payment_success_count"], 1)
	f["distinct_cards"] = float64(len(cards))
	f["multiple_cards_flag"] = one(f["distinct_cards"] > 1)
	f["insufficient_funds_count"], f["do_not_honor_count"] = coded("insufficient_funds"), coded("do_not_honor")
	f["stripe_fraud_numeric"] = math.Max(one(coded("elevated_risk_level") > 0), 2*one(coded("highest_risk_level") > 0))
	for _, kind := range []string{"chargeback", "dispute", "refund"} {
		f["has_"+kind] = one(n(func(p *event.Payment) bool { return p.EventType == kind && p.EventStatus != "failure" }) > 0)
	}
	score := f["payment_failure_count"] + math.Max(f["distinct_cards"]-1, 0) + 2*f["has_dispute"] + 5*f["has_chargeback"]
	for name, codes := range map[string][]string{
		"has_stolen_card_flag": {"stolen_card", "pickup_card"}, "has_lost_card_flag": {"lost_card"},
		"has_fraudulent_flag": {"fraudulent"}, "has_highest_risk_flag": {"highest_risk_level"},
		"has_blocklist_flag": {"merchant_blacklist", "blocklist"},
	} {
		f[name] = one(coded(codes...) > 0)
		score += 3 * f[name]
	}
	f["payment_risk_score"] = score
}

func (r *reservation) describeDevices(f map[string]float64) {
	ips := r.own("ip")
	for _, p := range r.payments {
		if ip := named("ip", p.IPAddress); ip != "" && !slices.Contains(ips, ip) {
			ips = append(ips, ip)
		}
	}
	f["distinct_ips"], f["distinct_fingerprints"] = float64(len(ips)), float64(len(r.own("device")))
	for _, b := range r.bookings {
		if b.Device.Fingerprint == "" {
			continue
		}
		has, earliest := "default", "unknown"
		switch engine := b.Device.Engine; engine {
		case "stripe", "fpjspro":
			has, earliest = engine, engine
		case "guesty":
			earliest = engine
		}
		f["has_"+has+"_fp"], f["has_fingerprint_data"] = 1, 1
		if f["fingerprint_count"]++; f["fingerprint_count"] == 1 {
			f["earliest_fp_engine_"+earliest] = 1
		}
	}
}

// precedes reports whether r was booked before other, and less than days before.
func (r *reservation) precedes(other *reservation, days int) bool {
	gap := other.created.Sub(r.created)
	return len(r.bookings) > 0 && len(other.bookings) > 0 && gap < time.Duration(days)*24*time.Hour &&
		(gap > 0 || gap == 0 && r.ref.Reservation < other.ref.Reservation)
}

func (r *reservation) count(f map[string]float64, all []*reservation) (crowded bool) {
	var current [4]string
	stayEnds := time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)
	if len(r.bookings) > 0 {
		current, stayEnds = identifiers(r.latest()), date(r.latest().CheckOutDate)
	}
	cards := r.own("card")
	links := slices.Concat(r.own("email"), r.own("phone"), r.own("device"), cards)
	listings, company := map[string]bool{}, make([]int, len(r.ever))
	var email30, email90, phone, device, ip, card, chargebacks float64
	for _, other := range all {
		if other == r || other.ref.Account != r.ref.Account {
			continue
		}
		if other.chargedBackBefore(stayEnds) && other.hasHad(links...) {
			chargebacks++
		}
		if !other.precedes(r, 90) {
			continue
		}
		for i, id := range r.ever {
			company[i] += int(one(other.hasHad(id)))
			crowded = crowded || company[i] > 100
		}
		if !other.counts {
			continue
		}
		if other.hasHad(current[0]) {
			email90++
			for _, listing := range other.listings {
				listings[listing] = listings[listing] || other.precedes(r, 1)
			}
		}
		if other.precedes(r, 30) {
			email30 += one(other.hasHad(current[0]))
			phone += one(other.hasHad(current[1]))
			device += one(other.hasHad(current[2]))
			ip += one(other.hasHad(current[3]) && other.precedes(r, 1))
			card += one(other.hasHad(cards...))
		}
	}
	for _, recent := range listings {
		f["distinct_listings_24h"] += one(recent)
	}
	maps.Copy(f, map[string]float64{
		"prior_res_same_email_30d": email30, "prior_res_same_email_90d": email90, "distinct_listings_90d": float64(len(listings)),
		"prior_res_same_phone_30d": phone, "prior_res_same_device_30d": device, "prior_res_same_ip_24h": ip,
		"prior_res_same_card_30d": card, "linked_chargebacks": chargebacks,
		"high_velocity_flag": one(email30 >= 3), "has_velocity_data": one(current[0] != ""),
	})
	return crowded
}

func (r *reservation) hasHad(ids ...string) bool {
	return slices.ContainsFunc(ids, func(id string) bool { return slices.Contains(r.ever, id) })
}

func (r *reservation) chargedBackBefore(t time.Time) bool {
	return slices.ContainsFunc(r.payments, func(p *event.Payment) bool {
		return p.EventType == "chargeback" && p.EventStatus != "failure" && p.Timestamp.Before(t)
	})
}
