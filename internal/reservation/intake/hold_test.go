package intake_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/processor"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/intake"
)

func TestDisputeWaitsFourHundredDaysAndAChargeThreeFromItsFirstDelivery(t *testing.T) {
	s := newSite(t, "")
	s.open("host")
	for range 2 {
		s.send("host", webhook("charge.succeeded", `"id": "ch_1"`))
		s.send("host", webhook("charge.dispute.created", `"id": "dp_1", "charge": "ch_2", "status": "needs_response"`))
		s.waited.Add(int64(time.Hour))
	}
	held := s.Held("host")
	if len(held) != 2 {
		t.Fatalf("it holds %+v", held)
	}
	for _, h := range held {
		days := 400
		if h.Payment.EventID == "ch_1" {
			days = 3
		}
		if want := bookedAt.AddDate(0, 0, days); !h.ExpiresAt.Equal(want) {
			t.Errorf("%s waits until %v, want %v", h.Payment.EventID, h.ExpiresAt, want)
		}
	}
}

func TestUnknownReservationIDIsBelievedButAnUnknownReferenceWaits(t *testing.T) {
	s := newSite(t, "")
	s.open("host")
	byID := s.send("host", webhook("charge.succeeded", `"id": "ch_1", "metadata": {"reservation_id": "not-yet"}`))
	byCode := s.send("host", webhook("charge.succeeded", `"id": "ch_2", "metadata": {"confirmation_code": "invoice-7"}`))
	s.consume()
	if last := s.published[len(s.published)-1].Decision; byID != (intake.Tally{Placed: 1}) || byCode != (intake.Tally{Held: 1}) || last.ReservationID != "not-yet" {
		t.Errorf("got %+v and %+v, and last a decision for %s", byID, byCode, last.ReservationID)
	}
}

func TestInvalidNoticeIsDroppedAndTheRestOfItsBatchPlaced(t *testing.T) {
	s := newSite(t, "")
	s.open("host")
	notice := func(id, kind string) processor.Notice {
		return processor.Notice{Reference: bookingCode, Payment: event.Payment{
			EventSource: event.SourceAdyen, EventID: id, EventType: kind, EventStatus: event.StatusSuccess, Amount: 450, Timestamp: bookedAt,
		}}
	}
	tally := must(s.Receive(t.Context(), "host", []processor.Notice{notice("BAD", "no such type"), notice("GOOD", event.TypeCharge)}))
	if payments := s.record("host").Payments; tally != (intake.Tally{Placed: 1, Dropped: 1}) || len(payments) != 1 || payments[0].EventID != "GOOD" {
		t.Errorf("got %+v, and the payments %+v", tally, payments)
	}
	if !strings.Contains(s.log.String(), "event_id=BAD") {
		t.Errorf("logged:\n%s", &s.log)
	}
}

func TestWebhookNeedsItsOwnAccountsCurrentSecret(t *testing.T) {
	s := newSite(t, "")
	body := webhook("charge.succeeded", `"id": "ch_1"`)
	for _, account := range []string{"host", "rotated", "disconnected"} {
		s.check(s.Connect(t.Context(), account, event.SourceStripe, " "+stripeSecret+"\n"))
	}
	s.check(s.Connect(t.Context(), "rotated", event.SourceStripe, "whsec_another"))
	s.check(s.Disconnect(t.Context(), "disconnected", event.SourceStripe))

	must(s.Verify("host", event.SourceStripe, body, s.sign(body)))
	for _, account := range []string{"rotated", "disconnected", "unknown"} {
		notices, err := s.Verify(account, event.SourceStripe, body, s.sign(body))
		if input, ok := errors.AsType[*inputerror.Error](err); !ok || input.Kind != inputerror.Unauthenticated || notices != nil {
			t.Errorf("%s: got %v, %v", account, notices, err)
		}
	}
}
