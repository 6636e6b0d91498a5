package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

const bySource, forRepeats = "guest_portal_screens_by_source", "guest_portal_screens_for_repeat_guests"

func screensBody(key, source string, screens ...string) string {
	var states []string
	for _, s := range screens {
		states = append(states, fmt.Sprintf(`%q: "enabled"`, s))
	}
	return fmt.Sprintf(`{"config_key": %q, "config_data": [{"source": %q, "screens": {%s}}]}`, key, source, strings.Join(states, ", "))
}

func (c *client) enable(screens ...string) {
	c.t.Helper()
	c.do("PUT /accounts/me/screens", screensBody(bySource, "default", screens...))
}

// guest is at a reservation's portal, without JavaScript.
type guest struct {
	*visitor
	link string // its path
}

func (c *client) guest(id string) guest {
	c.t.Helper()
	return guest{&visitor{instance: c.instance, http: &http.Client{}}, strings.TrimPrefix(c.do("GET /reservations/"+id, "").at("guest_portal_url"), c.url)}
}

func (g guest) answer(slug, form string, status int, texts ...string) screen {
	g.t.Helper()
	values, err := url.ParseQuery(form)
	g.must(err)
	return g.expect(g.post(g.link+"/"+slug, values), status, texts...)
}

const aboutAda = "name=Ada+King&email=ada@example.com&phone=%2B44+7700+900123"

func daysAway(checkIn, checkOut int) string {
	day := func(n int) string { return time.Now().AddDate(0, 0, n).Format(time.DateOnly) }
	return fmt.Sprintf(`"check_in_date": %q, "check_out_date": %q`, day(checkIn), day(checkOut))
}

// pastStay is one that ended a week ago.
func pastStay(code, email string) string {
	return strings.Replace(stay(code, email, ""), daysAway(30, 33), daysAway(-9, -7), 1)
}

// Each story has an account of its own, on one server.
func TestPortal(t *testing.T) {
	t.Parallel()
	operator := embeddedStack(t).serve("--allow-private-webhooks").operator()
	for name, story := range map[string]func(*client){
		"settings are checked, and apply by source":    portalSettings,
		"only an upcoming confirmed stay waits":        portalWaits,
		"risk and verdicts outrank the wait":           portalOutranked,
		"nothing waits for a screen that is gone":      portalChanges,
		"a repeat guest has earned it":                 portalRepeats,
		"answers are checked, and written once":        portalAnswers,
		"a guest's word cannot clear them":             portalClaims,
		"a link that opens nothing says so":            portalDeadLinks,
		"the message webhook takes the invitation":     portalMessageHook,
		"an ID that cannot be read leads to a review":  portalUnreadID,
		"an ID that is only collected needs no reader": portalCollectedID,
	} {
		t.Run(name, func(t *testing.T) {
			s, in := *operator.stack, *operator.instance
			s.t, in.stack = t, &s
			story(operator.on(&in).open(`{"company": {"name": "Harbour Stays"}}`))
		})
	}
	if _, metrics := operator.call(http.MethodGet, "/metrics", "", ""); strings.Contains(operator.log()+metrics, "eyJ") {
		t.Error("a token is in the log or the metrics")
	}
}

