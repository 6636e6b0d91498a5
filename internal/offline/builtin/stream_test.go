package builtin_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"latchkey/event"
	"latchkey/internal/offline/replay"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/screening"
)

// latest screens events with the built-in model, and returns each
// reservation's current decision.
func latest(t *testing.T, events []event.Event) map[string]*event.Decision {
	t.Helper()
	for _, e := range events {
		if err := e.Normalize(); err != nil {
			t.Fatal(err)
		}
	}
	decisions := map[string]*event.Decision{}
	err := replay.Run(t.Context(), events, replay.Options{}, func(batch *screening.Screened) error {
		for _, published := range batch.Decisions {
			decisions[published.Decision.ReservationID] = published.Decision
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return decisions
}

// checkout writes the events of guests who book and then try cards.
type checkout struct {
	events []event.Event
	guest  *event.Reservation
}

type stay struct {
	lead, nights, guests, hour int
	price                      float64
}

func (c *checkout) book(s stay) {
	id, at := fmt.Sprint("R", len(c.events)), time.Date(2026, 3, 4, s.hour, 0, 0, 0, time.UTC)
	date := func(days int) event.Date { return event.Date(at.AddDate(0, 0, days).Format(time.DateOnly)) }
	c.guest = &event.Reservation{
		ConfirmationCode: id, Status: event.StatusConfirmed, Source: "direct", ListingID: id, CreatedAt: at,
		CheckInDate: date(s.lead), CheckOutDate: date(s.lead + s.nights), NumberOfGuests: s.guests, TotalPrice: s.price,
		Guest: event.Guest{Email: id + "@example.com", Phone: fmt.Sprintf("+1555%07d", 6_000_000+len(c.events))},
	}
	c.events = append(c.events, c.guest)
}

func (c *checkout) pay(source string, card int, status, code string) {
	c.events = append(c.events, &event.Payment{
		ReservationID: c.guest.ConfirmationCode, EventSource: source, EventID: fmt.Sprint(len(c.events)),
		EventType: event.TypeCharge, EventStatus: status, ProcessorStatusCode: code,
		Timestamp:       c.guest.CreatedAt.Add(time.Duration(len(c.events)) * time.Millisecond),
		CardFingerprint: fmt.Sprint(c.guest.ConfirmationCode, "/", card),
	})
}

func TestSeveralDeclinesOverSeveralCardsOnTheDayAreFlagged(t *testing.T) {
	var c checkout
	for _, s := range []stay{{0, 1, 1, 10, 0}, {0, 1, 2, 14, 60}, {0, 3, 2, 3, 450}, {0, 7, 5, 19, 900}, {0, 30, 20, 8, 20000}} {
		for _, source := range []string{event.SourceStripe, event.SourceAdyen, event.SourceOther} {
			for _, code := range []string{"", "generic_decline", "insufficient_funds", "do_not_honor", "incorrect_cvc"} {
				for _, cards := range []int{2, 3} {
					c.book(s)
					for try := range 3 {
						c.pay(source, try%cards, event.StatusFailure, code)
					}
					c.book(s)
					for try := range 3 {
						c.pay(source, try%cards, event.StatusFailure, code)
					}
					c.pay(source, cards-1, event.StatusSuccess, "")
				}
			}
		}
	}
	for _, d := range latest(t, c.events) {
		if d.Outcome != event.Flag {
			t.Fatalf("%.3f for %v", d.FraudProbability, d.Features)
		}
	}
}

func TestStolenCardIsFlaggedEvenIfAnotherThenPays(t *testing.T) {
	var c checkout
	for _, s := range []stay{{0, 1, 1, 18, 60}, {30, 3, 2, 12, 450}, {300, 7, 4, 9, 1400}} {
		for _, code := range []string{"stolen_card", "fraudulent"} {
			c.book(s)
			c.pay(event.SourceStripe, 0, event.StatusFailure, code)
			c.pay(event.SourceStripe, 1, event.StatusSuccess, "")
		}
	}
	for _, d := range latest(t, c.events) {
		if d.Outcome != event.Flag {
			t.Errorf("%.3f for %v", d.FraudProbability, d.Features)
		}
	}
}

func TestMistypedCardAndThenASuccessIsApproved(t *testing.T) {
	var c checkout
	for _, s := range []stay{{0, 1, 1, 18, 120}, {1, 2, 2, 23, 300}, {7, 3, 2, 12, 450}, {60, 7, 5, 2, 2400}} {
		for _, source := range []string{event.SourceStripe, event.SourceOther} {
			for card, code := range []string{"incorrect_cvc", "incorrect_number"} { // a wrong number is another card
				c.book(s)
				c.pay(source, card, event.StatusFailure, code)
				c.pay(source, 0, event.StatusSuccess, "")
			}
		}
	}
	for _, d := range latest(t, c.events) {
		if d.Outcome != event.Approve {
			t.Errorf("%.3f for %v", d.FraudProbability, d.Features)
		}
	}
}

func TestNewNameOnAKnownDeviceOrCardIsRiskier(t *testing.T) {
	for name, share := range map[string]func(*event.Reservation, *event.Payment){
		"prior_res_same_device_30d": func(r *event.Reservation, _ *event.Payment) { r.Device.Fingerprint = "shared" },
		"prior_res_same_card_30d":   func(_ *event.Reservation, p *event.Payment) { p.CardFingerprint = "shared" },
	} {
		var c checkout
		for hour := range 5 {
			c.book(stay{2, 3, 2, 10 + hour, 450})
			c.pay(event.SourceStripe, 0, event.StatusSuccess, "")
			share(c.guest, c.events[len(c.events)-1].(*event.Payment))
		}
		decisions := latest(t, c.events)
		first, fifth := decisions["R0"], decisions[c.guest.ID]
		if first.Outcome != event.Approve || fifth.Outcome == event.Approve || fifth.Reasons[0].Code != name {
			t.Errorf("%s: the first has %.3f, the fifth %.3f for %v", name, first.FraudProbability, fifth.FraudProbability, fifth.Reasons)
		}
	}
}

func TestNoWarningSignLowersAnyProbability(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		// Keeping every fraud and few others reaches the trees' less trodden leaves.
		traffic := simulate.Generate(simulate.Options{Seed: rapid.Uint64().Draw(rt, "seed"), Reservations: 300})
		events := slices.DeleteFunc(traffic.Events, func(e event.Event) bool {
			id := e.Subject().Reservation
			return !traffic.Stories[id].Fraud() && id[len(id)-2:] > "05"
		})
		before := latest(t, events)
		for range rapid.IntRange(1, 30).Draw(rt, "signs") {
			events = append(events, drawSign(rt, events))
		}
		for id, after := range latest(t, events) {
			if was := before[id]; after.FraudProbability < was.FraudProbability {
				rt.Fatalf("%v for %v\nfell to %v for %v", was.FraudProbability, was.Features, after.FraudProbability, after.Features)
			}
		}
	})
}

// drawSign returns a decline, a chargeback or a failed ID check for one of the
// events' reservations.
func drawSign(t *rapid.T, events []event.Event) event.Event {
	drawEvent := func() event.Event { return events[rapid.IntRange(0, len(events)-1).Draw(t, "event")] }
	about, id := drawEvent(), fmt.Sprint("sign", len(events))
	sign := &event.Payment{
		AccountID: event.DefaultAccount, ReservationID: about.Subject().Reservation, EventID: id, Timestamp: about.Time().Add(time.Minute),
		EventSource: rapid.SampledFrom([]string{event.SourceStripe, event.SourceAdyen, event.SourceOther}).Draw(t, "source"),
		IPAddress:   rapid.SampledFrom([]string{"", "192.0.2.1"}).Draw(t, "ip"),
	}
	if other, ok := drawEvent().(*event.Payment); ok {
		sign.CardFingerprint = other.CardFingerprint
	}
	switch rapid.SampledFrom([]string{"decline", "chargeback", "ID check"}).Draw(t, "sign") {
	case "decline":
		sign.EventType, sign.EventStatus = event.TypeCharge, event.StatusFailure
		sign.ProcessorStatusCode = rapid.SampledFrom([]string{
			"", "stolen_card", "lost_card", "fraudulent", "highest_risk_level", "blocklist", "insufficient_funds", "do_not_honor",
		}).Draw(t, "code")
		return sign
	case "chargeback":
		sign.EventType, sign.EventStatus = event.TypeChargeback, event.StatusSuccess
		return sign
	}
	var current event.Reservation
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok && r.Subject() == about.Subject() {
			current = *r
		}
	}
	current.EventID, current.UpdatedAt = id, current.UpdatedAt.Add(time.Second)
	current.IDChecks.Failed++
	return &current
}
