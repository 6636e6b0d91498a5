package screening_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"latchkey/event"
)

const (
	ada      = "ada@example.com"
	email30d = "prior_res_same_email_30d"
)

func TestLateBookingRescreensLaterOnes(t *testing.T) {
	h := start(t)
	h.send(booking("B", ada, 10), booking("C", ada, 20), booking("D", ada, 95))
	decisions := h.send(booking("A", ada, 0))
	h.expect(decisions, email30d, "A reservation 0", "B rescreen 1", "C rescreen 2")
	if d := decisions[1]; d.Revision != 2 || d.TriggeredBy != "A" || d.EventID != "booked" || !d.EventTime.Equal(day(0)) {
		t.Errorf("the re-screen does not name what caused it: %+v", d)
	}
}

func TestLateBookingsOfOneBatchRescreenOnce(t *testing.T) {
	h := start(t)
	h.send(booking("C", ada, 10))
	h.expect(h.send(booking("A", ada, 0), booking("B", ada, 1)), email30d, "A reservation 0", "B reservation 1", "C rescreen 2")
}

func TestRescreenThatChangesNothingPublishesNothing(t *testing.T) {
	h := start(t)
	h.send(booking("B", ada, 10), booking("B", "new@example.com", 10, func(r *event.Reservation) { r.EventID = "moved" }))
	h.expect(h.send(booking("A", ada, 0)), email30d, "A reservation 0")
}

func TestChargebackRescreensLinkedStaysThatAreNotOver(t *testing.T) {
	h := start(t)
	for i, id := range []string{"over", "thief", "ahead"} {
		h.send(booking(id, id+"@example.com", 10*i), payment(id, id, "charge", "success", "card-1", 10*i))
	}
	h.expect(h.send(payment("thief", "cb", "chargeback", "info", "", 25)), "linked_chargebacks", "thief payment 0", "ahead rescreen 1")
}

func TestInquiryCountsOnceItIsConfirmed(t *testing.T) {
	h := start(t)
	inquiry := booking("A", ada, 0, func(r *event.Reservation) { r.Status, r.EventID = "inquiry", "asked" })
	h.expect(h.send(inquiry, booking("B", ada, 1)), email30d, "A reservation 0", "B reservation 0")
	h.expect(h.send(booking("A", ada, 0)), email30d, "A reservation 0", "B rescreen 1")
}

func TestPaymentMayComeBeforeItsBooking(t *testing.T) {
	h := start(t)
	first := h.send(payment("A", "p1", "charge", "failure", "card-1", 0))[0]
	if has, ok := first.Features["has_booking_data"]; !ok || has != 0 {
		t.Errorf("features = %v, want has_booking_data 0", first.Features)
	}
	h.expect(h.send(booking("A", ada, 0)), "payment_failure_count", "A reservation 1")
}

func TestRepeatGetsNoDecisionAndReplayGetsTheStoredOnes(t *testing.T) {
	h := start(t)
	h.send(booking("B", ada, 10))
	batch := h.arrive(booking("A", ada, 0), payment("A", "p1", "charge", "failure", "card-1", 0))
	first := h.screen(batch)
	h.send(booking("Z", ada, -1))

	if replayed := h.screen(batch); len(first.Decisions) != 3 || !reflect.DeepEqual(replayed, first) {
		t.Errorf("the replay gave %+v, want %+v", replayed, first)
	}
	if repeated := h.screen(h.arrive(batch[0].Event, batch[1].Event)); len(repeated.Decisions) != 0 || repeated.Repeats != 2 {
		t.Errorf("the repeat gave %+v", repeated)
	}
}

