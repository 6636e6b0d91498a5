package e2e

import (
	"html"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
)

// visitor uses the console as a browser without JavaScript does: it keeps
// cookies, follows redirects, and posts the last CSRF token that it was given.
type visitor struct {
	*instance
	http *http.Client
	csrf string
}

// screen is what a visitor ends up looking at.
type screen struct {
	status int
	// path includes the query.
	path   string
	header http.Header
	html   string
}

var (
	csrfInput = regexp.MustCompile(`name="csrf" value="([^"]+)"`)
	htmlTag   = regexp.MustCompile(`<[^>]*>`)
)

// text returns the page's words, with one space for any markup between them.
func (s screen) text() string {
	return strings.Join(strings.Fields(html.UnescapeString(htmlTag.ReplaceAllString(s.html, " "))), " ")
}

// all returns the first group of each match of a pattern in the markup, unescaped.
func (s screen) all(pattern string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(s.html, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}

// stranger returns a visitor at the sign-in page.
func (in *instance) stranger() *visitor {
	in.t.Helper()
	jar, err := cookiejar.New(nil)
	in.must(err)
	v := &visitor{instance: in, http: &http.Client{Jar: jar}}
	v.see("/console/sign-in")
	return v
}

// signIn returns a visitor who has signed in with the client's key.
func (c *client) signIn(name string) *visitor {
	c.t.Helper()
	v := c.stranger()
	if s := v.post("/console/sign-in", url.Values{"key": {c.key}, "name": {name}}); s.path != "/console" || s.status != http.StatusOK {
		c.t.Fatalf("signing in led to %s: %d %s", s.path, s.status, s.text())
	}
	return v
}

// send makes a request as it is. Each header is a name and then a value.
func (v *visitor) send(method, path string, form url.Values, headers ...string) screen {
	v.t.Helper()
	req, err := http.NewRequestWithContext(v.t.Context(), method, v.url+path, strings.NewReader(form.Encode()))
	v.must(err)
	if form != nil {
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	for i := 0; i < len(headers); i += 2 {
		req.Header.Set(headers[i], headers[i+1])
	}
	resp, err := v.http.Do(req)
	v.must(err)
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	v.must(err)
	if token := csrfInput.FindSubmatch(body); token != nil {
		v.csrf = string(token[1])
	}
	return screen{resp.StatusCode, resp.Request.URL.RequestURI(), resp.Header, string(body)}
}

func (v *visitor) get(path string) screen {
	v.t.Helper()
	return v.send(http.MethodGet, path, nil)
}

// post adds the CSRF token to a form.
func (v *visitor) post(path string, form url.Values, headers ...string) screen {
	v.t.Helper()
	signed := url.Values{"csrf": {v.csrf}}
	maps.Copy(signed, form)
	return v.send(http.MethodPost, path, signed, headers...)
}

// see expects a page with these texts. One that starts with ! must be absent.
func (v *visitor) see(path string, texts ...string) screen {
	v.t.Helper()
	return v.expect(v.get(path), http.StatusOK, texts...)
}

func (v *visitor) expect(s screen, status int, texts ...string) screen {
	v.t.Helper()
	shown := s.text()
	if s.status != status {
		v.t.Errorf("%s answers %d, want %d: %.2000s", s.path, s.status, status, shown)
	}
	for _, text := range texts {
		if words, absent := strings.CutPrefix(text, "!"); strings.Contains(shown, words) == absent {
			v.t.Errorf("%s: want %q in: %.2000s", s.path, text, shown)
		}
	}
	return s
}
