package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

const markup = `<script>alert("x")</script>`

// submit posts names and values in turn, and expects a page with a text.
func (v *visitor) submit(path string, status int, text string, fields ...string) screen {
	v.t.Helper()
	form := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		form.Set(fields[i], fields[i+1])
	}
	s := v.expect(v.post("/console/settings"+strings.TrimPrefix(path, "/console/settings"), form), status, text)
	if strings.Contains(s.html, "<script>") {
		v.t.Errorf("%s has a user's text as markup", s.path)
	}
	return s
}

func TestSettingsDoWhatTheAPIDoes(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	operator := s.serve("--allow-private-webhooks").operator()
	for name, test := range map[string]func(*client, *visitor){"keys": manageKeys, "webhooks": manageWebhooks, "lists": manageLists} {
		c := operator.open(fmt.Sprintf(`{"id": "of-%s"}`, name))
		test(c, c.signIn("Rui"))
	}
}

func manageKeys(c *client, v *visitor) {
	v.submit("/keys", http.StatusBadRequest, "at most 500 characters", "description", strings.Repeat("x", 501))
	value := v.submit("/keys", http.StatusOK, markup, "description", markup).all(`id="new-key">([^<]+)`)[0]
	v.see("/console/settings", "!"+value, "This session")
	made := &client{c.instance, c.account, value}
	keys := made.do("GET /accounts/keys", "", "#=2", "1.description="+markup, "1.sdk=false")
	own, other := "/keys/"+keys.at("0.id"), "/keys/"+keys.at("1.id")

	v.submit(other+"/disable", http.StatusOK, "is disabled")
	made.refused("GET /accounts/keys", "", http.StatusForbidden, "disabled")
	v.submit(own+"/disable", http.StatusOK, "No other key of the account can sign in")
	v.submit(other+"/enable", http.StatusOK, "is enabled")
	v.submit(own+"/delete", http.StatusOK, "this ends your session")
	v.submit(other+"/delete", http.StatusOK, "!this ends your session")
	made.do("GET /accounts/keys", "", "#=2", "0.enabled=true")

	if s := v.submit(own+"/delete", http.StatusOK, "you are signed out", "confirmed", "yes"); s.path != "/console/sign-in" {
		c.t.Errorf("deleting its own key left the session at %s", s.path)
	}
	c.refused("GET /accounts/keys", "", http.StatusUnauthorized, "wrong")
	made.do("GET /accounts/keys", "", "#=1")
}

func manageWebhooks(c *client, v *visitor) {
	r := c.newReceiver()
	address := strings.Replace(r.url, "//", "//pms:hunter2@", 1) + "/in"
	v.submit("/webhooks", http.StatusBadRequest, "The URL must be an absolute", "webhook_key", "screening_webhook_url", "webhook_url", markup)
	page := v.submit("/webhooks", http.StatusOK, "is added", "webhook_key", "screening_webhook_url", "webhook_url", address)
	first := c.do("GET /accounts/webhooks", "", "webhooks.0.webhook_url="+address).at("secret")
	if strings.Contains(page.html, "hunter2") || strings.Contains(page.text(), first) {
		c.t.Error("the page shows a secret unasked")
	}
	v.submit("/webhooks/rotate", http.StatusOK, "Replace the signing secret?")
	v.submit("/webhooks/secret", http.StatusOK, first)
	v.submit("/webhooks/rotate", http.StatusOK, "is replaced", "confirmed", "yes")
	second := v.submit("/webhooks/secret", http.StatusOK, "!"+first).all(`id="secret">([^<]+)`)[0]
	r.secret.Store(second)

	c.book("heard", "ada@example.com")
	c.eventually("/accounts/webhooks/deliveries", "items.0.state=delivered")
	r.down.Store(true)
	c.book("unheard", "bea@example.com")
	c.eventually("/accounts/webhooks/deliveries", "items.0.last_status=502")
	v.see("/console/overview", "0 failed 1 pending 1 delivered")
	v.see("/console/settings/webhooks?state=pending", "unheard", "502", "! heard", "!hunter2")

	remove := page.all(`action="([^"]+/remove)"`)[0]
	v.submit(remove, http.StatusOK, "Remove this webhook?")
	c.do("GET /accounts/webhooks", "", "webhooks.#=1")
	v.submit(remove, http.StatusOK, "No webhooks yet", "confirmed", "yes")
	c.do("GET /accounts/webhooks", "", "webhooks.#=0")
}

func manageLists(c *client, v *visitor) {
	v.submit("/lists/block", http.StatusBadRequest, "The value must be one e-mail address", "kind", "email", "value", markup)
	v.submit("/lists/block", http.StatusBadRequest, "must be in the future", "kind", "email", "value", "eve@example.com", "expires_at", "2001-01-01")
	v.submit("/lists/grey", http.StatusNotFound, "No such list")
	v.submit("/lists/block", http.StatusOK, markup, "kind", "email", "value", "Eve@Example.com", "note", markup, "expires_at", "2999-01-01")
	entry := c.do("GET /lists/block", "", "total=1", "items.0.note="+markup, "items.0.expires_at=2999-01-01T00:00:00Z")
	if !strings.HasPrefix(entry.at("items.0.author"), "Rui (key_") {
		c.t.Errorf("the author is %s", entry.at("items.0.author"))
	}
	c.book("listed", "eve+1@example.com")
	c.do("GET /reservations/listed/status", "", "outcome=flag")

	var domains []string
	for i := range 30 {
		domains = append(domains, fmt.Sprintf(`{"kind": "domain", "value": "d%d.example"}`, i))
	}
	c.do("POST /lists/block/batch", `{"entries": [`+strings.Join(domains, ",")+`]}`)
	older := v.see("/console/settings/lists/block", "1–25 of 31", "!"+markup).all(`rel="next" href="([^"]+)"`)[0]
	v.see(older, "26–31 of 31", markup)
	v.see("/console/settings/lists/block?kind=email&page=99999999999", markup, "!d1.example")

	found := v.submit("/lists/allow/lookup", http.StatusOK, "Blocked", "kind", "email", "value", "eve+2@example.com")
	remove := found.all(`action="([^"]+/remove)"`)[0]
	v.submit("/lists/allow", http.StatusOK, "It is on the allow list", "kind", "email", "value", "eve@example.com")
	v.submit("/lists/block/lookup", http.StatusOK, "Canceled by the allow list", "kind", "email", "value", "eve@example.com")
	v.submit(remove, http.StatusOK, "Remove this from the block list?")
	c.do("GET /lists/block", "", "total=31")
	v.submit(remove, http.StatusOK, "is removed", "confirmed", "yes")
	c.do("GET /lists/block?kind=email", "", "total=0")
	c.do("GET /lists/allow", "", "total=1")
}
