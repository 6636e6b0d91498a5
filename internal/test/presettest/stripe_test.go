package presettest

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/internal/format/processor"
)

const (
	stripeDefaultHeader = "id,Created date (UTC),Amount,Amount Refunded,Currency,Captured,Converted Amount,Converted Amount Refunded,Converted Currency,Decline Reason,Description,Fee,Refunded date (UTC),Statement Descriptor,Status,Seller Message,Taxes On Fee,Card ID,Customer ID,Customer Description,Customer Email,Invoice ID,Transfer,reservationId (metadata)"
	stripeOlderHeader   = "id,Description,Seller Message,Created (UTC),Amount,Amount Refunded,Currency,Converted Amount,Fee,Tax,Converted Currency,Mode,Status,Customer ID,Customer Email,Captured,Card Last4,Card Brand,Card Funding,Card Exp Month,Card Exp Year,Card Name,Card Address Line1,Card Address Country,Card Issue Country,Card Fingerprint,Card CVC Status,Card AVS Zip Status,Disputed Amount,Dispute Status,Dispute Reason,Dispute Date (UTC),Dispute Evidence Due (UTC),Payment Source Type,PaymentIntent ID,confirmation_code (metadata)"
	stripeDisputedRow   = "ch_1,PRIVATE,Payment complete.,2027-02-01 09:15,412.50,0.00,eur,440.10,13.06,0.00,usd,Live,Paid,cus_1,ida@example.com,true,0077,American Express,unknown,4,2031,Ida Voss,2 Mill Lane,Norway,NO,fp1,unchecked,fail,400.00,lost,fraudulent,2027-03-15 06:00,2027-03-29 23:59,card,pi_1,R-7"
)

var stripeCharge = fields{
	"event_source": "stripe", "event_id": "ch_1", "event_type": "charge", "event_status": "success", "reservation_id": "R-7",
	"timestamp": "2027-02-01T09:15:00Z", "amount": "412.5", "currency": "EUR", "customer_id": "cus_1", "billing_email": "ida@example.com",
	"processor_status_code": "",
}

// stripeRow is of the default columns.
func stripeRow(status, captured, refunded, decline string) string {
	refundedAt := ""
	if refunded != "0.00" {
		refundedAt = "2027-02-20 11:00:00"
	}
	return strings.Join([]string{
		"ch_1,2027-02-01 09:15:00,412.50", refunded, "eur", captured, "440.10,0.00,usd", decline, "PRIVATE,13.06",
		refundedAt, "MILL LOFT", status, ",0.00,pm_1,cus_1,PRIVATE,ida@example.com,,,R-7",
	}, ",")
}

func TestStripeRowGivesEachOfItsEvents(t *testing.T) {
	hold := stripeCharge.with(fields{"event_type": "authorization"})
	refund := stripeCharge.with(fields{
		"event_type": "refund", "event_id": "ch_1:refunded:1999", "amount": "19.99", "timestamp": "2027-02-20T11:00:00Z",
	})
	for name, c := range map[string]struct {
		row  string
		want []fields
	}{
		"paid":          {stripeRow("Paid", "true", "0.00", ""), []fields{stripeCharge}},
		"held":          {stripeRow("Uncaptured", "false", "0.00", ""), []fields{hold}},
		"hold released": {stripeRow("canceled", "FALSE", "412.50", ""), []fields{hold}},
		"declined": {
			stripeRow("Failed", "false", "0.00", "lost_card"),
			[]fields{stripeCharge.with(fields{"event_status": "failure", "processor_status_code": "lost_card"})},
		},
		"disputed": {
			stripeRow("Disputed", "true", "0.00", ""),
			[]fields{stripeCharge, stripeCharge.with(fields{"event_type": "chargeback", "event_status": "warning"})},
		},
		"canceled unpaid":  {stripeRow("canceled", "", "0.00", ""), nil},
		"refunded in part": {stripeRow("Paid", "true", "19.99", ""), []fields{stripeCharge, refund}},
		"refunded in yen": {
			strings.NewReplacer("eur", "jpy", "412.50", "52300").Replace(stripeRow("Refunded", "true", "52300", "")),
			[]fields{{"event_type": "charge"}, {"event_id": "ch_1:refunded:52300", "amount": "52300"}},
		},
		"decimal commas": {strings.Replace(stripeRow("Paid", "true", `"19,99"`, ""), "412.50", `"412,50"`, 1), []fields{stripeCharge, refund}},
		"no reservation": {strings.TrimSuffix(stripeRow("Paid", "true", "0.00", ""), "R-7"), []fields{stripeCharge.with(fields{"reservation_id": "payment:ch_1"})}},
		"pending":        {stripeRow("Pending", "true", "0.00", ""), nil},
		"never tried":    {strings.TrimPrefix(stripeRow("requires_payment_method", "", "0.00", ""), "ch_1"), nil},
	} {
		t.Run(name, func(t *testing.T) { expect(t, lines(stripeDefaultHeader, c.row), c.want...) })
	}
}

