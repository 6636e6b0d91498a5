package processor_test

import (
	"testing"

	"latchkey/internal/format/processor"
)

// Both targets sign their input, so that it reaches the mapping.

func FuzzEveryStripeNoticeCanBePlaced(f *testing.F) {
	const card = `{"type":"card","card":{"brand":"visa","country":"SE","last4":"4242","exp_month":3,"exp_year":30,"checks":{"cvc_check":"pass"}}}`
	f.Add(stripeBody("charge.succeeded", `"id":"ch_1","amount":100,"currency":"usd","metadata":{"reservationId":"r1"},"payment_method_details":`+card))
	f.Add(stripeBody("payment_intent.payment_failed", `"id":"pi_1","charges":{"data":[{"id":"ch_1"}]},"last_payment_error":{"payment_method":`+card+`}`))
	f.Add(stripeBody("charge.refunded", `"id":"ch_1","amount_refunded":5,"refunds":{"data":[{"id":"re_1","created":1}]}`))
	f.Add(stripeBody("charge.dispute.closed", `"charge":{"id":"ch_1"},"status":"won","created":99999999999`))
	f.Add(stripeBody("checkout.session.completed", `"id":"cs_1","payment_intent":"pi_1","client_reference_id":"C1","metadata":{"purpose":"deposit"}`))
	f.Add(stripeBody("setup_intent.setup_failed", `"id":"seti_1","last_setup_error":{"decline_code":"stolen_card","payment_method":`+card+`}`))
	f.Add(stripeBody("charge.captured", `"id":"ch_1","amount":9,"amount_captured":4,"currency":"usd","outcome":{"type":"blocked","reason":"rule","risk_score":9}`))
	f.Fuzz(func(t *testing.T, body string) {
		if notices, err := sendStripe(body); err == nil {
			placeable(t, notices, nil)
		}
	})
}

func FuzzEveryAdyenNoticeCanBePlaced(f *testing.F) {
	f.Add(adyenItem("AUTHORISATION", "true", `"amount":{"value":100,"currency":"EUR"},"reason":"1:4242:3/2030","paymentMethod":"visa",
		"eventDate":"2025-02-24T15:20:56+01:00","additionalData":{"cardBin":"424242","avsResult":"7 Both","metadata.reservation_id":"r1"}`))
	f.Add(adyenItem("AUTHORISATION", "false", `"reason":"Refused","paymentMethod":"mc","additionalData":{"refusalReasonRaw":"05: No"}`))
	f.Add(adyenItem("SECOND_CHARGEBACK", "true", `"originalReference":"O1","merchantReference":"C1"`))
	f.Fuzz(func(t *testing.T, item string) {
		for _, body := range [][]byte{[]byte(item), adyenBatch(signAdyen(item))} {
			if notices, err := processor.Adyen(body, adyenKey); err == nil {
				placeable(t, notices, nil)
			}
		}
	})
}
