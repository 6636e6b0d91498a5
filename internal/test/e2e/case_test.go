package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"latchkey/event"
	"latchkey/internal/test/testenv"
)

func casePath(id string) string { return "/console/reservations/" + url.PathEscape(id) }

// press returns the form that a page sends for one of its buttons.
func (s screen) press(action, note string) url.Values {
	return url.Values{
		"revision": s.all(`name="revision" value="([^"]*)"`)[:1], "verdict": s.all(`name="verdict" value="([^"]*)"`)[:1],
		"action": {action}, "note": {note},
	}
}

// flagged books a stay, and has enough cards declined that it waits for a verdict.
func (c *client) flagged(id string) {
	c.t.Helper()
	c.book(id, strings.ToLower(id)+"@example.com")
	c.decline(id, 1, 2, 3)
}

// reviews waits for the topic to reach a reservation's current revision, and returns what people caused.
func (c *client) reviews(id string) (verdicts []event.Outcome) {
	c.t.Helper()
	current := c.do("GET /reservations/"+id, "").at("screening.revision")
	c.await(func() error {
		var reached bool
		verdicts = nil
		for _, d := range c.decisions() {
			if d.ReservationID == id && d.Cause == event.CauseReview {
				verdicts = append(verdicts, d.Supervised)
			}
			reached = reached || d.ReservationID == id && fmt.Sprint(d.Revision) == current
		}
		if !reached {
			return fmt.Errorf("revision %s of %s is not on the topic", current, id)
		}
		return nil
	})
	return verdicts
}

func TestReviewersDecideOnAReservationsPage(t *testing.T) {
	t.Parallel()
	config := filepath.Join(t.TempDir(), "config.yaml")
	s := embeddedStack(t)
	s.must(os.WriteFile(config, fmt.Appendf(nil, "models: {challenger: {file: %q}}\nrules: [{name: three-cards, when: distinct_cards >= 3, outcome: decline, mode: shadow}]",
		filepath.Join(testenv.Root(t), "scoring", "strfraud", "model.txt")), 0o600))
	c := s.serve("--config", config).operator()
	for name, test := range map[string]func(*testing.T, *client){
		"each action reaches the topic":      eachActionReachesTheTopic,
		"a verdict leads on through a queue": aVerdictLeadsOn,
		"two reviewers at once":              twoReviewersAtOnce,
		"graver evidence":                    graverEvidenceStopsAVerdict,
		"blocking":                           blockingReachesTheList,
		"a ring":                             aRingIsDrawn,
		"the timeline":                       theTimelineShowsChanges,
		"odd reservations":                   oddReservationsReadWell,
	} {
		t.Run(name, func(t *testing.T) {
			own, stack := *c.instance, *s
			stack.t, own.stack = t, &stack
			test(t, c.on(&own).open(fmt.Sprintf(`{"name": %q}`, name)))
		})
	}
}

func eachActionReachesTheTopic(t *testing.T, c *client) {
	c.flagged("ACT")
	v, path := c.signIn("Grace"), casePath("ACT")
	page := v.see(path, "Ada King", "Flag", "3 declined payments", "Hold back keys", "Rental-fraud model",
		"Challenger Flag", "If it were all live: Decline", "three-cards: distinct_cards >= 3")
	v.expect(v.post(path, page.press("note", "")), http.StatusBadRequest, "nothing to add")
	v.expect(v.post(path, page.press("erase", "kept")), http.StatusBadRequest, "must be approve", "kept")
	ahead := page.press("approve", "")
	ahead.Set("revision", "99")
	v.expect(v.post(path, ahead), http.StatusBadRequest, "got 99")

	for _, step := range [][3]string{
		{"note", "Rang, no answer", "Added your note"},
		{"approve", "Rang back", "Approved by Grace"},
		{"decline", "", "Declined by Grace"},
		{"fraud", "Stolen card", "Declined and marked as fraud by Grace"},
	} {
		form := page.press(step[0], step[1])
		v.expect(v.post(path, form), http.StatusOK, step[1], step[2])
		page = v.expect(v.post(path, form), http.StatusOK, step[2]) // a double click
	}
	if got := c.reviews("ACT"); !slices.Equal(got, []event.Outcome{"", event.Approve, event.Decline, event.Decline}) {
		t.Errorf("the topic has %q", got)
	}
	c.do("GET /reservations/ACT", "", "screening.fraud=true")
	v.see(path+"?show=people", "Audit trail 4", "Note by Grace", "Rang back", "Stolen card", "!Revision 1:")
}