func TestPaymentIsKnownByAccountSourceIDTypeAndStatus(t *testing.T) {
	h := start(t)
	other := func(change func(*event.Payment)) *event.Payment {
		p := payment("A", "p1", "charge", "failure", "", 0)
		change(p)
		return p
	}
	h.expect(h.send(
		other(func(*event.Payment) {}),
		other(func(p *event.Payment) { p.EventStatus = "success" }),
		other(func(p *event.Payment) { p.EventType = "refund" }),
		other(func(p *event.Payment) { p.EventSource = "adyen" }),
		other(func(p *event.Payment) { p.AccountID = "second" }),
		other(func(p *event.Payment) { p.Amount = 5 }),
		other(func(p *event.Payment) { p.ReservationID = "B" }),
	), "payment_event_count", "A payment 1", "A payment 2", "A payment 3", "A payment 4", "A payment 1")
}

func TestStatedBookingTimeReplacesTheRecordsTimestamp(t *testing.T) {
	h := start(t)
	undated := func(r *event.Reservation) { r.CreatedAt, r.EventID = time.Time{}, "undated" }
	// The records' timestamps fall on day 92.
	h.expect(h.send(booking("A", ada, 0, undated), booking("B", ada, 100)), email30d, "A reservation 0", "B reservation 1")
	h.expect(h.send(booking("A", ada, 110)), email30d, "A reservation 1", "B rescreen 0")
}

func TestSpellingsOfAnIdentifierLink(t *testing.T) {
	email := func(s string) func(*event.Reservation) { return func(r *event.Reservation) { r.Guest.Email = s } }
	phone := func(s string) func(*event.Reservation) { return func(r *event.Reservation) { r.Guest.Phone = s } }
	ip := func(s string) func(*event.Reservation) { return func(r *event.Reservation) { r.Device.IPAddress = s } }
	for _, tc := range []struct {
		feature string
		set     func(string) func(*event.Reservation)
		a, b    string
		want    float64
	}{
		{email30d, email, " Ada+trip@Example.com ", ada, 1},
		{email30d, email, "a.d.a@googlemail.com", "ada+x@gmail.com", 1},
		{email30d, email, "a.da@example.com", ada, 0},
		{email30d, email, "a-da@pm.me", "\u200eada@proton.me", 1},
		{email30d, email, "no-mail@pm.me", "nomail@proton.me", 0},
		{"prior_res_same_phone_30d", phone, "+54 9 351 455 0176", "+543514550176", 1},
		{"prior_res_same_phone_30d", phone, "+52 81 5555 0100", "+528155550100", 0},
		{email30d, email, "n/a", "n/a", 0},
		{email30d, email, "NoEmail+1@example.com", "noemail@example.com", 0},
		{"prior_res_same_phone_30d", phone, "(415) 555-0123", "+14155550123", 1},
		{"prior_res_same_phone_30d", phone, "+44 (0)20 7946 0958", "0044 20 7946 0958", 1},
		{"prior_res_same_phone_30d", phone, "442079460958", "+442079460958", 1},
		{"prior_res_same_phone_30d", phone, "+14155550123", "+14155550124", 0},
		{"prior_res_same_phone_30d", phone, "0000000000", "0000000000", 0},
		{"prior_res_same_phone_30d", phone, "+1 415 555 0100", "4155550100", 0},
		{"prior_res_same_ip_24h", ip, "::ffff:192.0.2.1", "192.0.2.1:443", 1},
		{"prior_res_same_ip_24h", ip, "2001:DB8:0::1", "2001:db8::1", 1},
		{"prior_res_same_ip_24h", ip, "0.0.0.0", "0.0.0.0", 0},
	} {
		h := newHarness(t, embeddedRedis(t), `ignore: [noemail@example.com, "+14155550100", no.mail@protonmail.com, "+5218155550100"]`)
		got := h.send(booking("A", "", 0, tc.set(tc.a)), booking("B", "", 0, tc.set(tc.b)))[1].Features[tc.feature]
		if got != tc.want {
			t.Errorf("%q then %q: %s = %v, want %v", tc.a, tc.b, tc.feature, got, tc.want)
		}
	}
}

