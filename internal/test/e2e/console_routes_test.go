package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"latchkey/internal/test/specimen"
	"latchkey/internal/web/console"
)

// furnished is an account that has something on every page.
type furnished struct {
	*client
	// parts fills in the patterns of the console's routes.
	parts *strings.Replacer
}

// furnish puts a text wherever an account's users can put one.
func (c *client) furnish(text string) furnished {
	c.t.Helper()
	c.do("PUT /accounts/me", fmt.Sprintf(`{"name": %q}`, text))
	c.do("POST /listings", strings.Replace(loft, `"Loft"`, fmt.Sprintf("%q", text), 1))
	for _, id := range []string{"R-1", "R-2"} {
		body := stay(id+" "+text, "guest@example.com", fmt.Sprintf(`, "id": %q, "device": {"fingerprint": %q, "user_agent": %[2]q}, "attributes": {%[2]q: %[2]q}`, id, text))
		c.do("POST /reservations?sync=1", strings.NewReplacer(`"Ada"`, fmt.Sprintf("%q", text), `"direct"`, fmt.Sprintf("%q", text)).Replace(body))
	}
	c.do("PUT /accounts/me/screens", strings.Replace(screensBody(bySource, text, "AboutYou"), "{", fmt.Sprintf(`{"house_rules": %q, `, text), 1))
	c.decline("R-1", 1, 2, 3)
	c.do("POST /idcheck/upload/R-1/selfie/id", imageBody(specimen.Bomb(8, 8)))
	c.charge("R-2", "chargeback", "card-2")
	key := c.do("POST /accounts/keys", fmt.Sprintf(`{"description": %q}`, text)).at("id")
	entry := c.do("POST /lists/block", fmt.Sprintf(`{"kind": "domain", "value": "foe.example", "note": %q}`, text)).at("id")
	c.do("POST /accounts/webhooks", fmt.Sprintf(`{"webhook_key": "screening_webhook_url", "webhook_url": "http://%s/in"}`, freeAddress(c.t)))
	hook := c.signIn("").get("/console/settings/webhooks").all(`/webhooks/([^/"]+)/remove"`)[0]
	held := c.signIn("").upload("bookings.csv", csvOf(
		[]string{"Booking ref", "Arrival", "Departure", "Status", "Guest name", text},
		[]string{"U-1", "2031-03-04", "2031-03-06", "ok", text, text}, []string{"U-2", "2031-03-04", "2031-03-06", text, text, text}))
	return furnished{c, strings.NewReplacer(":upload", path.Base(held.path), ":id", "R-1", ":key", key, ":hook", hook, ":list", "block", ":entry", entry, ":attempt", "1")}
}

// eachRoute leaves out those that lead in and out.
func (f furnished) eachRoute(visit func(method, path string)) {
	for _, route := range console.Routes() {
		method, path, _ := strings.Cut(route, " ")
		if path = f.parts.Replace(path); strings.Contains(path, ":") {
			f.t.Fatalf("furnish does not know the parameter of %s", route)
		} else if !slices.Contains([]string{"/console/sign-in", "/console/enter", "/console/sign-out"}, path) {
			visit(method, path)
		}
	}
}

// anyForm has the fields of all the console's forms.
func anyForm(text string) url.Values {
	return url.Values{
		"q": {"guest@example.com"}, "email": {"guest@example.com"}, "format": {"json"}, "expect": {"2"}, "action": {"note"}, "revision": {"4"},
		"note": {text}, "reason": {text}, "description": {text}, "kind": {"device"}, "value": {text}, "name": {"tried"},
		"when": {"nights > 0"}, "outcome": {"flag"}, "webhook_key": {"screening_webhook_url"}, "webhook_url": {text},
	}
}

func (v *visitor) visit(method, path string, form url.Values) screen {
	v.t.Helper()
	if method == http.MethodGet {
		return v.get(path)
	}
	return v.post(path, form)
}

