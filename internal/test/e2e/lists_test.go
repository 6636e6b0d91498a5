package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"latchkey/internal/test/testenv"
)

func (c *client) list(list, kind, value, more string, wants ...string) reply {
	c.t.Helper()
	return c.do("POST /lists/"+list, fmt.Sprintf(`{"kind": %q, "value": %q%s}`, kind, value, more), wants...)
}

// screen books, and checks the status that follows.
func (c *client) screen(code, email string, wants ...string) {
	c.t.Helper()
	c.book(code, email)
	c.do("GET /reservations/"+code+"/status", "", wants...)
}

func TestListsSettleLaterDecisionsAndSurviveAKill(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	in := s.serve()
	c := in.operator()
	other := c.open(`{}`)
	c.screen("before", "mallory@example.com", "outcome=approve")
	entry := c.list("block", "email", "Mallory+1@example.com", `, "note": "mallory@example.com charged back"`, "hint=m…@example.com", "author=operator")
	c.do("POST /v1/lists/block/batch", `{"entries": [{"kind": "phone", "value": "+44 20 7946 0958"}, {"kind": "name", "value": "Trudy Vandermeer"},
		{"kind": "domain", "value": "fraud.example"}, {"kind": "card", "value": "P-card-1"}]}`, "entries.#=4", "entries.2.hint=fraud.example")
	c.do("GET /reservations/before/status", "", "outcome=approve", "revision=1")

	s.produce(s.reservation(booking("kafka", "mallory@example.com", march(1))))
	c.eventually("/reservations/kafka/decisions", "0.outcome=flag", "0.business_rules.0=block-list", "0.features.blacklist_count=1",
		"0.reasons.0.source=rule", "0.reasons.0.code=block-list")
	c.screen("rest", "mallory@example.com", "outcome=flag", "business_rules.0=block-list")
	summary := c.do("GET /reservations/rest/summary", "", "top_risks.0=on the block list")
	if strings.Count(summary.at("top_risks"), "block list") != 1 || !strings.Contains(summary.at("top_recommendations.1"), "block list") {
		t.Errorf("the summary is %v", summary)
	}
	other.screen("rest", "mallory@example.com", "outcome=approve", "business_rules.#=0")
	other.do("POST /lists/lookup", `{"kind": "email", "value": "mallory@example.com"}`, "blocked=false", "entries.#=0")

	// An allowed address is excused its domain and the model's objections, but not its card.
	c.list("allow", "email", "ada@mail.fraud.example", "")
	c.screen("neighbour", "bob@mail.fraud.example", "outcome=flag")
	c.screen("P", "ada@mail.fraud.example", "outcome=approve", "business_rules.0=allow-list", "reason=on the allow list")
	c.decline("P", 2, 3, 4)
	summary = c.do("GET /reservations/P/summary", "", "verification_status=verified", "details.risk_tier=flag", "top_recommendations.#=1")
	if !strings.HasPrefix(summary.at("verification_status_reason"), "on the allow list, despite these warning signs: "+summary.at("top_risks.0")) {
		t.Errorf("the summary is %v", summary)
	}
	c.decline("P", 1)
	c.do("GET /reservations/P/status", "", "outcome=flag", "business_rules=[block-list]")

	c.list("block", "email", "brief@example.com", `, "expires_at": "2099-01-01"`, "expires_at=2099-01-01T00:00:00Z")
	c.screen("during", "brief@example.com", "outcome=flag")
	c.await(func() error { // A slow machine may let the moment pass before the request is read.
		soon := time.Now().Add(300 * time.Millisecond).Format(time.RFC3339Nano)
		_, r := c.try("POST /lists/block", `{"kind": "email", "value": "brief@example.com", "expires_at": "`+soon+`"}`)
		return r.differs("kind=email")
	})
	c.eventually("/lists/block?kind=email&value=brief@example.com", "total=0")
	c.screen("after", "brief@example.com", "business_rules.#=0")

	in.kill()
	c = c.on(s.serve())
	c.do("GET /lists/block", "", "total=5", "items.-1.id="+entry.at("id"), "items.-1.note=mallory@example.com charged back")
	c.do("GET /lists/block?kind=phone&value=+442079460958", "", "total=1", "items.0.hint=+44…58")
	c.screen("again", "mallory@example.com", "business_rules.0=block-list")
	c.refused("DELETE /lists/allow/"+entry.at("id"), "", http.StatusNotFound, "no such entry")
	c.do("DELETE /lists/block/"+entry.at("id"), "", "hint=m…@example.com")
	c.do("POST /lists/block/delete", `{"kind": "name", "value": "VANDERMEER, Trudy"}`, "hint=T… V…")
	c.screen("pardoned", "mallory@example.com", "business_rules.#=0")
	c.refused("POST /lists/grey", `{}`, http.StatusNotFound, "no such list")
	c.refused("GET /lists/block?value=x", "", http.StatusBadRequest, "kind: is required")
	c.refused("POST /lists/block/batch", `{"entries": [{"kind": "ip", "value": "0.0.0.0/0"}]}`, http.StatusBadRequest, "entries.0.value: must be a range")
	c.refused("POST /lists/block/batch", `{"entries": {}}`, http.StatusBadRequest, "entries: must be an array")

	kept := strings.ToLower(string(bytes.Join(s.committed(s.topics.Settings), nil)) + in.log() + c.log())
	for _, personal := range []string{"mallory", "brief@", "ada@", "79460958", "7946 0958", "trudy", "vandermeer", "p-card-1"} {
		if strings.Contains(kept, personal) || !strings.Contains(kept, "fraud.example") {
			t.Errorf("%s is in the settings or the log:\n%s", personal, kept)
		}
	}
}

