package recount

import (
	"fmt"
	"math/rand/v2"
	"time"

	"latchkey/event"
)

// Tangle returns the events of n reservations, made to be hard: a few
// identifiers in many spellings, ties and window edges, changed addresses and
// listings, created_at moving back, inquiries, chargebacks, payments with no
// booking, sources that lack fields, and two accounts that use the same ids.
func Tangle(rng *rand.Rand, n int) []event.Event {
	t := tangle{rng, 2 + n/5}
	var events []event.Event
	for i := range n {
		ref := event.Ref{Account: pick(rng, "default", "default", "default", "b:r"), Reservation: fmt.Sprint(pick(rng, "R", "r/{é} "), i/2)}
		created := t.moment()
		for range pick(rng, 0, 1, 1, 1, 2, 2, 3) {
			if rng.IntN(4) == 0 {
				created = t.moment()
			}
			events = append(events, t.booking(ref, created, len(events)))
		}
		for range pick(rng, 0, 1, 1, 2, 4) {
			events = append(events, t.payment(ref, len(events)))
		}
	}
	for i, e := range events {
		if r, ok := e.(*event.Reservation); ok && i%7 == 3 {
			r.ListingID, r.NumberOfGuests, r.TotalPrice = "", 0, 0
			r.Missing = event.Missing{"listing_id", "number_of_guests", "total_price"}
		} else if ok && i%11 == 5 {
			r.Status, r.CheckInDate, r.Missing = "CANCELED", "", event.Missing{"check_in_date"}
		}
		if err := e.Normalize(); err != nil {
			panic(err)
		}
	}
	return events
}

// Scramble returns the events shuffled, with about a fifth of them repeated.
func Scramble(rng *rand.Rand, events []event.Event) []event.Event {
	scrambled := append([]event.Event{}, events...)
	for range len(events) / 5 {
		scrambled = append(scrambled, pick(rng, events...))
	}
	rng.Shuffle(len(scrambled), func(i, j int) { scrambled[i], scrambled[j] = scrambled[j], scrambled[i] })
	return scrambled
}

type tangle struct {
	rng  *rand.Rand
	pool int // how many identifiers there are of each kind
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// moment falls on a coarse grid, so that ties and gaps of exactly one window are common.
func (t tangle) moment() time.Time {
	day := 30*t.rng.IntN(5) + t.rng.IntN(2)
	jitter := pick(t.rng, 0, 0, time.Microsecond, -time.Microsecond, 7*time.Hour)
	return time.Date(2026, 1, 1+day, 0, 0, 0, 0, time.UTC).Add(jitter)
}

// some fills one of the patterns with an identifier's number, or leaves it out.
func (t tangle) some(patterns ...string) string {
	if t.rng.IntN(3) == 0 {
		return ""
	}
	return fmt.Sprintf(pick(t.rng, patterns...), t.rng.IntN(t.pool))
}

func (t tangle) booking(ref event.Ref, created time.Time, serial int) *event.Reservation {
	rng := t.rng
	checkIn := t.moment()
	return &event.Reservation{
		AccountID: ref.Account, ConfirmationCode: ref.Reservation, EventID: fmt.Sprint("e", serial),
		Status: pick(rng, "CONFIRMED", "CONFIRMED", "CANCELED", "INQUIRY"), Source: "direct",
		ListingID: fmt.Sprint("L", rng.IntN(6)), ListingTimezoneName: pick(rng, "", "Asia/Tokyo", "America/Denver"),
		NumberOfGuests: rng.IntN(4), TotalPrice: float64(rng.IntN(4000)) / 4,
		CheckInDate:  event.Date(checkIn.Format(time.DateOnly) + pick(rng, "", "T23:00:00-08:00")),
		CheckOutDate: event.Date(checkIn.AddDate(0, 0, pick(rng, 0, 1, 30)).Format(time.DateOnly)),
		// No two events share a time, since a record's timestamp would break the tie.
		CreatedAt: created, UpdatedAt: t.moment().Add(time.Duration(serial) * time.Millisecond),
		Guest: event.Guest{
			FullName: pick(rng, "", "Ada", "Ada King Lovelace"),
			Email:    t.some("guest%d@gmail.com", "Gu.est%d+trip@Gmail.com", "gu.est%d@example.com"),
			Phone:    t.some("+1415555%04d", "+1 (415) 555-%04d"),
		},
		Device: event.Device{
			Fingerprint: t.some("device-%d"), IPAddress: t.some("2001:db8::1:%x"),
			Engine: pick(rng, "", "stripe", "fpjspro", "guesty"),
		},
		IDChecks: event.IDChecks{Passed: rng.IntN(2), Failed: rng.IntN(3) / 2, BlurredBack: rng.IntN(4) / 3},
	}
}

func (t tangle) payment(ref event.Ref, serial int) *event.Payment {
	rng := t.rng
	p := &event.Payment{
		AccountID: ref.Account, ReservationID: ref.Reservation, EventID: fmt.Sprint("p", serial), Timestamp: t.moment(),
		EventSource: pick(rng, "stripe", "adyen", "other"), IPAddress: t.some("2001:db8::1:%x"), Amount: 100,
		EventType:   pick(rng, "charge", "charge", "authorization", "refund", "dispute", "chargeback"),
		EventStatus: pick(rng, "success", "success", "failure", "failure", "info"),
		ProcessorStatusCode: pick(rng, "", "", "", "", "Stolen_Card", "lost_card", "fraudulent", "do_not_honor",
			"insufficient_funds", "highest_risk_level", "elevated_risk_level", "merchant_blacklist"),
	}
	if rng.IntN(2) == 0 {
		p.CardFingerprint = t.some("card-%d")
	} else if p.CardLast4 = t.some("%04d"); p.CardLast4 != "" {
		p.CardIIN, p.CardExpiryMonth, p.CardExpiryYear = "424242", "03", "2030"
	}
	return p
}
