package processor_test

import (
	"fmt"
	"testing"

	"latchkey/event"
	"latchkey/internal/format/processor"
)

func attributes(notices []processor.Notice) string {
	values := map[string]any{}
	for name, attribute := range notices[0].Payment.Attributes {
		if name != "payment_reference" {
			values[name] = attribute.Value()
		}
	}
	return fmt.Sprint(values)
}

func TestRadarsFindingsAreAllKept(t *testing.T) {
	for fields, want := range map[string]string{
		`"outcome":{"type":"authorized","risk_score":0}`:                                    "map[outcome_type:authorized risk_score:0]",
		`"outcome":{"type":"manual_review","reason":"rule","risk_score":"NaN"}`:             "map[outcome_type:manual_review]",
		`"outcome":{"type":"blocked","reason":"rule","risk_level":"normal"}`:                "map[other_codes:blocklist outcome_type:blocked]",
		`"outcome":{"type":"blocked","reason":"merchant_blacklist","risk_level":"highest"}`: "map[other_codes:highest_risk_level outcome_type:blocked]",
		`"outcome":{"type":"blocked","reason":"rule"},"failure_code":"incorrect_cvc"`:       "map[outcome_type:blocked]",
	} {
		same(t, fields, attributes(fromStripe(t, "charge.failed", `"id":"ch_1",`+fields)), want)
	}
	scored := fromStripe(t, "charge.succeeded", `"id":"ch_1","outcome":{"risk_score":52}`)
	same(t, "a number", scored[0].Payment.Attributes["risk_score"], event.Attr(52.0))
}

func TestADisputeKeepsItsDeadline(t *testing.T) {
	for due, want := range map[string]string{"1772366400": "map[due_by:2026-03-01T12:00:00Z]", "0": "map[]", "null": "map[]"} {
		same(t, due, attributes(fromStripe(t, "charge.dispute.created", `"id":"dp_1","evidence_details":{"due_by":`+due+`}`)), want)
	}
	adyen := fromAdyen(t, "NOTIFICATION_OF_CHARGEBACK", "true", `"additionalData":{"defensePeriodEndsAt":"2026-03-01T14:00:00+02:00"}`)
	same(t, "Adyen", attributes(adyen), "map[due_by:2026-03-01T12:00:00Z]")
}

func TestAdyensRiskResultIsToldInStripesWordsAndItsScoreIsNot(t *testing.T) {
	for _, c := range [][3]string{
		{"GREEN", "true", "map[outcome_type:authorized]"},
		{"AMBER", "true", "map[outcome_type:manual_review]"},
		{"RED", "false", "map[outcome_type:blocked]"},
		{"GREEN", "false", "map[]"},
	} {
		notices := fromAdyen(t, "AUTHORISATION", c[1], `"additionalData":{"totalFraudScore":"150","fraudResultType":"`+c[0]+`"}`)
		same(t, c[0]+" "+c[1], attributes(notices), c[2])
	}
}

func TestASecondCopyOfAnAdyenItemCannotReplaceItsCard(t *testing.T) {
	card := func(fields string) *event.Payment {
		return &fromAdyen(t, "AUTHORISATION", "true", `"paymentMethod":"visa","additionalData":{"cardSummary":"1111",`+fields+`}`)[0].Payment
	}
	merged := processor.Merge(card(`"alias":"A"`), card(`"alias":"B","fraudResultType":"GREEN"`))
	same(t, "card", merged.CardFingerprint, "A")
	same(t, "a repeat", processor.Merge(merged, card(`"alias":"B"`)), nil)
}
