package processor_test

import (
	"fmt"
	"testing"
)

func TestAdyenItemsMapToTypeStatusAndID(t *testing.T) {
	for _, c := range []struct{ code, success, fields, want string }{
		{"AUTHORISATION", "true", "", "authorization/success P1"},
		{"AUTHORISATION", "false", "", "authorization/failure P1 generic_decline"},
		{"CAPTURE", "true", "", "charge/success P1"},
		{"CAPTURE", "false", `"reason":"Not enough balance"`, "charge/warning P1"},
		{"CAPTURE_FAILED", "true", "", "charge/warning P1"},
		{"REFUND", "true", "", "refund/success P1"},
		{"REFUND", "false", "", "refund/failure P1"},
		{"REFUND_FAILED", "true", "", "refund/failure P1"},
		{"REFUNDED_REVERSED", "true", "", "refund/failure P1"},
		{"CANCEL_OR_REFUND", "true", `"additionalData":{"modification.action":"refund"}`, "refund/success P1"},
		{"CANCEL_OR_REFUND", "true", `"additionalData":{"modification.action":"cancel"}`, ""},
		{"NOTIFICATION_OF_FRAUD", "true", "", "dispute/warning P1 fraudulent"},
		{"REQUEST_FOR_INFORMATION", "true", "", "dispute/warning P1"},
		{"NOTIFICATION_OF_CHARGEBACK", "true", "", "chargeback/warning P1"},
		{"CHARGEBACK", "true", "", "chargeback/success P1"},
		{"CHARGEBACK_REVERSED", "true", "", "chargeback/failure P1"},
		{"SECOND_CHARGEBACK", "true", "", "chargeback/success P1:SECOND_CHARGEBACK"},
		{"PREARBITRATION_WON", "true", "", "chargeback/failure P1"},
		{"PREARBITRATION_LOST", "true", "", "chargeback/success P1:PREARBITRATION_LOST"},
		{"CANCELLATION", "true", "", ""},
	} {
		notices := fromAdyen(t, c.code, c.success, c.fields)
		same(t, c.code+" "+c.success, told(notices), c.want)
		same(t, c.code+" opens", len(notices) > 0 && notices[0].Opens, c.code == "AUTHORISATION")
	}
}

func TestAnAdyenFollowUpNamesItsDisputeAndItsPayment(t *testing.T) {
	n := fromAdyen(t, "SECOND_CHARGEBACK", "true", `"originalReference":"O1","merchantReference":" C1"`)[0]
	same(t, "related", n.Related, []string{"P1:SECOND_CHARGEBACK", "P1", "O1"})
	same(t, "payment", n.Payment.Attributes["payment_reference"].Value(), any("O1"))
	same(t, "reference", n.Reference, "C1")
}

func TestAdyenRefusalsAreToldInStripesWords(t *testing.T) {
	for _, c := range []struct{ method, reason, raw, want string }{
		{"visa", "Not enough balance", "", "insufficient_funds"},
		{"visa", "12 Not enough balance", "", "insufficient_funds"},
		{"visa", "FRAUD-CANCELLED", "", "fraudulent"},
		{"visa", "Issuer Suspected Fraud", "", "fraudulent"},
		{"visa", "3D Not Authenticated", "", "authentication_required"},
		{"visa", "CVC Declined", "82: Negative CVV", "incorrect_cvc"},
		{"visa", "Blocked Card", "", "restricted_card"},
		{"visa", "Blocked Card", "43: Stolen card", "stolen_card"},
		{"mc", "Blocked Card", "41 : Lost card", "lost_card"},
		{"mc", "Refused", "05: Do not honor", "do_not_honor"},
		{"mc", "Refused", "4: Capture card", "pickup_card"},
		{"amex", "Refused", "43: Something else", "generic_decline"},
		{"visa", "Something new", "", "generic_decline"},
	} {
		p := fromAdyen(t, "AUTHORISATION", "false",
			fmt.Sprintf(`"paymentMethod":%q,"reason":%q,"additionalData":{"refusalReasonRaw":%q}`, c.method, c.reason, c.raw))[0].Payment
		same(t, c.reason+" "+c.raw, p.ProcessorStatusCode, c.want)
		same(t, "message", p.ProcessorMessage, c.reason)
	}
}
