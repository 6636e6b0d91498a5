package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/offline/backtest"
)

const (
	zoraAddress = "zora@quill.example"
	aboutZora   = `{"email": "Zora+trip@quill.example"}`
	sharedPhone = "+442079460958"
)

// zorasDetails are in no event but hers.
func zorasDetails() []string {
	return []string{"zora", "quill", "vantongeren", "79460111", "198.51.100.77", "her-laptop", "her-card", "passport-9", "code-of-", "sounded nervous"}
}

func (s *stack) holdsNothingOfZora(what, text string) {
	s.t.Helper()
	for _, detail := range zorasDetails() {
		if at := strings.Index(strings.ToLower(text), detail); at >= 0 {
			s.t.Errorf("%s holds %q: %q", what, detail, text[max(at-100, 0):min(at+100, len(text))])
		}
	}
}

// stayOf was booked so many days ago, and lies ahead. guest is the fields of that object.
func stayOf(id string, daysAgo int, guest, more string) string {
	now := time.Now().UTC().Truncate(24 * time.Hour)
	return fmt.Sprintf(`{"id": %q, "status": "CONFIRMED", "source": "direct", "listing_id": "loft", "number_of_guests": 2, "total_price": 450,
		"check_in_date": %q, "check_out_date": %q, "created_at": %q, "guest": {%s}, %s}`, id, now.AddDate(0, 0, 30).Format(time.DateOnly),
		now.AddDate(0, 0, 33).Format(time.DateOnly), now.AddDate(0, 0, -daysAgo).Format(time.RFC3339), guest, more)
}

// bookZora gives her three reservations, of which one has since changed its address. It returns their records.
func (c *client) bookZora() (records []*kgo.Record) {
	her := func(id string, daysAgo int, email, phone, more string) *kgo.Record {
		guest := fmt.Sprintf(`"first_name": "Zora", "last_name": "Vantongeren", "email": %q, "phone": %q`, email, phone)
		return c.reservation([]byte(stayOf(id, daysAgo, guest, `"confirmation_code": "code-of-`+id+`", "identification": {"document_number": "passport-9"},
			"device": {"ip_address": "198.51.100.77", "fingerprint": "her-laptop"}`+more)))
	}
	return []*kgo.Record{
		her("Z1", 9, zoraAddress, sharedPhone, `, "event_id": "z1"`),
		her("Z2", 8, "ZORA+2@quill.example", "+442079460111", `, "event_id": "z2"`),
		her("Z3", 7, zoraAddress, "+442079460111", `, "event_id": "z3"`),
		her("Z3", 7, "zora@work.quill.example", "+442079460111", `, "event_id": "z4", "updated_at": "`+time.Now().UTC().Format(time.RFC3339)+`"`),
		{Topic: c.topics.Payments, Value: []byte(`{"reservation_id": "Z1", "event_source": "stripe", "event_id": "pay", "event_type": "charge",
			"event_status": "success", "amount": 450, "card_fingerprint": "her-card", "billing_name": "Zora Vantongeren", "customer_id": "cus_zora"}`)},
	}
}

func (c *client) bookNeighbour(id string, daysAgo int) {
	c.t.Helper()
	c.do("POST /reservations?sync=1", stayOf(id, daysAgo, `"email": "ned@example.com", "phone": "`+sharedPhone+`"`, `"confirmation_code": "`+id+`"`))
}

