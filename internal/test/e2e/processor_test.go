package e2e

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"
)

const stripeSecret = "whsec_test"

// stripe sends an event as Stripe would, and returns the status and the reply.
func (c *client) stripe(secret, kind, object string) string {
	c.t.Helper()
	now := time.Now().Unix()
	body := fmt.Sprintf(`{"id": "evt_%d", "type": %q, "created": %d, "data": {"object": {"amount": 45000, "currency": "usd", %s}}}`, time.Now().UnixNano(), kind, now, object)
	req, err := http.NewRequestWithContext(c.t.Context(), http.MethodPost, c.url+"/webhooks/stripe/"+c.account, strings.NewReader(body))
	c.must(err)
	req.Header.Set("Stripe-Signature", fmt.Sprintf("t=%d,v1=%x", now, mac([]byte(secret), fmt.Sprint(now, ".", body))))
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return err.Error()
	}
	defer resp.Body.Close()
	text, _ := io.ReadAll(resp.Body)
	c.conform(req, resp.StatusCode, resp.Header, text)
	return fmt.Sprint(resp.StatusCode, " ", strings.TrimSpace(string(text)))
}

func (c *client) fromStripe(kind, object, fate string) {
	c.t.Helper()
	if got := c.stripe(stripeSecret, kind, object); !strings.HasPrefix(got, "200") || !strings.Contains(got, `"`+fate+`":1`) {
		c.t.Errorf("%s: %s, want it %s", kind, got, fate)
	}
}

func charge(id, metadata string) string {
	return fmt.Sprintf(`"id": %q, "payment_intent": "pi_%[1]s", "captured": true, "metadata": {%s},
		"payment_method_details": {"type": "card", "card": {"fingerprint": "fp_%[1]s", "last4": "4242"}}`, id, metadata)
}

func TestStripeAttemptCountsOnceWithItsCardInAnyOrder(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve().operator().open(`{}`)
	if got := c.stripe("", "charge.failed", charge("ch", "")); !strings.HasPrefix(got, "401") {
		t.Errorf("without a secret: %s", got)
	}
	c.do("PUT /accounts/processors/stripe", `{"secret": "`+stripeSecret+`"}`, "connected=true", "webhook_url="+c.url+"/webhooks/stripe/"+c.account)
	if got := c.stripe("whsec_other", "charge.failed", charge("ch", "")); !strings.HasPrefix(got, "401") {
		t.Errorf("with a wrong signature: %s", got)
	}
	for _, order := range []string{"intent-first", "charge-first", "at-once"} {
		c.do("POST /reservations?sync=1", stay("code-"+order, order+"@example.com", `, "id": "`+order+`"`))
		metadata := `"confirmation_code": "code-` + order + `"`
		intent := func() {
			c.fromStripe("payment_intent.succeeded", fmt.Sprintf(`"id": "pi_%s", "latest_charge": %[1]q, "metadata": {%s}`, order, metadata), "placed")
		}
		charged := func() { c.fromStripe("charge.succeeded", charge(order, metadata), "placed") }
		var sends sync.WaitGroup
		for _, send := range map[string][]func(){"intent-first": {intent, charged, charged}, "charge-first": {charged, intent}, "at-once": {intent, charged, intent, charged}}[order] {
			if sends.Go(send); order != "at-once" {
				sends.Wait()
			}
		}
		sends.Wait()
		c.awaitLag(0)
		c.do("GET /reservations/"+order+"/decisions", "", "-1.features.payment_success_count=1", "-1.features.distinct_cards=1")
		c.do("GET /reservations/"+order+"/payments", "", "payment_validation.amount=450", "payment_validation.currency=USD")
	}
}

