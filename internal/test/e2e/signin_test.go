package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSigningInAndOut(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		in := s.serve("--log-level", "debug")
		const password = "correct horse battery"
		acme := in.operator().open(`{"name": "Acme Stays", "email": "desk@acme.example", "password": "` + password + `"}`)
		sdk := acme.do("POST /accounts/keys", `{"sdk": true}`).at("value")
		v := in.stranger()

		door := v.get("/console/reservations?tag=outcome:flag")
		next := door.all(`name="next" value="([^"]*)"`)
		v.expect(v.post("/console/sign-in", url.Values{"key": {sdk}}), http.StatusForbidden, "An SDK key is public")
		v.expect(v.post("/console/sign-in", url.Values{"key": {acme.key}}, "Origin", "https://evil.example"), http.StatusForbidden, "another site")
		v.expect(v.post("/console/sign-in", url.Values{"key": {acme.key}, "csrf": {in.stranger().csrf}}), http.StatusForbidden, "another site")
		page := v.post("/console/sign-in", url.Values{"email": {"Desk@acme.example"}, "password": {password}, "name": {"Rui"}, "next": next})
		if v.expect(page, http.StatusOK, "Rui · Acme Stays"); page.path != "/console/reservations?tag=outcome:flag" {
			t.Errorf("signing in led to %s", page.path)
		}

		console, err := url.Parse(in.url + "/console")
		s.must(err)
		thief := in.stranger()
		thief.http.Jar.SetCookies(console, v.http.Jar.Cookies(console))
		thief.see("/console", "Acme Stays")
		v.expect(v.post("/console/sign-out", nil), http.StatusOK, "You have signed out")
		thief.see("/console", "Your session has ended", "!Acme Stays")

		for i := range 31 {
			forged := fmt.Sprint("203.0.113.", i)
			page = v.post("/console/sign-in", url.Values{"key": {"lk_a-guess"}}, "X-Forwarded-For", forged, "X-Real-Ip", forged)
		}
		v.expect(page, http.StatusTooManyRequests, "Too many attempts")
		if page = v.post("/console/sign-in", url.Values{"key": {acme.key}, "next": {"//127.0.0.1:1/console"}}); page.path != "/console" {
			t.Errorf("a key led to %s: %s", page.path, page.text())
		}
		for _, secret := range []string{password, acme.key, sdk, "lk_a-guess", "desk@acme.example", "eyJ"} {
			if strings.Contains(in.log(), secret) {
				t.Errorf("the log holds %s", secret)
			}
		}
	})
}

func TestSessionCookieIsSecureWheneverTheSiteIs(t *testing.T) {
	t.Parallel()
	plain, public := embeddedStack(t).serve(), embeddedStack(t).serve("--public-url", "https://latchkey.example")
	for _, c := range []struct {
		*instance
		proto  string
		secure bool
	}{{plain, "http", false}, {plain, "https", true}, {public, "http", true}} {
		v := &visitor{instance: c.instance, http: &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}}
		door, _, _ := strings.Cut(v.get("/console/sign-in").header.Get("Set-Cookie"), ";")
		reply := v.post("/console/sign-in", url.Values{"key": {c.key()}}, "Cookie", door, "X-Forwarded-Proto", c.proto)
		cookie, err := http.ParseSetCookie(reply.header.Get("Set-Cookie"))
		if err != nil || cookie.Secure != c.secure || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.MaxAge != 12*60*60 {
			t.Errorf("over %s the cookie is %v: %v", c.proto, cookie, err)
		}
	}
}

func TestDemoLinkOpensTheConsoleWithTrafficFlowing(t *testing.T) {
	t.Parallel()
	s, address := &stack{t: t, env: []string{"TMPDIR=" + t.TempDir()}}, freeAddress(t)
	in := &instance{stack: s, url: "http://" + address, logFile: filepath.Join(t.TempDir(), "log"), exited: make(chan struct{})}
	log, err := os.Create(in.logFile)
	s.must(err)
	defer log.Close()
	in.cmd = s.command("demo", "--listen", address, "--kafka-listen", freeAddress(t), "--api-key", "the-demo-key")
	in.cmd.Stderr = log
	s.must(in.cmd.Start())
	go func() { _ = in.cmd.Wait(); close(in.exited) }()
	defer in.kill()

	var links [][]string
	s.await(func() error {
		if links = regexp.MustCompile(regexp.QuoteMeta(in.url)+`(/console\S+)\n`).FindAllStringSubmatch(in.log(), -1); len(links) < 2 {
			return fmt.Errorf("no link before and after the feed in:\n%s", in.log())
		}
		return nil
	})
	v := in.stranger()
	v.see(links[0][1]+"x", "This link has expired")
	if queue := v.see(links[0][1], "Upcoming"); len(queue.rows()) == 0 || strings.Contains(in.log(), "the-demo-key") {
		t.Errorf("the queue says %s\nand the demo:\n%s", queue.text(), in.log())
	}
	s.await(func() error {
		if text := v.get("/console/reservations").text(); !strings.Contains(text, "Booked just now") {
			return fmt.Errorf("nothing new in: %s", text)
		}
		return nil
	})
	in.stop()
}
