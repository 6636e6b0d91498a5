package processor_test

import (
	"fmt"
	"testing"
)

func TestAChargeAndItsIntentTellOneFact(t *testing.T) {
	for _, c := range []struct{ chargeEvent, captured, intentEvent, want string }{
		{"charge.failed", "false", "payment_intent.payment_failed", "charge/failure ch_1"},
		{"charge.succeeded", "true", "payment_intent.succeeded", "charge/success ch_1"},
		{"charge.captured", "true", "payment_intent.succeeded", "charge/success ch_1"},
		{"charge.succeeded", "false", "payment_intent.amount_capturable_updated", "authorization/success ch_1"},
	} {
		charge := `"id":"ch_1","payment_intent":"pi_1","captured":` + c.captured
		for _, sent := range [][2]string{
			{c.chargeEvent, charge},
			{c.intentEvent, `"id":"pi_1","latest_charge":"ch_1"`},
			{c.intentEvent, `"id":"pi_1","latest_charge":{"id":"ch_1"}`},
			{c.intentEvent, `"id":"pi_1","charges":{"data":[{` + charge + `},{"id":"ch_0"}]}`},
		} {
			notices := fromStripe(t, sent[0], sent[1])
			same(t, sent[0]+" "+sent[1], told(notices), c.want)
			same(t, "related", notices[0].Related, []string{"ch_1", "pi_1"})
			same(t, "payment", notices[0].Payment.Attributes["payment_reference"].Value(), any("pi_1"))
			same(t, "opens", notices[0].Opens, true)
		}
	}
}

func TestAFailureWithoutAChargeIsAnAttemptOfItsOwn(t *testing.T) {
	const code = "payment_intent_authentication_failure"
	failure := `"id":"pi_1","last_payment_error":{"code":"` + code + `","payment_method":{"id":"pm_2","card":{"last4":"3220"}}}`
	for _, earlier := range []string{``, `,"latest_charge":"ch_0"`, `,"charges":{"data":[{"id":"ch_0","status":"failed","payment_method":"pm_1"}]}`} {
		notices := fromStripe(t, "payment_intent.payment_failed", failure+earlier)
		same(t, earlier, told(notices), "charge/failure evt_1 "+code)
		same(t, "card", notices[0].Payment.CardLast4+" "+notices[0].Payment.ThreeDSecure, "3220 failed")
	}
}

func TestStripeEventsMapToTypeStatusAndID(t *testing.T) {
	const usd = `"currency":"usd","amount":900,`
	for _, c := range []struct{ kind, fields, want string }{
		{"charge.captured", usd + `"id":"ch_1","amount_captured":250`, "charge/success ch_1 2.5 USD"},
		{"payment_intent.succeeded", usd + `"id":"pi_1","amount_received":250`, "charge/success pi_1 2.5 USD"},
		{"payment_intent.payment_failed", `"id":"pi_1","latest_charge":"ch_2","last_payment_error":{"charge":"ch_1","code":"card_declined","decline_code":"lost_card"}`, "charge/failure ch_1 lost_card"},
		{"refund.created", usd + `"id":"re_1","status":"pending"`, "refund/success re_1 9 USD"},
		{"refund.updated", `"id":"re_1","status":"succeeded","reason":"fraudulent"`, "refund/success re_1 fraudulent"},
		{"refund.failed", `"id":"re_1","status":"failed"`, "refund/failure re_1"},
		{"charge.refund.updated", `"id":"re_1","status":"canceled"`, "refund/failure re_1"},
		{"charge.dispute.created", `"id":"dp_1","status":"warning_needs_response"`, "dispute/warning dp_1"},
		{"charge.dispute.closed", `"id":"dp_1","status":"warning_closed"`, "dispute/info dp_1"},
		{"charge.dispute.updated", `"id":"dp_1","status":"needs_response"`, "chargeback/warning dp_1"},
		{"charge.dispute.closed", `"id":"dp_1","status":"lost"`, "chargeback/success dp_1"},
		{"charge.dispute.closed", `"id":"dp_1","status":"won","reason":"fraudulent"`, "chargeback/failure dp_1"},
		{"charge.dispute.closed", `"id":"dp_1","status":"prevented"`, "chargeback/failure dp_1"},
		{"radar.early_fraud_warning.created", `"id":"issfr_1","charge":"ch_1"`, "dispute/warning issfr_1 fraudulent"},
		{"charge.refunded", `"id":"ch_1","captured":false`, ""},
		{"payment_intent.amount_capturable_updated", `"id":"pi_1","amount_capturable":0`, ""},
		{"payment_intent.canceled", `"id":"pi_1"`, ""},
		{"invoice.paid", `"id":"in_1"`, ""},
	} {
		same(t, c.kind+" "+c.fields, told(fromStripe(t, c.kind, c.fields)), c.want)
	}
}