func TestDisputeIsKeptUntilItsChargeComes(t *testing.T) {
	onBothStacks(t, func(_ *testing.T, s *stack) {
		in := s.serve()
		c, other := in.operator(), in.operator().open(`{}`)
		for _, account := range []*client{c, other} {
			account.do("PUT /accounts/processors/stripe", `{"secret": "`+stripeSecret+`"}`)
		}
		dispute := func(charge string) string {
			return fmt.Sprintf(`"id": "dp_%s", "charge": %[1]q, "status": "needs_response"`, charge)
		}
		for _, id := range []string{"A", "B", "C"} {
			c.book(id, id+"@example.com")
		}
		c.fromStripe("charge.dispute.created", dispute("ch_A"), "held")
		c.fromStripe("charge.dispute.created", dispute("ch_B"), "held")
		other.fromStripe("charge.succeeded", charge("ch_A", `"reservation_id": "theirs"`), "placed")
		if s.embedded {
			in.kill()
			c = c.on(s.serve())
		} else {
			s.emptyRedis()
		}
		c.eventually("/reservations/A")
		c.do("GET /accounts/processors/held", "", "total=2", "items.0.payment.event_type=chargeback")

		// One charge comes by its webhook, and the other by REST.
		c.fromStripe("charge.succeeded", charge("ch_A", `"reservation_id": "A"`), "placed")
		c.do("POST /reservations/B/payment-event", `{"event_source": "stripe", "event_id": "ch_B", "event_type": "charge", "event_status": "success"}`)
		c.fromStripe("charge.succeeded", charge("ch_C", `"reservation_id": "C"`), "placed")
		s.awaitLag(0)
		c.fromStripe("charge.dispute.created", `"id": "dp_C", "payment_intent": "pi_ch_C", "status": "lost"`, "placed")
		for _, id := range []string{"A", "B", "C"} {
			c.eventually("/reservations/"+id+"/decisions", "-1.features.has_chargeback=1", "-1.features.payment_event_count=2")
		}
		c.eventually("/accounts/processors/held", "total=0")
	})
}

func TestAdyenFindsTheReservationByReferenceOrEarlierPayment(t *testing.T) {
	t.Parallel()
	in := embeddedStack(t).serve()
	c, adyen := in.operator().open(`{}`), &client{instance: in}
	key := strings.Repeat("ab", 32)
	c.refused("PUT /accounts/processors/adyen", `{"secret": "not hex"}`, http.StatusBadRequest, "secret: ")
	c.do("PUT /accounts/processors/adyen", `{"secret": "`+key+`"}`)
	item := func(psp, original, reference, code, success string) string {
		secret, _ := hex.DecodeString(key)
		signed := mac(secret, strings.Join([]string{psp, original, "Shop", reference, "4500000", "ISK", code, success}, ":"))
		return fmt.Sprintf(`{"NotificationRequestItem": {"pspReference": %q, "originalReference": %q, "merchantAccountCode": "Shop",
			"merchantReference": %q, "amount": {"value": 4500000, "currency": "ISK"}, "eventCode": %q, "success": %q, "reason": "Not enough balance",
			"additionalData": {"hmacSignature": %q}}}`, psp, original, reference, code, success, base64.StdEncoding.EncodeToString(signed))
	}
	batch := func(items ...string) string {
		return `{"live": "false", "notificationItems": [` + strings.Join(items, ",") + `]}`
	}
	route := "POST /webhooks/adyen/" + c.account

	c.do("POST /reservations?sync=1", stay("CODE", "ada@example.com", `, "id": "A"`))
	good := batch(item("P2", "P1", "invoice-7", "CHARGEBACK", "true"), item("P1", "", "CODE", "AUTHORISATION", "false"), item("P1", "", "CODE", "AUTHORISATION", "true"))
	adyen.refused(route, strings.Replace(good, "4500000", "1", 1), http.StatusUnauthorized, "signature")
	adyen.do(route, good, "=[accepted]")
	adyen.do(route, good)
	c.eventually("/accounts/processors/held", "total=0")
	c.eventually("/reservations/A/decisions", "#=4", "-1.features.has_chargeback=1", "-1.features.payment_failure_count=1",
		"-1.features.payment_success_count=1", "-1.features.insufficient_funds_count=1")
	c.do("GET /reservations/A/payments", "", "payment_validation.events.0.amount=45000")

	// A payment may name a code before any reservation has it.
	adyen.do(route, batch(item("P3", "", "LATE", "AUTHORISATION", "true"), item("P4", "P3", "", "CHARGEBACK", "true")))
	c.do("POST /reservations", stay("LATE", "eve@example.com", `, "id": "B"`))
	c.eventually("/reservations/B/decisions", "-1.features.payment_success_count=1", "-1.features.has_chargeback=1")

	in.operator().do("PUT /accounts/"+c.account+"?suspended=true", "")
	adyen.refused(route, good, http.StatusForbidden, "suspended")
}
