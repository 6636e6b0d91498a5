package webhook

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
)

// endpoint is a receiver on loopback that keeps what it is sent.
type endpoint struct {
	*httptest.Server
	t        *testing.T
	mu       sync.Mutex
	requests []request
}

type request struct {
	*http.Request
	body string
}

// newEndpoint answers with reply, or with 200 if that is nil.
func newEndpoint(t *testing.T, reply http.HandlerFunc) *endpoint {
	e := &endpoint{t: t}
	e.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		e.mu.Lock()
		e.requests = append(e.requests, request{r, string(body)})
		e.mu.Unlock()
		if reply != nil {
			reply(w, r)
		}
	}))
	t.Cleanup(e.Close)
	return e
}

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func (e *endpoint) received() []request {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Clone(e.requests)
}

func (e *endpoint) ids() (ids []string) {
	for _, r := range e.received() {
		ids = append(ids, r.Header.Get("webhook-id"))
	}
	return ids
}

func (e *endpoint) await(requests int) {
	e.t.Helper()
	eventually(e.t, "requests to arrive", func() bool { return len(e.received()) >= requests })
}

func (e *endpoint) expect(ids ...string) {
	e.t.Helper()
	if got := e.ids(); !slices.Equal(got, ids) {
		e.t.Errorf("received %v, want %v", got, ids)
	}
}