func portalSettings(c *client) {
	c.do("POST /reservations?sync=1", stay("before", "a@example.com", ""), "guest_portal_url=<nil>", "screening.status=verified", "screening.revision=1")
	for body, fault := range map[string]string{
		screensBody(bySource, "default", "CreditCheck"):                       "config_data.0.screens.CreditCheck: Latchkey does not offer",
		screensBody(bySource, "default", "SanctionsSearchAddon"):              "watchlists",
		screensBody(bySource, "default", "Selfie"):                            `"Selfie" is no screen`,
		screensBody(bySource, " ", "AboutYou"):                                "config_data.0.source",
		screensBody("screens", "default"):                                     "config_key",
		`{"config_key": "` + bySource + `"}`:                                  "config_data: is required",
		`{"config_key": "` + bySource + `", "config_data": [{"source":"x"}]}`: "config_data.0.screens: is required",
		`{"house_rules": "` + strings.Repeat("x", 10_001) + `"}`:              "house_rules",
	} {
		c.refused("PUT /accounts/me/screens", body, http.StatusBadRequest, fault)
	}
	c.operator().do("PUT /accounts/"+c.account+"/screens", `{"config_key": "`+bySource+`", "config_data": [
		{"source": "DIRECT", "screens": {"AboutYou": "required", "CreditCheck": "disabled"}},
		{"source": "default", "screens": {"GuestList": "enabled"}}, {"source": "vrbo", "screens": {}}]}`,
		"config_data.0.source=direct", "config_data.0.screens.AboutYou=enabled")
	c.do("GET /accounts/me/screens", "", bySource+".#=3", forRepeats+".#=0")
	for source, wants := range map[string][3]string{
		"Direct": {"pending", "enabled", "disabled"}, "airbnb": {"pending", "disabled", "enabled"}, "vrbo": {"verified", "disabled", "disabled"},
	} {
		c.do("POST /reservations?sync=1", strings.Replace(stay(source, source+"@example.com", ""), "direct", source, 1), "screening.status="+wants[0])
		c.do("GET /reservations/"+source+"/screens", "", "AboutYou="+wants[1], "GuestList="+wants[2], "Coronavirus=disabled")
	}
	c.do("GET /reservations?screening=pending", "", "total=2")
	c.do("GET /reservations?screening=verified", "", "total=2")

	v := c.signIn("Grace")
	v.post("/console/settings/portal", url.Values{"source": {"Direct"}, "HouseRules": {"on"}})
	v.post("/console/settings/portal", url.Values{"source": {"vrbo"}, "remove": {"yes"}})
	v.post("/console/settings/portal", url.Values{"source": {"default"}, "repeat": {"on"}})
	v.expect(v.post("/console/settings/portal/rules", url.Values{"house_rules": {"One\r\nTwo"}}), http.StatusOK, "Repeat guests", "--smtp-url")
	c.do("GET /accounts/me/screens", "", bySource+".#=2", bySource+".0.screens.HouseRules=enabled", bySource+".0.screens.AboutYou=disabled",
		forRepeats+".0.source=default", "house_rules=One\nTwo")
}

func portalWaits(c *client) {
	c.enable("AboutYou")
	c.produce(&kgo.Record{Topic: c.topics.Reservations, Value: []byte(stay("kafka", "k@example.com", `, "account_id": "`+c.account+`"`))})
	c.eventually("/reservations/kafka/summary", "guest_portal_status=NOT_STARTED", "verification_status_reason=the guest has not completed the portal")
	if cause := c.eventually("/reservations/kafka/messages", "#=1", "0.status=failed").at("0.error"); !strings.Contains(cause, "--smtp-url") {
		c.t.Errorf("the message says %s", cause)
	}
	c.refused("POST /reservations/kafka/messages", "", http.StatusNotImplemented, "--smtp-url")

	c.do("POST /reservations?sync=1", pastStay("past", "p@example.com"), "screening.status=verified", "guest_portal_url=<nil>")
	for _, status := range []string{"INQUIRY", "CANCELED"} {
		c.do("POST /reservations?sync=1", strings.Replace(stay(status, status+"@example.com", ""), "CONFIRMED", status, 1), "screening.status=verified", "guest_portal_url=<nil>")
	}
	c.do("POST /reservations?sync=1&skip_gp=1", stay("skip", "s@example.com", ""), "screening.status=verified")
	c.do("POST /reservations?sync=1", stay("skip", "s@example.com", `, "currency": "EUR"`), "screening.status=verified", "screening.revision=2")
	for _, id := range []string{"past", "INQUIRY", "CANCELED", "skip"} {
		c.do("GET /reservations/"+id+"/messages", "", "#=0")
		c.do("GET /reservations/"+id+"/summary", "", "guest_portal_status=SKIPPED")
	}
	c.do("PUT /reservations/skip?sync=1&skip_gp=0", "", "screening.status=pending")
	c.do("PUT /reservations/INQUIRY?sync=1", `{"status": "CONFIRMED"}`, "screening.status=pending")
}