func TestFraudMarkAndMatchedRulesReachTheStatusAndTheWebhook(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	r := s.newReceiver()
	c := s.serve("--allow-private-webhooks", "--config", s.configFile(`rules:
  - {name: by-phone, when: source == "phone", outcome: review, reason: booked by phone}
  - {name: party, when: guests_count > 5, outcome: review, reason: a large party}
  - {name: staff, when: guest.email_domain == "staff.example", outcome: approve, reason: one of ours}
  - {name: watched, when: guests_count == 7, outcome: decline, mode: shadow}
`).path).operator()
	r.hook(c, "screening", "/screening")
	c.book("A", "ada@example.com")
	for _, edit := range []string{`{"source": "phone"}`, `{"number_of_guests": 6}`, `{"number_of_guests": 7}`} {
		c.do("PUT /reservations/A?sync=1", edit)
	}
	c.do("GET /reservations/A/summary", "", "verification_status_reason=booked by phone; a large party",
		"top_recommendations.1=Check what the rule by-phone found.")

	for i, step := range [][2]string{
		{`{"supervised": "decline"}`, "false"},
		{`{"supervised": "decline", "fraud": true}`, "true"},
		{`{"notes": "A note leaves the mark."}`, "true"},
		{`{"supervised": "decline"}`, "false"},
		{`{"supervised": "DECLINE", "fraud": true, "notes": "Stolen card."}`, "true"},
		{`{"supervised": "approve", "fraud": false}`, "false"},
	} {
		c.do("POST /reservations/A/status", step[0], "fraud="+step[1], fmt.Sprint("revision=", 5+i))
	}
	// The fourth revision matched only a shadow rule more. Deliveries may overtake each other.
	r.expect("/screening", "#=9")
	r.mu.Lock()
	told := map[string]reply{}
	for _, body := range r.got["/screening"] {
		told[reply{body}.at("revision")] = reply{body}
	}
	r.mu.Unlock()
	s.must(told["3"].differs("outcome=review", "business_rules=[by-phone party]"))
	s.must(told["8"].differs("fraud=false", "reason=declined by a person"))
	s.must(told["6"].differs("fraud=true", "reason=declined by a person, as fraud"))
	c.do("GET /reservations/A/notes", "", "0.fraud=false", "1.fraud=true")
	if marks := bytes.Count(bytes.Join(s.committed(s.topics.Reviews), nil), []byte(`"fraud":true`)); marks != 2 {
		t.Errorf("%d marks are in Kafka", marks)
	}
	for _, body := range []string{`{"supervised": "approve", "fraud": true}`, `{"fraud": true}`} {
		c.refused("POST /reservations/A/status", body, http.StatusBadRequest, "fraud: needs")
	}

	// Of three rules, two approve, and only the one that they overrule is a risk.
	c.list("allow", "domain", "staff.example", "")
	c.do("POST /reservations?sync=1", strings.Replace(stay("B", "bo@staff.example", ""), "direct", "phone", 1), "screening.reason=one of ours")
	c.do("GET /reservations/B/summary", "", "top_risks=[booked by phone]", "details.business_rules.#=3")
}

func TestListsManualCommandsWork(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl")
	in := embeddedStack(t).serve()
	if out := in.follow(in.page("docs/guides/lists.md")); !strings.Contains(out, `"blocked":true`) {
		t.Errorf("the commands printed:\n%s", out)
	}
	in.operator().do("GET /lists/block", "", "total=2")
}
