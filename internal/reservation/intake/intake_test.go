package intake_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/processor"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/web/console/timeline"
)

const named = `"metadata": {"reservation_id": "` + bookingID + `"}`

func webhook(kind, fields string) []byte {
	return fmt.Appendf(nil, `{"id": "evt_1", "type": %q, "created": %d, "data": {"object": {"amount": 45000, "currency": "usd", %s}}}`, kind, bookedAt.Unix(), fields)
}

func TestRulesAndCountersSeeAnAmendedAttemptOnceAndWhole(t *testing.T) {
	s := newSite(t, `
counters:
  - {name: charges, events: payment, where: event_type == "charge", by: customer_id, window: 1d}
  - {name: paid_by_card, events: payment, where: event_status == "success", by: card_fingerprint, aggregate: sum, of: amount, window: 1d}
rules:
  - {name: radar, when: attributes.risk_score > 60 and event_status == "success", outcome: review}
`)
	intent := webhook("payment_intent.succeeded", `"id": "pi_1", "latest_charge": "ch_1", "customer": "cus_1", `+named)
	charge := webhook("charge.succeeded", `"id": "ch_1", "payment_intent": "pi_1", "customer": "cus_1", "outcome": {"type": "authorized", "risk_score": 64},
		"payment_method_details": {"card": {"fingerprint": "fp", "last4": "4242"}}, `+named)
	for account, tc := range map[string]struct {
		bodies    [][]byte
		decisions int
	}{"intent-first": {[][]byte{intent, charge, intent, charge}, 3}, "charge-first": {[][]byte{charge, intent, charge}, 2}} {
		s.open(account)
		for _, body := range tc.bodies {
			s.send(account, body)
			s.consume()
		}
		record := s.record(account)
		d := record.Current()
		if d.Features["charges"] != 1 || d.Features["paid_by_card"] != 450 || fmt.Sprint(d.BusinessRules) != "[radar]" || len(record.Decisions) != tc.decisions {
			t.Errorf("%s: the last of %d decisions is %+v", account, len(record.Decisions), d)
		}
		// The console tells the story by pairing each decision with its event.
		for _, entry := range timeline.Of(must(record.Events()), record.Decisions) {
			if entry.Event == nil || entry.Decision == nil {
				t.Errorf("%s: the story has %+v", account, entry)
			}
		}
		if p := record.Payments[0]; len(record.Payments) != 1 || p.EventID != "ch_1" || p.EventStatus != event.StatusSuccess || p.CardLast4 != "4242" {
			t.Errorf("%s: the first of %d payments is %+v", account, len(record.Payments), p)
		}
	}
}

func TestCheckoutSessionPlacesItsChargeAndThatChargesDisputeAtOnce(t *testing.T) {
	s := newSite(t, "")
	s.open("host")
	s.open("other")
	session := webhook("checkout.session.completed", `"id": "cs_1", "payment_intent": "pi_1", "client_reference_id": "`+bookingCode+`",
		"metadata": {"confirmation_code": "cart-7", "purpose": "security_deposit"}`)
	s.send("other", session)
	s.send("host", webhook("charge.dispute.created", `"id": "dp_1", "charge": "ch_1", "status": "needs_response"`))
	s.send("host", webhook("charge.succeeded", `"id": "ch_1", "payment_intent": "pi_1"`))
	if held := s.Held("host"); len(held) != 2 {
		t.Fatalf("with only another account's session, it holds %+v", held)
	}
	if tally := s.send("host", session); tally != (intake.Tally{Linked: 1}) || len(s.Held("host")) != 0 {
		t.Fatalf("got %+v, and it holds %+v", tally, s.Held("host"))
	}
	payments := s.record("host").Payments
	for _, p := range payments {
		if len(payments) != 2 || p.EventID == "ch_1" && p.Attributes["purpose"] != event.Attr("security_deposit") {
			t.Errorf("one of %d payments is %+v", len(payments), p)
		}
	}
}

func TestNoticeWhoseWaitEndsIsScoredOrReported(t *testing.T) {
	s := newSite(t, "")
	s.open("host")
	s.send("host", webhook("charge.failed", `"id": "ch_nameless", "billing_details": {"email": "eve@example.com"}`))
	s.send("host", webhook("charge.failed", `"id": "ch_cart", "payment_intent": "pi_cart"`))
	s.send("host", webhook("checkout.session.expired", `"id": "cs_1", "payment_intent": "pi_cart", "client_reference_id": "cart-7"`))
	s.waited.Store(int64(3*24*time.Hour + time.Second))
	s.sweep("host")

	if last := s.published[len(s.published)-1].Decision; last.ReservationID != "cart-7" || last.Features["payment_failure_count"] != 1 {
		t.Errorf("the last decision is %+v", last)
	}
	log := s.log.String()
	if strings.Count(log, "is dropped") != 1 || !strings.Contains(log, "event_id=ch_nameless") || !strings.Contains(log, "reservation_id") || strings.Contains(log, "eve@") {
		t.Errorf("the log has:\n%s", log)
	}
}

func TestAdyensFailedCapturesAreNotTheGuestsDeclines(t *testing.T) {
	s := newSite(t, "")
	s.open("host")
	receive := func(id, kind, status string) *event.Decision {
		p := event.Payment{EventSource: event.SourceAdyen, EventID: id, EventType: kind, EventStatus: status, Amount: 450, Timestamp: bookedAt}
		must(s.Receive(t.Context(), "host", []processor.Notice{{Payment: p, Reference: bookingCode}}))
		s.consume()
		return s.record("host").Current()
	}
	approved := receive("P0", event.TypeAuthorization, event.StatusSuccess)
	for i := range 6 {
		d := receive(fmt.Sprint("C", i), event.TypeCharge, event.StatusWarning)
		if d.Outcome != event.Approve || d.FraudProbability != approved.FraudProbability || d.Features["payment_failure_count"] != 0 {
			t.Fatalf("after %d: %s", i+1, must(json.Marshal(d)))
		}
	}
}
