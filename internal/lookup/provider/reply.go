package provider

import (
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"strings"
)

// Reply is a provider's answer, of any status but a redirect's.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
}

// ErrUndocumented is for a reply that says nothing that its protocol provides for.
var ErrUndocumented = errors.New("its answer is not in the documented form")

// Absent says whether the provider knows of no such thing. A web page with that
// status comes from a wrong address or a proxy, and must not pass for an answer.
func (r Reply) Absent() bool {
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return r.Status == http.StatusNotFound && (mediaType != "text/html" || len(r.Body) == 0)
}

// Decode reads a reply that must be JSON with the status 200.
func (r Reply) Decode(into any) error {
	if r.Status != http.StatusOK {
		return errors.New(strings.TrimSpace(fmt.Sprintf("it answered %d %s", r.Status, http.StatusText(r.Status))))
	} else if json.Unmarshal(r.Body, into) != nil {
		return ErrUndocumented
	}
	return nil
}

// Source credits a provider, as its terms ask of whoever shows its data.
type Source struct {
	Name    string `json:"name"`
	URL     string `json:"url"`
	License string `json:"license,omitempty"`
}

// WebLink returns a provider's link if it is to a web page, and else nothing,
// since a client may well put it on a page of its own.
func WebLink(text string) string {
	if u, err := url.Parse(text); err != nil || !isWeb(u) {
		return ""
	}
	return text
}

func isWeb(u *url.URL) bool { return (u.Scheme == "https" || u.Scheme == "http") && u.Hostname() != "" }

// Under returns the address of a path under the one that the operator set, or
// else under the provider's own. The path must be escaped already.
func (s Setting) Under(public, path string, query url.Values) *url.URL {
	u, _ := url.Parse(public) // It is a constant.
	if s.URL != nil {
		*u = *s.URL
	}
	if path != "" {
		u.RawPath = strings.TrimSuffix(u.EscapedPath(), "/") + path
		u.Path, _ = url.PathUnescape(u.RawPath)
	}
	// The operator's own parameters stay: a hosted service may take its key so.
	all := u.Query()
	for name, values := range query {
		all[name] = values
	}
	u.RawQuery = all.Encode()
	return u
}
