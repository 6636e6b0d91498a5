package processor_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/processor"
)

func TestStripeNeedsAFreshSignatureOfTheExactBody(t *testing.T) {
	body := stripeBody("charge.failed", `"id":"ch_1"`)
	at := func(offset int64) string { return stripeHeader(body, stripeSecret, sentAt+offset) }
	_, v1, _ := strings.Cut(at(0), ",")
	for name, c := range map[string]struct{ header, refusal string }{
		"fresh":                      {at(0), ""},
		"five minutes old":           {at(-300), ""},
		"while a secret is rolled":   {stripeHeader(body, "whsec_old", sentAt) + "," + v1 + ",v0=00", ""},
		"older":                      {at(-301), "within 5 minutes"},
		"from the future":            {at(301), "within 5 minutes"},
		"old, with a fresh t before": {fmt.Sprintf("t=%d,%s", sentAt, at(-999)), "within 5 minutes"},
		"old, with a fresh t after":  {fmt.Sprintf("%s,t=%d", at(-999), sentAt), "no v1 signature"},
		"missing":                    {"", "is required"},
		"malformed":                  {"hello", "must look like"},
		"another secret":             {stripeHeader(body, "whsec_other", sentAt), "no v1 signature"},
		"another body":               {stripeHeader(body+"\n", stripeSecret, sentAt), "no v1 signature"},
		"only v0":                    {strings.Replace(at(0), "v1", "v0", 1), "no v1 signature"},
	} {
		notices, err := processor.Stripe([]byte(body), c.header, stripeSecret, time.Unix(sentAt, 0))
		if c.refusal == "" && (err != nil || len(notices) != 1) || c.refusal != "" && !refused(notices, err, c.refusal) {
			t.Errorf("%s: got %d notices and %v", name, len(notices), err)
		}
	}
}

func refused(notices []processor.Notice, err error, cause string) bool {
	return notices == nil && errors.Is(err, processor.ErrSignature) && strings.Contains(err.Error(), cause)
}

func TestNothingVerifiesWithoutASecret(t *testing.T) {
	body := stripeBody("charge.failed", `"id":"ch_1"`)
	if n, err := processor.Stripe([]byte(body), stripeHeader(body, "", sentAt), "", time.Unix(sentAt, 0)); !refused(n, err, "no signing secret") {
		t.Errorf("Stripe: %v", err)
	}
	for _, key := range []string{"", "not hex"} {
		if n, err := processor.Adyen(adyenBatch(adyenItem("CAPTURE", "true", "")), key); !refused(n, err, "no HMAC key") {
			t.Errorf("Adyen with %q: %v", key, err)
		}
	}
}

func TestOneChangedSignedFieldRefusesAWholeAdyenBatch(t *testing.T) {
	item := adyenItem("CAPTURE", "true", `"originalReference":"O1","merchantAccountCode":"Inn","merchantReference":"R:1",
		"amount":{"value":1234,"currency":"EUR"}`)
	notices, err := processor.Adyen(adyenBatch(item, adyenItem("REPORT_AVAILABLE", "true", ""), adyenItem("REFUND", "true", "")), adyenKey)
	same(t, "untouched", told(placeable(t, notices, err)), "charge/success P1 12.34 EUR; refund/success P1")

	for from, to := range map[string]string{
		`"P1"`: `"P2"`, `"O1"`: `"O2"`, `"Inn"`: `"Inn "`, `"R:1"`: `"R:2"`, `:1234`: `:1235`, `"EUR"`: `"USD"`,
		`"CAPTURE"`: `"REPORT_AVAILABLE"`, `"true"`: `"false"`, `"hmacSignature"`: `"other"`,
	} {
		if n, err := processor.Adyen(adyenBatch(item, strings.Replace(item, from, to, 1)), adyenKey); !refused(n, err, "notificationItems[1]") {
			t.Errorf("%s changed: %v", from, err)
		}
	}
}

func TestAnAdyenBatchWithNothingSignedIsRefused(t *testing.T) {
	for _, body := range []string{`{}`, `{"notificationItems":[]}`, `{"notificationItems":[null]}`, `{"notificationItems":7}`} {
		if n, err := processor.Adyen([]byte(body), adyenKey); !refused(n, err, "notificationItems") {
			t.Errorf("%s: %v", body, err)
		}
	}
}

func TestASecretIsCheckedWithoutBeingQuoted(t *testing.T) {
	for _, c := range []struct{ source, secret, want string }{
		{event.SourceStripe, stripeSecret, "<nil>"},
		{event.SourceStripe, "sk_test_abc", "whsec_"},
		{event.SourceStripe, stripeSecret + "\n", "no spaces"},
		{event.SourceAdyen, adyenKey, "<nil>"},
		{event.SourceAdyen, adyenKey[2:], "64 hexadecimal"},
		{event.SourceAdyen, "z" + adyenKey[1:], "64 hexadecimal"},
		{event.SourceOther, "abc", "stripe or adyen"},
	} {
		if got := fmt.Sprint(processor.CheckSecret(c.source, c.secret)); !strings.Contains(got, c.want) || strings.Contains(got, c.secret) {
			t.Errorf("%s %q: got %s, want %s", c.source, c.secret, got, c.want)
		}
	}
}

func TestABadBodyIsNamedWithoutBeingQuoted(t *testing.T) {
	nested := func(depth int) string {
		return `{"type":"ping","x":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
	}
	for body, want := range map[string]string{
		nested(32):      "<nil>",
		nested(33):      "body: nested deeper than the limit of 32",
		nested(500_000): "body: nested deeper than the limit of 32",
		`{"type":"ping","x":"\"` + strings.Repeat("[", 40) + `"}`: "<nil>",
		`{"name":Ada}`:                  "body: is not valid JSON at byte 9",
		`eventCode=AUTHORISATION`:       "body: must be a JSON object",
		`{}`:                            "type: is required",
		stripeBody("charge.failed", ""): "data.object.id: is required",
		stripeBody("charge.failed", `"id":"`+strings.Repeat("x", 513)+`"`): "data.object: as a payment event: event_id: must be at most 512 bytes, got 513",
	} {
		_, err := sendStripe(body)
		same(t, body[:min(len(body), 40)], fmt.Sprint(err), want)
	}
	_, err := processor.Adyen([]byte(nested(33)), adyenKey)
	same(t, "deep Adyen", fmt.Sprint(err), "body: nested deeper than the limit of 32")
	_, err = processor.Adyen(adyenBatch(signAdyen(`{"eventCode":"CAPTURE"}`)), adyenKey)
	same(t, "no reference", fmt.Sprint(err), "notificationItems[0]: pspReference: is required")
}