func TestLastFourDigitsAloneTellCardsApartButLinkNobody(t *testing.T) {
	h := start(t)
	card := func(id, last4 string) *event.Payment {
		p := payment(id, id+last4, "charge", "failure", "", 0)
		p.CardLast4 = last4
		return p
	}
	h.send(booking("A", "", 0), card("A", "4242"), booking("B", "", 1), card("B", "1111"))
	f := h.send(card("B", "4242"))[0].Features
	if f["distinct_cards"] != 2 || f["prior_res_same_card_30d"] != 0 {
		t.Errorf("features = %v", f)
	}
}

func TestPricesAreConvertedToTheBaseCurrency(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), "currency: EUR\nrates: {GBP: 1.2}")
	in := func(currency string) event.Event {
		return booking("in-"+currency, "", 0, func(r *event.Reservation) { r.Currency = currency })
	}
	h.expect(h.send(in(""), in("eur"), in("GBP"), in("USD"), in("XXX")), "price_total",
		"in- reservation 450", "in-eur reservation 450", "in-GBP reservation 540", "in-USD reservation 414", "in-XXX reservation 0")
}

func TestMaxOutcomeLimitsTheOutcomeAndNotTheTier(t *testing.T) {
	for limit, want := range map[string]event.Outcome{"approve": event.Approve, "review": event.Review, "decline": event.Flag} {
		h := newHarness(t, embeddedRedis(t), "models: {str_fraud: {max_outcome: "+limit+"}}")
		d := h.send(booking("A", ada, 0), payment("A", "cb", "chargeback", "success", "", 1))[1]
		if d.Outcome != want || d.RiskTier != event.TierFlag || d.Models["str_fraud"].Outcome != event.Flag ||
			(len(d.Reasons) == 0) != (want == event.Approve) {
			t.Errorf("max_outcome %s gave %+v", limit, d)
		}
	}
}

func TestReservationTakesTenThousandEventsAndNoMore(t *testing.T) {
	h := start(t)
	var events []event.Event
	for i := range 10_001 {
		events = append(events, payment("A", fmt.Sprint(i), "charge", "success", fmt.Sprint("card-", i%50), 0))
	}
	screened := h.screen(h.arrive(append(events, events[0], booking("B", ada, 0))...))
	if len(screened.Decisions) != 10_001 || screened.Repeats != 1 || len(screened.Rejections) != 1 ||
		screened.Rejections[0].Index != 10_000 || !strings.Contains(screened.Rejections[0].Reason.Error(), "limit of 10000 events") {
		t.Errorf("%d decisions, %d repeats and the refusals %v", len(screened.Decisions), screened.Repeats, screened.Rejections)
	}
}

func TestOneIDUsedForEveryGuestMeetsALimit(t *testing.T) {
	h := start(t)
	var events []event.Event
	for i := range 1001 {
		events = append(events, booking("TEST", fmt.Sprintf("guest%d@example.com", i), 0, func(r *event.Reservation) { r.EventID = fmt.Sprint(i) }))
	}
	screened := h.screen(h.arrive(events...))
	if len(screened.Rejections) != 2 || !strings.Contains(screened.Rejections[0].Reason.Error(), "limit of 1000 different addresses") {
		t.Errorf("refusals = %v, want the two after 999 addresses and one listing", screened.Rejections)
	}
}

func TestBurstAcrossListingsIsFlaggedAndASteadyDeskIsNot(t *testing.T) {
	h := start(t)
	for i := range 16 {
		at := func(gap time.Duration, listing int) func(*event.Reservation) {
			return func(r *event.Reservation) {
				r.CreatedAt, r.ListingID = r.CreatedAt.Add(time.Duration(i)*gap), fmt.Sprint("L", listing)
			}
		}
		decisions := h.send(
			booking(fmt.Sprint("burst-", i), ada, 0, at(10*time.Minute, i)),
			booking(fmt.Sprint("desk-", i), "desk@example.com", 2*i, at(0, i%4)),
		)
		if burst, desk := decisions[0], decisions[1]; i >= 7 && burst.Outcome != event.Flag || desk.Outcome == event.Flag {
			t.Errorf("booking %d: the burst has %.2f and the desk %.2f", i+1, burst.FraudProbability, desk.FraudProbability)
		}
	}
}
