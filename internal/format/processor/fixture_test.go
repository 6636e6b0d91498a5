package processor_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"strings"
	"testing"

	"latchkey/internal/format/processor"
	"latchkey/internal/test/testenv"
)

// expected holds a fixture's notices as [told] writes them, and the first's card.
type expected struct{ told, card string }

// checkFixtures fails for a file that has no expectation.
func checkFixtures(t *testing.T, dir string, want map[string]expected, send func([]byte) ([]processor.Notice, error)) {
	files := os.DirFS(testenv.Data(t, dir))
	top, _ := fs.Glob(files, "*.json")
	nested, _ := fs.Glob(files, "*/*.json")
	for _, path := range append(top, nested...) {
		if path == "hmac_vectors.json" {
			continue
		}
		t.Run(path, func(t *testing.T) {
			body, err := fs.ReadFile(files, path)
			wanted, known := want[strings.TrimSuffix(path, ".json")]
			if err != nil || !known {
				t.Fatalf("has an expectation: %v, read: %v", known, err)
			}
			notices, err := send(body)
			got := expected{told: told(placeable(t, notices, err))}
			if len(notices) > 0 {
				p := notices[0].Payment
				got.card = strings.Join(strings.Fields(strings.Join([]string{
					p.CardProvider, p.CardType, p.CardCountry, p.CardIIN, p.CardLast4, p.CardExpiryMonth, p.CardExpiryYear, p.CardFingerprint,
				}, " ")), " ")
				same(t, "is dated", !p.Timestamp.IsZero(), true)
			}
			same(t, "notices", got, wanted)
		})
	}
}

func TestEveryPublishedStripeEventIsRead(t *testing.T) {
	const (
		zeros    = "_000000000000000000000000"
		approved = "visa credit US 4242 03 2023 ZoVSX2dK5igWt2SB"
		declined = "visa credit US 0002 03 2023 kMzSwhaalD1uR96R"
	)
	checkFixtures(t, "stripe", map[string]expected{
		"charge.succeeded":                         {"charge/success ch" + zeros + " 20 USD", approved},
		"payment_intent.succeeded":                 {"charge/success ch" + zeros + " 20 USD", approved},
		"charge.captured":                          {"charge/success ch" + zeros + " 1 USD", approved},
		"payment_intent.amount_capturable_updated": {"authorization/success ch" + zeros + " 20 USD", approved},
		"charge.failed":                            {"charge/failure ch" + zeros + " 20 USD generic_decline", declined},
		"payment_intent.payment_failed":            {"charge/failure ch" + zeros + " 20 USD generic_decline", declined},
		"payment_intent.payment_failed.insufficient_funds": {
			"charge/failure ch_3K6dQPHj08j2jFuB1f9K4dcde 10 GBP insufficient_funds", "visa debit GB 3155 10 2023 5qfi9J14ppzu8JCn",
		},
		"agpl/payment_intent.payment_failed.basil": {
			"charge/failure ch_3SVvxMQ8iJWBZFaM1YEcxCs2 118.8 USD authentication_not_handled", "visa credit IE 3220 02 2029 eumCxi1ZFoTDYqvg",
		},
		"agpl/payment_intent.succeeded.basil":   {told: "charge/success ch_3RTkpYQ8iJWBZFaM1WnB7qvm 46.2 EUR"},
		"agpl/charge.dispute.closed.basil":      {told: "dispute/info dp_1RWXieQ8iJWBZFaM572opwWo 1 USD"},
		"charge.refunded":                       {told: "refund/success re" + zeros + " 1 USD"},
		"charge.refund.updated":                 {told: "refund/success re" + zeros + " 1 USD"},
		"charge.dispute.created":                {told: "dispute/warning dp" + zeros + " 1 USD"},
		"charge.dispute.created.needs_response": {told: "chargeback/warning du_1111111111 65 GBP"},
		"charge.dispute.closed.lost":            {told: "chargeback/success du_1111111111 65 GBP"},
		"charge.dispute.updated":                {told: "chargeback/warning ch_00000000000000 10 USD"},
		"charge.dispute.closed":                 {told: "chargeback/failure ch_00000000000000 10 USD"},
		"radar.early_fraud_warning.created":     {told: "dispute/warning issfr_0O8n7K9e1RjUNIyYmTbvMMLa fraudulent"},
		"payment_intent.canceled":               {},
		"customer.created":                      {},
		"payout.paid":                           {},
	}, func(body []byte) ([]processor.Notice, error) { return sendStripe(string(body)) })
}

func TestEveryPublishedAdyenItemIsRead(t *testing.T) {
	const ref = " QFQTPCQ8HXSKGK82"
	checkFixtures(t, "adyen", map[string]expected{
		"authorisation-true":         {"authorization/success 123456789 101 EUR", "visa 7777 12 2012"},
		"authorisation-refused":      {"authorization/failure test_AUTHORISATION_4 201.5 GBP generic_decline", "visa 7777 12 2012"},
		"authorisation-card-details": {"authorization/success AB1234567890 325 EUR", "mastercard NL 222241 0010 03 2030 F758505419855455"},
		"capture-true":               {told: "charge/success PSP_REFERENCE 236.23 USD"},
		"capture-false":              {told: "charge/warning PSP_REFERENCE 236.23 USD"},
		"refund-true":                {told: "refund/success PSP_REFERENCE 15 EUR"},
		"refund-false":               {told: "refund/failure PSP_REFERENCE 15 EUR"},
		"refund-failed":              {told: "refund/failure" + ref + " 10 EUR"},
		"notification-of-fraud":      {told: "dispute/warning" + ref + " 10 EUR fraudulent"},
		"request-for-information":    {told: "dispute/warning" + ref + " 10 EUR"},
		"notification-of-chargeback": {told: "chargeback/warning" + ref + " 10 EUR"},
		"chargeback":                 {told: "chargeback/success 9915555555555555 10 EUR"},
		"chargeback-reversed":        {told: "chargeback/failure" + ref + " 10 EUR"},
		"second-chargeback":          {told: "chargeback/success" + ref + ":SECOND_CHARGEBACK 10 EUR"},
		"prearbitration-lost":        {told: "chargeback/success" + ref + ":PREARBITRATION_LOST 10 EUR"},
		"cancellation-true":          {},
		"cancel-or-refund":           {},
		"report-available":           {},
	}, func(body []byte) ([]processor.Notice, error) {
		var batch struct {
			NotificationItems []struct{ NotificationRequestItem json.RawMessage }
		}
		if err := json.Unmarshal(body, &batch); err != nil {
			return nil, err
		}
		return processor.Adyen(adyenBatch(signAdyen(string(batch.NotificationItems[0].NotificationRequestItem))), adyenKey)
	})
}

func TestAdyensOwnSignaturesVerifyUnderTheirKeyAlone(t *testing.T) {
	var vectors []struct {
		Name         string
		Key          string `json:"key_hex"`
		Notification json.RawMessage
	}
	data, err := os.ReadFile(testenv.Data(t, "adyen/hmac_vectors.json"))
	if err != nil || json.Unmarshal(data, &vectors) != nil || len(vectors) == 0 {
		t.Fatalf("no vectors: %v", err)
	}
	for _, v := range vectors {
		if _, err := processor.Adyen(v.Notification, v.Key); err != nil || processor.CheckSecret("adyen", v.Key) != nil {
			t.Errorf("%s: not accepted: %v", v.Name, err)
		}
		if n, err := processor.Adyen(v.Notification, adyenKey); !refused(n, err, "does not match") {
			t.Errorf("%s, under another key: %v", v.Name, err)
		}
	}
}