func portalOutranked(c *client) {
	c.enable("AboutYou")
	c.book("risky", "r@example.com")
	c.decline("risky", 1, 2, 3, 4)
	c.do("GET /reservations?needs_verdict=1", "", "items.0.id=risky")
	c.guest("risky").answer("about", aboutAda, http.StatusOK, "Thank you", "!declined", "!fraud")
	c.do("GET /reservations/risky/status", "", "status=review", "guestportal_completed=true")

	c.book("friend", "f@example.com")
	c.do("POST /reservations/friend/status", `{"supervised": "approve"}`, "status=verified", "guestportal_completed=false")
	c.do("GET /reservations?screening=pending", "", "total=0")
}

func portalChanges(c *client) {
	c.book("earlier", "e@example.com")
	c.enable("AboutYou", "GuestList")
	c.do("POST /reservations/earlier/notes", `{"note": "x"}`)
	c.eventually("/reservations/earlier/status", "revision=2", "status=verified")

	c.book("halfway", "h@example.com")
	c.book("idle", "i@example.com")
	c.guest("halfway").answer("about", aboutAda, http.StatusOK, "Step 2 of 2")
	c.do("GET /reservations/halfway/summary", "", "guest_portal_status=IN_PROGRESS", "guest_portal_last_screen=AboutYou")
	c.enable("AboutYou")
	c.eventually("/reservations/halfway/status", "status=verified", "guestportal_completed=true")
	c.do("GET /reservations/idle/status", "", "status=pending")
	idle := c.guest("idle")
	c.enable()
	c.eventually("/reservations/idle/status", "status=verified", "guestportal_completed=false")
	idle.see(idle.link, "Nothing to fill in")

	c.enable("AboutYou")
	c.do("PUT /reservations/idle?sync=1", `{"number_of_guests": 3}`, "screening.status=pending")
	c.do("GET /reservations/idle/messages", "", "#=1")
}

func portalRepeats(c *client) {
	c.enable("AboutYou")
	c.do("PUT /accounts/me/screens", screensBody(forRepeats, "default"))
	book := func(id, email, want string) {
		c.t.Helper()
		c.do("POST /reservations?sync=1", stay(id, email, ""), "screening.status="+want)
	}
	book("first", "ada@example.com", "pending")
	book("second", "ada@example.com", "pending")
	c.guest("first").answer("about", aboutAda, http.StatusOK, "Thank you")
	book("third", "Ada+x@example.com", "verified")
	c.do("GET /reservations/third/guestportal", "", "waiver=repeat_guest", "completed=false")
	c.do("GET /reservations/third/messages", "", "#=0")
	c.do("PUT /reservations/third?sync=1", `{"guest": {"email": "stranger@example.com"}}`, "screening.status=pending")

	c.do("POST /reservations?sync=1", pastStay("stayed", "bo@example.com"))
	book("back", "bo@example.com", "verified")
	c.do("POST /reservations/stayed/payment-event?sync=1", `{"event_source": "stripe", "event_id": "cb", "event_type": "chargeback", "event_status": "success"}`)
	c.eventually("/reservations/back/guestportal", "waiver=<nil>", "status=NOT_STARTED")

	c.do("POST /reservations?sync=1", pastStay("refused", "cy@example.com"))
	c.do("POST /reservations/refused/status", `{"supervised": "decline"}`)
	book("again", "cy@example.com", "pending")
}

