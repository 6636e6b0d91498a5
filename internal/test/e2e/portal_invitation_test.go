package e2e

import (
	"net/http"
	"strings"
	"testing"

	"latchkey/internal/test/testenv/postbox"
)

func portalMessageHook(c *client) {
	c.book("earlier", "e@example.com")
	r := c.newReceiver()
	r.hook(c, "stargate", "/messages")
	c.enable("AboutYou")
	link := c.book("R", "").at("guest_portal_url")
	id := c.eventually("/reservations/R/messages", "#=1", "0.status=sent", "0.channel=webhook").at("0.id")
	r.expect("/messages", "#=1", "0.id="+id, "0.reservation_id=R", "0.guest_portal_url="+link)

	c.refused("POST /reservations/R/messages", `{"channel": "email"}`, http.StatusNotImplemented, "--smtp-url")
	for range 9 {
		c.do("POST /reservations/R/messages", "", "status=queued")
	}
	c.refused("POST /reservations/R/messages", "", http.StatusConflict, "limit of 10")
	r.expect("/messages", "#=10")

	c.do("POST /reservations/earlier/messages", "")
	c.eventually("/reservations/earlier/status", "status=pending")
}

func TestInvitationByMailSurvivesACrashAndGoesOnce(t *testing.T) {
	t.Parallel()
	box, s := postbox.Open(t, postbox.Options{Login: "latchkey:s3cret"}), embeddedStack(t)
	s.set("SMTP_URL", "smtp://latchkey:s3cret@"+box.Address)
	s.set("SMTP_FROM", "stays@example.com")
	s.set("PUBLIC_URL", "https://stays.example.com/guests/")
	first := s.serve()
	c := first.operator().open(`{"company": {"name": "Harbour Stays", "email": "desk@example.com"}}`)
	c.enable("AboutYou")

	c.book("bounces", "unknown@example.com")
	c.eventually("/reservations/bounces/messages", "0.status=failed", "0.error=the mail server refused the guest's address, with code 550")
	c.book("late", "")
	c.eventually("/reservations/late/messages", "0.status=failed", "0.channel=<nil>")

	box.Busy.Store(true)
	link := c.book("R", "ada@example.com").at("guest_portal_url")
	c.book("cancelled", "c@example.com")
	c.book("erased", "e@example.com")
	c.eventually("/reservations/R/messages", "0.status=queued", "0.error=the mail server refused the guest's address, with code 451")
	c.do("PUT /reservations/cancelled?sync=1", `{"status": "CANCELED"}`)
	c.do("POST /erasures", `{"email": "e@example.com"}`)
	first.kill()

	box.Busy.Store(false)
	c = c.on(s.serve())
	c.do("PUT /reservations/R?sync=1", `{"number_of_guests": 3}`, "screening.status=pending")
	c.eventually("/reservations/R/messages", "#=1", "0.status=sent", "0.to=ada@example.com", "0.error=<nil>")
	c.do("PUT /reservations/late", `{"guest": {"email": "late@example.com"}}`)
	c.eventually("/reservations/late/messages", "#=2", "1.status=sent")
	c.eventually("/reservations/cancelled/messages", "#=1", "0.status=failed")
	c.eventually("/accounts/webhooks/deliveries?state=pending", "total=0")
	c.do("GET /reservations/bounces/messages", "", "#=1", "0.status=failed")

	letters := box.Letters()
	if len(letters) != 2 {
		t.Fatalf("got %d letters: %+v", len(letters), letters)
	}
	if l := letters[0]; l.Recipients[0] != "ada@example.com" || !strings.HasPrefix(link, "https://stays.example.com/guests/portal/") ||
		!strings.Contains(l.Text, link+"\r\n") || !strings.Contains(l.HTML, `href="`+link+`"`) ||
		l.Header.Get("From") != `"Harbour Stays" <stays@example.com>` || !strings.Contains(l.Header.Get("Reply-To"), "desk@example.com") {
		t.Errorf("for %s, got %+v", link, l)
	}
	if log := first.log() + c.log(); strings.Contains(log, "s3cret") || strings.Contains(log, "@example.com") || strings.Contains(log, "eyJ") {
		t.Errorf("the log holds a secret or an address:\n%s", log)
	}
}