// showsNothingOfZora reads all that the API and the console have.
func (c *client) showsNothingOfZora() {
	c.t.Helper()
	var shown string
	for _, id := range []string{"Z1", "Z2", "Z3"} {
		for _, part := range []string{"", "/summary", "/status", "/notes", "/payments", "/decisions", "/stay"} {
			c.refused("GET /reservations/"+id+part, "", http.StatusNotFound, "no such reservation")
		}
	}
	for _, path := range []string{"/reservations", "/lists/block", "/lists/allow", "/erasures", "/accounts/processors/held", "/accounts/webhooks/deliveries"} {
		shown += fmt.Sprint(c.do("GET "+path, "").value)
	}
	c.do("GET /reservations", "", "total=2")
	c.do("GET /reservations/N2/decisions", "", "-1.features.prior_res_same_phone_30d=1")
	c.do("GET /velocity?email="+zoraAddress, "", "counters.prior_res_same_email_90d=0")
	c.do("POST /erasures", `{"email": "`+zoraAddress+`", "dry_run": true}`, "reservations=0")
	export := c.do("POST /exports", aboutZora, "reservations.#=0", "held_notices.#=0")
	shown += export.at("list_entries")

	v := c.signIn("")
	for _, path := range []string{"", "/reservations", "/reservations/N2", "/overview", "/settings/lists/block", "/settings/lists/allow", "/privacy"} {
		shown += v.see("/console" + path).html
	}
	shown += v.get("/console/reservations/Z1").html + v.expect(v.get("/console/privacy?reservation=Z1"), http.StatusNotFound).html
	c.holdsNothingOfZora("the API or the console", shown)
	c.holdsNothingOfZora("the log", c.log())
}

func TestErasedPersonIsGoneAndStaysGoneAfterARebuild(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		var server *redisServer
		if !s.embedded {
			server = s.startRedis("") // its own, as it is flushed
			s.set("REDIS", "redis://"+server.address)
		}
		in := s.serve("--config", s.configFile("counters: [{name: spent, events: payment, by: customer_id, aggregate: sum, of: amount, window: 30d}]").path)
		c := in.operator()
		other := c.open(`{}`)
		c.bookNeighbour("N1", 10)
		c.bookNeighbour("N2", 1)
		without := server.dump()

		hers := c.bookZora()
		s.produce(hers...)
		// Nothing has waited for the consumer.
		c.do("POST /erasures", `{"email": "`+zoraAddress+`", "dry_run": true}`, "dry_run=true", "done=false", "reservations=3", "stays_not_over=3",
			"guest_names=1", "latest.#=3", "latest.0.confirmation_code=code-of-Z3")
		c.do("GET /reservations/N2/decisions", "", "-1.features.prior_res_same_phone_30d=2")
		c.do("POST /reservations/Z1/status", `{"supervised": "decline", "notes": "She sounded nervous."}`)
		c.list("block", "email", zoraAddress, `, "note": "Zora charged back."`)
		c.list("block", "card", "her-card", "")
		c.list("block", "domain", "fraud.example", `, "note": "kept"`)
		c.list("allow", "name", "Vantongeren, Zora", "")
		c.list("allow", "email", "ned@example.com", "")
		c.do("PUT /accounts/processors/stripe", `{"secret": "`+stripeSecret+`"}`)
		c.fromStripe("charge.succeeded", charge("hers", "")+`, "billing_details": {"email": "`+zoraAddress+`"}`, "held")
		c.fromStripe("charge.succeeded", charge("his", "")+`, "billing_details": {"email": "ned@example.com"}`, "held")
		s.awaitLag(0)
		traces := s.tracesOfZora(without, server.dump())
		other.book("theirs", zoraAddress)
		other.list("allow", "email", zoraAddress, "")
		c.do("POST /exports", aboutZora, "reservations.#=3", "reservations.0.events.#=2", "reservations.2.payments.0.card_fingerprint=her-card",
			"reservations.2.reviews.0.note=She sounded nervous.", "reservations.2.decisions.-1.outcome=decline", "list_entries.#=3", "held_notices.#=1")

		c.refused("POST /erasures", `{"email": "`+zoraAddress+`", "expect": 2}`, http.StatusConflict, "is now 3, not 2")
		c.do("GET /erasures", "", "total=0")
		erased := c.do("POST /v1/erasures", aboutZora, "done=true", "reservations=3", "block_entries=2", "allow_entries=1", "held_notices=1", "latest=<nil>")
		check := func() {
			t.Helper()
			c.showsNothingOfZora()
			s.holdsNone(server.dump().less(other.account), traces)
			c.do("GET /erasures", "", "total=1", "items.0.id="+erased.at("id"), "items.0.author=operator", "items.0.reservations=3", "items.0.complete=true")
			c.do("GET /lists/block", "", "total=3", "items.0.note=kept", "items.0.erased=<nil>", "items.1.erased=true", "items.2.hint=", "items.2.note=")
			c.do("GET /lists/allow", "", "total=1", "items.0.hint=n…@example.com")
			c.do("GET /accounts/processors/held", "", "total=1", "items.0.payment.billing_email=ned@example.com")
			other.do("POST /exports", aboutZora, "reservations.#=1", "reservations.0.events.0.guest.email="+zoraAddress, "list_entries.0.hint=z…@quill.example")
			other.do("GET /erasures", "", "total=0")
		}
		check()

		s.produce(c.bookZora()...)
		c.refused("POST /reservations", string(hers[0].Value), http.StatusNotFound, "has been erased")
		c.fromStripe("charge.succeeded", charge("late", `"confirmation_code": "Z2"`)+`, "billing_details": {"name": "Zora"}`, "placed")
		c.do("POST /erasures", aboutZora, "done=true", "reservations=0", "id=<nil>")
		check()

		if s.embedded {
			in.kill()
			c = c.on(s.serve())
			other = other.on(c.instance)
		} else {
			s.must(server.client.FlushAll(t.Context()).Err())
			c.eventually("/reservations/N2")
			c.awaitStatus("/ready", http.StatusOK)
		}
		check()

		c.book("later", zoraAddress)
		c.do("GET /reservations/later/decisions", "", "-1.features.prior_res_same_email_90d=<nil>", "-1.outcome=flag", "-1.business_rules=[block-list]")

		var past backtest.Report
		var shadow backtest.ShadowReport
		for command, into := range map[string]any{"backtest": &past, "shadow": &shadow} {
			out, _ := s.run(0, command, "--brokers", s.broker)
			s.must(json.Unmarshal([]byte(out), into))
		}
		if past.Examples != 4 || shadow.Reservations != 4 {
			t.Errorf("four reservations are left, and backtest has %d and shadow %d", past.Examples, shadow.Reservations)
		}
	})
}