func TestListedRefundsKeepTheirOwnIDsAndTheChargesMetadata(t *testing.T) {
	notices := fromStripe(t, "charge.refunded", `"id":"ch_1","payment_intent":"pi_1","currency":"eur","metadata":{"reservation_id":"r1"},
		"refunds":{"data":[{"id":"re_2","amount":200},{"id":"re_1","amount":100}]}`)
	same(t, "refunds", told(notices), "refund/success re_1 1 EUR; refund/success re_2 2 EUR")
	same(t, "related", notices[1].Related, []string{"re_2", "ch_1", "pi_1"})
	same(t, "reservation", notices[1].Reservation, "r1")
	same(t, "opens", notices[1].Opens, false)
}

func TestEqualPartialRefundsWithoutAListAreTwoEvents(t *testing.T) {
	for before, want := range map[int]string{0: "ch_1:refunded:500", 500: "ch_1:refunded:1000"} {
		notices, err := sendStripe(fmt.Sprintf(`{"type":"charge.refunded","data":{"previous_attributes":{"amount_refunded":%d},
			"object":{"id":"ch_1","currency":"eur","amount":9000,"amount_refunded":%d}}}`, before, before+500))
		same(t, "refund", told(placeable(t, notices, err)), "refund/success "+want+" 5 EUR")
	}
}

func TestADisputeIsDatedByItsOpeningUntilItCloses(t *testing.T) {
	for status, want := range map[string]int64{"under_review": sentAt - 60, "lost": sentAt} {
		notices := fromStripe(t, "charge.dispute.updated", fmt.Sprintf(`"id":"dp_1","created":%d,"status":%q`, sentAt-60, status))
		same(t, status, notices[0].Payment.Timestamp.Unix(), want)
	}
}

func TestTheRiskLevelReplacesOnlyAReasonThatSaysNothing(t *testing.T) {
	for outcome, want := range map[string]string{
		`"risk_level":"normal"`:                             "card_declined",
		`"risk_level":"elevated"`:                           "elevated_risk_level",
		`"risk_level":"highest","reason":"rule"`:            "highest_risk_level",
		`"risk_level":"highest","reason":"stolen_card"`:     "stolen_card",
		`"risk_level":"unknown","reason":"generic_decline"`: "generic_decline",
	} {
		notices := fromStripe(t, "charge.failed", `"id":"ch_1","failure_code":"card_declined","outcome":{`+outcome+`}`)
		same(t, outcome, notices[0].Payment.ProcessorStatusCode, want)
	}
}

func TestMetadataKeysAreReadInAnySpelling(t *testing.T) {
	for _, key := range []string{"reservation_id", "reservationId", "Reservation-ID", "RESERVATION ID"} {
		stripe := fromStripe(t, "charge.failed", `"id":"ch_1","metadata":{"`+key+`":"r1","ConfirmationCode":"C1","purpose":"deposit"}`)
		adyen := fromAdyen(t, "CAPTURE", "true", `"additionalData":{"metadata.`+key+`":"r1","metadata.confirmation_code":"C1","metadata.purpose":"deposit"}`)
		for _, n := range append(stripe, adyen...) {
			same(t, key, fmt.Sprintf("%s %s %v", n.Reservation, n.Reference, n.Payment.Attributes["purpose"].Value()), "r1 C1 deposit")
		}
	}
	both := fromStripe(t, "charge.failed", `"id":"ch_1","metadata":{"ReservationID":"r2","reservation_id":"r1"}`)
	same(t, "the exact spelling wins", both[0].Reservation, "r1")
}