func TestStripeDisputeFollowsItsCharge(t *testing.T) {
	charge := stripeCharge.with(fields{
		"payment_method": "card", "card_provider": "amex", "card_type": "", "card_last4": "0077", "card_expiry_month": "04",
		"card_country": "NO", "card_fingerprint": "fp1", "card_cvc_check": "unavailable", "card_postal_code_check": "fail",
		"name_on_card": "Ida Voss", "billing_address": "2 Mill Lane", "billing_country_code": "", "attributes.payment_reference": "pi_1",
	})
	for status, want := range map[string][2]string{
		"lost": {"chargeback", "success"}, "won": {"chargeback", "failure"}, "needs_response": {"chargeback", "warning"},
		"under_review": {"chargeback", "warning"}, "warning_needs_response": {"dispute", "warning"}, "warning_closed": {"dispute", "info"},
	} {
		t.Run(status, func(t *testing.T) {
			expect(t, lines(stripeOlderHeader, strings.Replace(stripeDisputedRow, "lost", status, 1)), charge, charge.with(fields{
				"event_type": want[0], "event_status": want[1], "amount": "400", "timestamp": "2027-03-15T06:00:00Z",
				"processor_message": "fraudulent", "attributes.due_by": "2027-03-29T23:59:00Z",
			}))
		})
	}
}

func TestOlderStripeLayoutHasTheDeclineCodeInItsMessage(t *testing.T) {
	for message, want := range map[string]fields{
		"The bank returned the decline code `stolen_card`.": {"processor_status_code": "stolen_card", "attributes.outcome_type": ""},
		"Stripe blocked this payment as too risky.":         {"processor_status_code": "highest_risk_level", "attributes.outcome_type": "blocked"},
	} {
		expect(t, lines("id,Seller Message,Created (UTC),Amount,Amount Refunded,Currency,Status,Client Reference ID",
			"ch_1,"+message+",2027-02-01 09:15,412.50,0.00,eur,Failed,R-7"), want.with(fields{"event_status": "failure", "reservation_id": "R-7"}))
	}
}

func TestStripeWithSomeColumnsRenamedAndAdded(t *testing.T) {
	header := strings.NewReplacer("id,Desc", "event_id,Desc", "Created (UTC)", "timestamp", ",Status,", ",event_status,",
		"confirmation_code (metadata)", "reservation_id,event_type").Replace(stripeOlderHeader)
	expect(t, lines(header, strings.Replace(stripeDisputedRow, "Paid", "success", 1)+",charge"),
		stripeCharge, fields{"event_type": "chargeback", "event_status": "success", "timestamp": "2027-03-15T06:00:00Z"})
}

// Events with the same id, type and status count once.
func TestStripeExportAndWebhookGiveAChargeOneIdentity(t *testing.T) {
	const secret, charge = "whsec_test", `"id":"ch_1","amount":41250,"currency":"eur","created":1801473300`
	for row, body := range map[string]string{
		stripeRow("Paid", "true", "0.00", ""):             `{"type":"charge.succeeded","data":{"object":{` + charge + `,"captured":true}}}`,
		stripeRow("Uncaptured", "false", "0.00", ""):      `{"type":"charge.succeeded","data":{"object":{` + charge + `,"captured":false}}}`,
		stripeRow("Failed", "false", "0.00", "lost_card"): `{"type":"charge.failed","data":{"object":{` + charge + `,"captured":false}}}`,
		stripeRow("Paid", "true", "19.99", ""):            `{"type":"charge.refunded","data":{"object":{` + charge + `,"captured":true,"amount_refunded":1999}}}`,
	} {
		now := time.Unix(1801473300, 0)
		mac := hmac.New(sha256.New, []byte(secret))
		fmt.Fprintf(mac, "%d.%s", now.Unix(), body)
		notices, err := processor.Stripe([]byte(body), fmt.Sprintf("t=%d,v1=%x", now.Unix(), mac.Sum(nil)), secret, now)
		if err != nil || len(notices) != 1 {
			t.Fatalf("%s gives %v, %v", body, notices, err)
		}
		events, told := read(t, lines(stripeDefaultHeader, row)), notices[0].Payment
		if got := events[len(events)-1]; got["event_id"] != told.EventID || got["event_type"] != told.EventType || got["event_status"] != told.EventStatus {
			t.Errorf("the export gives %v, and the webhook %+v", got, told)
		}
	}
}