func TestWebhookThatWaitsIsCanceledByAnErasure(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	r, c := s.newReceiver(), s.serve("--allow-private-webhooks").operator()
	r.hook(c, "reservation", "/reservation")
	r.down.Store(true)
	c.book("hers", zoraAddress)
	c.book("his", "ned@example.com")
	c.eventually("/accounts/webhooks/deliveries?state=pending", "total=2")
	c.do("POST /erasures", aboutZora, "reservations=1")
	c.eventually("/accounts/webhooks/deliveries?state=canceled", "total=1", "items.0.subject=hers")
	r.down.Store(false)
	r.expect("/reservation", "#=1", "0.id=his")
}

func TestErasureRefusesWhatItMightMisread(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve().operator()
	c.book("A", zoraAddress)
	for body, want := range map[string]string{
		``: "email: is required", `{"email": "zora"}`: "email: must be an e-mail address", `[]`: "must be an object",
		`{"email": "zora@quill.example", "dryrun": true}`:         "unknown field",
		`{"email": "zora@quill.example", "dry_run": "true"}`:      "dry_run: must be",
		`{"email": "zora@quill.example", "expect": -1}`:           "expect: must not be negative",
		`{"email": "` + strings.Repeat("z", 600) + `@x.example"}`: "email: must have at most 512",
	} {
		c.refused("POST /erasures", body, http.StatusBadRequest, want)
	}
	c.refused("POST /erasures?dry_run=true", aboutZora, http.StatusBadRequest, "the query must be empty")
	c.refused("POST /exports", `{"email": "zora@quill.example", "format": "xlsx"}`, http.StatusBadRequest, "format: must be json or csv")
	c.do("GET /reservations/A", "")
	if reviews := s.committed(s.topics.Reviews); len(reviews) > 0 {
		t.Errorf("the log has %s", bytes.Join(reviews, nil))
	}
}

func TestPastStayExpiresByItself(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve("--state-retention", "2s").operator()
	c.do("POST /reservations", string(booking("past", zoraAddress, march(1))))
	c.book("ahead", zoraAddress)
	if causes := s.own("past"); len(causes) != 1 {
		t.Fatalf("it was decided for %v", causes)
	}
	c.awaitStatus("/reservations/past", http.StatusNotFound)
	c.eventually("/reservations", "total=1", "items.0.id=ahead")
	c.do("POST /exports", aboutZora, "reservations.#=1", "reservations.0.id=ahead")
}