func aVerdictLeadsOn(t *testing.T, c *client) {
	for _, id := range []string{"Q1", "Q2", "Q3"} {
		c.flagged(id)
	}
	c.do("POST /reservations?sync=1", strings.Replace(stay("ELSEWHERE", "else@example.com", ""), "loft", "barn", 1))
	c.decline("ELSEWHERE", 1, 2, 3)
	v, visited := c.signIn("Grace"), map[string]bool{}
	queue := v.see("/console").all(`href="(/console/reservations/[^"]+)"`)
	for i, path := range queue {
		if skipped := v.get(path + "/next").path; len(queue) != 4 || skipped != queue[(i+1)%4] {
			t.Errorf("skipping %s led to %s, in %v", path, skipped, queue)
		}
	}

	// They came from a queue of one listing, and stay in it.
	page := v.send(http.MethodGet, casePath("Q2"), nil, "Referer", c.url+"/console?listing=loft")
	for _, told := range []string{"This is the next in the queue", "This is the next in the queue", "Nothing else waits"} {
		form, path := page.press("decline", ""), page.all(`id="supervise" method="post" action="([^"]+)"`)[0]
		form["onward"], visited[path] = page.all(`name="onward" value="(1)" checked`), true
		page = v.expect(v.post(path, form), http.StatusOK, "Declined: Q", told)
	}
	if len(visited) != 3 {
		t.Errorf("three verdicts went to %v", visited)
	}
}

func twoReviewersAtOnce(t *testing.T, c *client) {
	c.flagged("TWO")
	path, names, actions := casePath("TWO"), []string{"Grace", "Alan"}, []string{"approve", "decline"}
	var visitors [2]*visitor
	var results [2]screen
	for i, name := range names {
		visitors[i] = c.signIn(name)
		results[i] = visitors[i].see(path)
	}
	var both sync.WaitGroup
	for i, v := range visitors {
		both.Go(func() { results[i] = v.post(path, results[i].press(actions[i], names[i]+" thinks so")) })
	}
	both.Wait()
	lost := max(slices.IndexFunc(results[:], func(s screen) bool { return s.status != http.StatusOK }), 0)
	won, v := 1-lost, visitors[lost]
	v.expect(results[won], http.StatusOK)
	v.expect(results[lost], http.StatusConflict, "was not recorded", "by "+names[won], names[won]+" thinks so", "all the same")
	if kept := results[lost].all(`<textarea[^>]*>([^<]*)`); kept[0] != names[lost]+" thinks so" || strings.Contains(results[lost].html, `data-key="a"`) {
		t.Errorf("the note is %q, or a key still gives a verdict", kept)
	}
	v.expect(v.post(path, results[lost].press(actions[lost], "")), http.StatusOK)
	if got := c.reviews("TWO"); !slices.Equal(got, []event.Outcome{event.Outcome(actions[won]), event.Outcome(actions[lost])}) {
		t.Errorf("the topic has %q, and %s won", got, names[won])
	}
}

func graverEvidenceStopsAVerdict(t *testing.T, c *client) {
	c.flagged("NEW")
	v, path := c.signIn("Grace"), casePath("NEW")
	page := v.see(path)
	c.charge("NEW", "chargeback", "NEW-card-1")
	page = v.expect(v.post(path, page.press("approve", "")), http.StatusConflict, "graver evidence", "has_chargeback 0 → to 1")

	// A note makes a revision, but is no evidence.
	c.do("POST /reservations/NEW/notes", `{"note": "from the API"}`)
	v.expect(v.post(path, page.press("approve", "")), http.StatusOK, "Approved by Grace", "from the API", "!Reopened")
	if got := c.reviews("NEW"); !slices.Equal(got, []event.Outcome{"", event.Approve}) {
		t.Errorf("the topic has %q", got)
	}
	c.decline("NEW", 4)
	v.see(path, "Reopened", "new evidence")
}

func (c *client) charge(id, kind, card string) {
	c.t.Helper()
	c.do("POST /reservations/"+id+"/payment-event?sync=1", fmt.Sprintf(`{"event_source": "stripe", "event_id": "%s-%s-%s", "event_type": %[2]q,
		"event_status": "success", "amount": 450, "card_fingerprint": %[3]q, "card_provider": "visa", "card_last4": "4242"}`, id, kind, card))
}

func blockingReachesTheList(t *testing.T, c *client) {
	c.book("BLK", "mallory@example.com")
	c.charge("BLK", "charge", "fingerprint-1")
	v, path := c.signIn("Grace"), casePath("BLK")
	page := v.see(path, "No warning signs")
	form := page.press("", "")
	form.Set("reason", "Seen before")
	v.expect(v.post(path+"/block", form), http.StatusBadRequest, "tick at least one")
	form.Set("entry", "block_0123")
	v.expect(v.post(path+"/block", form), http.StatusBadRequest, "not one of this reservation's")

	form["entry"] = page.all(`name="entry" value="([^"]*)"`)[:2]
	v.post(path+"/block", form)
	v.expect(v.post(path+"/block", form), http.StatusOK, "On the block list", "Audit trail 1",
		"Put on the block list by Grace", "Blocked the e-mail m…@example.com and card fing…", "Seen before")
	c.do("GET /v1/lists/block", "", "total=2", "items.0.note=Seen before")
	if got := c.book("BLK2", "Mallory+again@example.com").at("screening.outcome"); got != "flag" {
		t.Errorf("the next booking from that address got %s", got)
	}
}
