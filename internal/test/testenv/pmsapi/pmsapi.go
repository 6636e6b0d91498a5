// Package pmsapi stands in for the APIs of Guesty, Mews and Cloudbeds on a
// loopback address. It follows their documentation, and shares no types with
// the code that calls them. All its data is invented.
package pmsapi

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
)

// The credentials that the stand-in accepts.
const (
	GuestyClientID     = "guesty-client"
	GuestyClientSecret = "guesty-client-secret"
	MewsClientToken    = "MEWS-CLIENT"
	MewsAccessToken    = "MEWS-ACCESS"
	CloudbedsKey       = "cbat_stand_in"
)

// Server answers for all three vendors at one URL.
type Server struct {
	URL string

	mu        sync.Mutex
	intercept http.HandlerFunc
	calls     map[string]int
	status    string
	// Guesty's tokens are numbered, and those up to revoked are refused.
	issued, revoked int
}

// Start returns a server that stops with the test.
func Start(t testing.TB) *Server {
	s, mux := &Server{calls: map[string]int{}}, http.NewServeMux()
	s.routeGuesty(mux)
	s.routeMews(mux)
	s.routeCloudbeds(mux)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		s.calls[r.URL.Path]++
		if intercept := s.intercept; intercept != nil {
			s.mu.Unlock()
			_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice a client that hangs up.
			intercept(w, r)
			return
		}
		defer s.mu.Unlock()
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

// Intercept has a handler answer every request, until it is called with nil.
func (s *Server) Intercept(handler http.HandlerFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.intercept = handler
}

// SetStatus gives every reservation a status, in the vendor's own word.
func (s *Server) SetStatus(word string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.status = word
}

// Calls counts the requests for a path.
func (s *Server) Calls(path string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.calls[path]
}

func reply(w http.ResponseWriter, format string, args ...any) {
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, format, args...)
}
