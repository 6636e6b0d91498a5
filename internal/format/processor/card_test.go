package processor_test

import (
	"strings"
	"testing"
	"time"

	"latchkey/event"
)

// described is the payment that each payload below spells in its own way.
func described(source, id, kind string) event.Payment {
	return event.Payment{
		EventSource: source, EventID: id, EventType: kind, EventStatus: event.StatusSuccess,
		Timestamp: time.Unix(sentAt, 0).UTC(), CustomerID: "c1", ChargeDescriptor: "INN", ThreeDSecure: "authenticated",
		NameOnCard: "Ada Lind", PaymentMethod: "card", CardType: "debit", CardProvider: "mastercard", CardCountry: "SE",
		CardIIN: "555555", CardLast4: "0044", CardExpiryMonth: "03", CardExpiryYear: "2030", CardFingerprint: "f1",
		CardCVCCheck: "unavailable", CardPostalCodeCheck: "fail", CardLine1Check: "pass",
		BillingCountryCode: "PT", BillingAddress: "Rua Nova 4", BillingCity: "Faro", BillingStateCode: "08",
		BillingPostalCode: "8000", BillingPhone: "+351555", BillingEmail: "ada@example.com",
	}
}

func TestAStripeChargeGivesItsCardAndBillingInEitherShape(t *testing.T) {
	const (
		charge = `"id":"ch_1","customer":"c1","calculated_statement_descriptor":"INN","outcome":{"network_status":"approved_by_network"},`
		card   = `"brand":"MasterCard","funding":"debit","country":"SE","iin":"555555","last4":"0044","exp_month":3,"exp_year":2030,
			"fingerprint":"f1","three_d_secure":{"result":"authenticated"},`
	)
	want := described(event.SourceStripe, "ch_1", event.TypeCharge)
	want.BillingName, want.NetworkStatusCode = "Ada Lind", "approved_by_network"
	same(t, "payment method", fromStripe(t, "charge.succeeded", charge+`"payment_method_details":{"type":"card","card":{`+card+`
		"checks":{"cvc_check":"unchecked","address_postal_code_check":"fail","address_line1_check":"pass"}}},
		"billing_details":{"name":"Ada Lind","email":"ada@example.com","phone":"+351555",
		"address":{"line1":"Rua Nova 4","city":"Faro","state":"08","postal_code":"8000","country":"pt"}}`)[0].Payment, want)

	want.BillingPhone = ""
	same(t, "source", fromStripe(t, "charge.succeeded", charge+`"receipt_email":"ada@example.com","source":{"object":"card",`+card+`
		"cvc_check":"unchecked","address_zip_check":"fail","address_line1_check":"pass","name":"Ada Lind",
		"address_line1":"Rua Nova 4","address_city":"Faro","address_state":"08","address_zip":"8000","address_country":"PT"}`)[0].Payment, want)
}

func TestAnAdyenAuthorisationGivesItsCardAndShopper(t *testing.T) {
	want := described(event.SourceAdyen, "P1", event.TypeAuthorization)
	want.IPAddress, want.Attributes = "192.0.2.1", event.Attributes{"payment_reference": event.Attr("P1")}
	same(t, "payment", fromAdyen(t, "AUTHORISATION", "true", `"eventDate":"2023-11-14T23:13:20+01:00","paymentMethod":"mc_applepay",
		"reason":"123456:0044:3/2030","additionalData":{"cardBin":"555555","alias":"f1","issuerCountry":"SE","fundingSource":"DEFERRED_DEBIT",
		"cardHolderName":"Ada Lind","cvcResult":"3 Not checked","avsResult":"1 Address matches, postal code doesn't",
		"threeDAuthenticated":"true","shopperReference":"c1","shopperStatement":"INN","shopperEmail":"ada@example.com",
		"shopperTelephone":"+351555","shopperIP":"192.0.2.1","billingAddress.street":"Rua Nova","billingAddress.houseNumberOrName":"4",
		"billingAddress.city":"Faro","billingAddress.stateOrProvince":"08","billingAddress.postalCode":"8000","billingAddress.country":"PT"}`)[0].Payment, want)
}

func TestOddOptionalValuesNeverLoseTheEvent(t *testing.T) {
	stripe := fromStripe(t, "charge.failed", `"amount":-5,"currency":"dollars","customer":[],"refunds":[],"billing_details":"none",
		"outcome":{"network_status":"new"},"metadata":{"reservation_id":"`+strings.Repeat("r", 513)+`"},
		"payment_method_details":{"card":{"brand":"eftpos_au","funding":"unknown","country":"Sweden","last4":"12345","iin":"1",
		"exp_month":13,"exp_year":2030,"checks":{"cvc_check":"new"},"three_d_secure":{"result":"new"}}},"id":"ch_1"`)[0]
	same(t, "Stripe", stripe.Payment, event.Payment{
		EventSource: "stripe", EventID: "ch_1", EventType: "charge", EventStatus: "failure",
		Timestamp: time.Unix(sentAt, 0).UTC(), PaymentMethod: "card", CardProvider: "other",
	})
	for _, date := range []string{"yesterday", "9999-01-01T00:00:00Z"} {
		adyen := fromAdyen(t, "AUTHORISATION", "true", `"eventDate":"`+date+`","paymentMethod":"elo","additionalData":{"cardSummary":"1111",
			"expiryDate":"soon","issuerCountry":"unknown","fundingSource":"NEW","cvcResult":"?","cardBin":{"a":1}}`)[0]
		same(t, "Adyen", adyen.Payment, event.Payment{
			EventSource: "adyen", EventID: "P1", EventType: "authorization", EventStatus: "success", PaymentMethod: "card",
			CardProvider: "other", CardLast4: "1111", Attributes: event.Attributes{"payment_reference": event.Attr("P1")},
		})
	}
}

func TestOnlyAnAttemptWithACardGivesOne(t *testing.T) {
	for name, p := range map[string]event.Payment{
		"Stripe bank account": fromStripe(t, "charge.succeeded", `"id":"py_1","payment_method_details":{"type":"ach_debit"},
			"source":{"object":"bank_account","last4":"6789","fingerprint":"b1"}`)[0].Payment,
		"Adyen iDEAL":   fromAdyen(t, "AUTHORISATION", "true", `"paymentMethod":"ideal"`)[0].Payment,
		"Adyen capture": fromAdyen(t, "CAPTURE", "true", `"paymentMethod":"visa","additionalData":{"cardSummary":"1111"}`)[0].Payment,
	} {
		same(t, name, p.CardLast4+p.CardFingerprint+p.CardProvider, "")
	}
}
