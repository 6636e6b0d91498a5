package site

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/labstack/echo/v4"
	"pgregory.net/rapid"
)

func TestAnyIDComesBackFromItsLink(t *testing.T) {
	var got string
	e := echo.New()
	e.GET(Root+"/reservations/:id", func(c echo.Context) error { got = (&Request{Context: c}).PathPart("id"); return nil })
	e.GET(Root+"/reservations/:id/next", func(echo.Context) error { return nil })
	parts := rapid.SampledFrom([]string{".", "/", "~", "%", "2F", "2e", "{", "}", "?", "#", `\`, " ", "+", ":", "é", "next"})
	rapid.Check(t, func(t *rapid.T) {
		id := strings.Join(rapid.SliceOfN(parts, 1, 4).Draw(t, "id"), "")
		resolved, err := (&url.URL{Scheme: "http", Host: "here.example"}).Parse(ReservationPath(id))
		if got = ""; err == nil {
			e.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, resolved.String(), nil))
		}
		if got != id || LocalPath(ReservationPath(id)) != ReservationPath(id) {
			t.Fatalf("%q came back from %s as %q: %v", id, ReservationPath(id), got, err)
		}
	})
}

func FuzzRedirectStaysInTheConsole(f *testing.F) {
	for _, seed := range []string{
		"/console?when=past", "//evil.example", "https://evil.example/console", `/console/..\..\/evil.example`, "/console/..//evil.example",
		"/console/%2E./docs", "/console/.\t./docs", "/consoles", "/console@evil.example", "/console/\r\nSet-Cookie: a=b",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, next string) {
		// A browser takes a backslash for a slash, and an escaped dot for a dot.
		read := strings.NewReplacer(`\`, "/", "%2e", ".", "%2E", ".").Replace(LocalPath(next))
		to, err := (&url.URL{Scheme: "http", Host: "here.example"}).Parse(read)
		if err != nil || to.Host != "here.example" || !strings.HasPrefix(to.Path+"/", Root+"/") {
			t.Errorf("%q leads to %v: %v", next, to, err)
		}
	})
}

func TestCheckInIsUpcomingUntilItsDayHasEndedEverywhere(t *testing.T) {
	last := time.FixedZone("the last zone", -12*60*60)
	for hour := range 48 {
		now := time.Date(2026, 3, 1, hour, 30, 0, 0, time.UTC)
		if got, want := QueueDay(now).Format(time.DateOnly), now.In(last).Format(time.DateOnly); got != want {
			t.Errorf("at %v the queue starts on %s, want %s", now, got, want)
		}
	}
}