func portalAnswers(c *client) {
	c.enable("AboutYou", "GuestList", "PurposeOfStay", "HouseRules")
	c.do("PUT /accounts/me/screens", `{"house_rules": "No parties."}`)
	c.book("R", "ada@example.com")
	g := c.guest("R")
	if s := g.answer("about", "name=<b>Ada&email=ada&phone=", http.StatusUnprocessableEntity, "an email address like", "Enter your mobile"); s.all(`id="name"[^>]* value="([^"]*)"`)[0] != "<b>Ada" || strings.Contains(s.html, "<b>") {
		c.t.Errorf("what was typed is lost, or not escaped: %s", s.html)
	}
	var twice sync.WaitGroup
	for range 2 {
		twice.Go(func() { g.answer("about", aboutAda, http.StatusOK, "Who’s staying") })
	}
	twice.Wait()
	c.eventually("/reservations/R/summary", "guest_portal_last_screen=AboutYou", "details.revision=3") // The booking, its invitation and one answer.

	g.answer("guests", "rows=2&more=1", http.StatusOK, "Guest 3", "!Enter")
	g.answer("guests", "rows=999999&guest2-minor=on&guest1=Ada", http.StatusUnprocessableEntity, "Guest 50", "!Guest 51", "Enter this guest’s full name")
	g.answer("guests", "rows=3&guest1=Ada&guest3=Bo&guest3-minor=on", http.StatusOK, "What brings you")
	g.answer("purpose", "purpose=party", http.StatusUnprocessableEntity, "Choose the closest")
	g.answer("purpose", "purpose=other", http.StatusUnprocessableEntity, "Say in a few words")
	for n := range 38 {
		g.answer("purpose", fmt.Sprint("purpose=other&note=try+", n), http.StatusOK, "No parties.")
	}
	g.answer("purpose", "purpose=visit", http.StatusTooManyRequests, "you can still finish")

	stale := "accept=" + g.see(g.link + "/rules").all(`name="accept" value="(\w+)"`)[0]
	c.do("POST /listings", strings.Replace(loft, "{", `{"house_rules": "Shoes off.", `, 1))
	accept := "accept=" + g.answer("rules", stale, http.StatusUnprocessableEntity, "just updated", "Shoes off.").all(`name="accept" value="(\w+)"`)[0]
	g.answer("rules", accept, http.StatusOK, "Thank you, Ada")
	g.answer("about", "name=Eve&email=eve@example.com&phone=123456789", http.StatusOK, "Thank you", "!ada@example.com")
	c.do("GET /reservations/R/guestportal", "", "completed=true", "full_name=Ada King", "phone=+44 7700 900123", "guests.#=2", "guests.1.minor=true",
		"purpose_note=try 37", "house_rules.text=Shoes off.", "last_step=HouseRules")
	c.signIn("Grace").see("/console/reservations/R", "Guest portal", "Bo (under 18)", "Shoes off.", "!eyJ")
}

func portalClaims(c *client) {
	c.enable("AboutYou")
	c.do("POST /lists/block", `{"kind": "email", "value": "barred@example.com"}`)
	c.do("POST /lists/allow", `{"kind": "email", "value": "trusted@example.com"}`)
	c.book("relay", "relay@example.com")
	c.guest("relay").answer("about", "name=Eve&email=barred@example.com&phone=123456789", http.StatusOK, "Thank you")
	c.do("GET /reservations/relay", "", "screening.business_rules=[block-list]", "guest.email=relay@example.com", "guest.first_name=Ada")

	c.book("barred", "barred@example.com")
	c.guest("barred").answer("about", "name=Eve&email=trusted@example.com&phone=123456789", http.StatusOK, "Thank you")
	c.do("GET /reservations/barred/status", "", "status=review", "business_rules=[block-list]")
	c.do("GET /velocity?email=trusted@example.com", "", "counters.prior_res_same_email_30d=0")
}

func portalDeadLinks(c *client) {
	c.enable("AboutYou")
	token := c.book("R", "ada@example.com").at("guest_token")
	g := c.guest("R")
	for _, path := range []string{g.link[:len(g.link)-9], "/portal/" + token, "/portal/", g.link + "/about/more"} {
		g.expect(g.get(path), http.StatusNotFound, "doesn’t look right")
	}
	header := g.see(g.link+"/", "Welcome, Ada", "Harbour Stays").header
	if header.Get("Referrer-Policy") != "no-referrer" || header.Get("Cache-Control") != "no-store" || !strings.HasPrefix(header.Get("Content-Security-Policy"), "default-src 'none'") {
		c.t.Errorf("the headers are %v", header)
	}
	g.see(g.link+"/id", "Welcome")
	c.do("PUT /reservations/R", `{"status": "CANCELED"}`)
	g.answer("about", aboutAda, http.StatusGone, "is closed", "!Ada")
	c.do("PUT /reservations/R", `{"status": "CONFIRMED", `+daysAway(-9, -7)+`}`)
	g.expect(g.get(g.link), http.StatusGone, "has expired")
	c.do("POST /erasures", `{"email": "ada@example.com"}`)
	g.expect(g.get(g.link), http.StatusGone, "is closed")
}