// activeMarkup returns what a page holds that could run or load from elsewhere, as a browser would parse it.
func (s screen) activeMarkup() (found []string) {
	root, _ := html.Parse(strings.NewReader(s.html))
	for n := range root.Descendants() {
		if n.Type != html.ElementNode {
			continue
		}
		if slices.Contains([]string{"iframe", "style"}, n.Data) || n.Data == "img" && n.Parent.Data != "a" || n.Data == "script" && n.FirstChild != nil {
			found = append(found, n.Data)
		}
		for _, a := range n.Attr {
			leads := a.Key == "href" || a.Key == "src" || a.Key == "action"
			if strings.HasPrefix(a.Key, "on") || a.Key == "style" || leads && (strings.HasPrefix(a.Val, "//") || a.Val != "" && !strings.ContainsAny(a.Val[:1], "/#?")) {
				found = append(found, a.Key+"="+a.Val)
			}
		}
	}
	return found
}

func TestEveryConsoleRoute(t *testing.T) {
	t.Parallel()
	const hostile = `=cmd()<script>Zyx()</script>"'><img onerror=x>`
	operator := embeddedStack(t).serve("--allow-private-webhooks").operator()
	f := operator.open(`{"id": "acme"}`).furnish(hostile)
	standing := func() (all string) {
		for _, path := range []string{"/reservations/R-1/decisions", "/reservations/R-1/notes", "/accounts/keys", "/accounts/webhooks", "/lists/block"} {
			all += fmt.Sprint(f.do("GET "+path, "").value)
		}
		return all
	}
	before, determined := standing(), anyForm("x")
	maps.Copy(determined, url.Values{"confirmed": {"yes"}, "confirm": {"yes"}, "action": {"approve"}})

	owner, stranger := f.signIn(hostile), f.stranger()
	neighbours := []*visitor{operator.open(`{}`).signIn(""), operator.signIn("")}
	f.eachRoute(func(method, path string) {
		if s := stranger.visit(method, path, determined); !strings.HasPrefix(s.path, "/console/sign-in") {
			t.Errorf("%s %s needs no session", method, path)
		}
		for _, v := range neighbours {
			if s := v.visit(method, path, determined); strings.Contains(s.html, "Zyx") || strings.Contains(s.html, "foe.example") || s.status >= 500 {
				t.Errorf("%s %s shows another account %d %s", method, path, s.status, s.text())
			}
		}
		if method == http.MethodPost {
			owner.expect(owner.send(method, path, determined), http.StatusForbidden, "another site")
			owner.expect(owner.post(path, determined, "Sec-Fetch-Site", "same-site"), http.StatusForbidden, "another site")
			borrowed := maps.Clone(determined)
			borrowed.Set("csrf", f.signIn("").csrf)
			owner.expect(owner.post(path, borrowed), http.StatusForbidden, "another site")
		}
	})
	owner.expect(owner.send(http.MethodPost, "/console/sign-out", nil), http.StatusForbidden, "another site")
	if after := standing(); after != before {
		t.Errorf("requests that were not its own changed an account from\n%s to\n%s", before, after)
	}

	f.eachRoute(func(method, path string) {
		s := owner.visit(method, path, anyForm(hostile))
		if !strings.HasPrefix(s.header.Get("Content-Security-Policy"), "default-src 'none'") || s.header.Get("Cache-Control") != "no-store" || s.status > 400 {
			t.Errorf("%s %s answers %d with %v", method, path, s.status, s.header)
		}
		if !strings.HasPrefix(s.header.Get("Content-Type"), "text/html") {
			if !strings.HasPrefix(s.header.Get("Content-Disposition"), "attachment") && s.header.Get("Content-Type") != "image/png" {
				t.Errorf("%s %s is no page, download or image", method, path)
			}
		} else if active := s.activeMarkup(); active != nil || !strings.Contains(s.text(), hostile) {
			t.Errorf("%s %s has %q, and the text %s", method, path, active, s.text())
		}
	})
	owner.see("/console", hostile+" King")
	owner.expect(owner.search(hostile), http.StatusOK, "Reservations for "+hostile, "1–2 of 2")
	if export := owner.post("/console/privacy/export", url.Values{"email": {"guest@example.com"}, "format": {"csv"}}).html; !strings.Contains(export, "'=cmd()") ||
		strings.Contains(export, `,"=cmd()`) || strings.Contains(export, ",=cmd()") {
		t.Errorf("the export has a formula, or lacks the name:\n%s", export)
	}
}
