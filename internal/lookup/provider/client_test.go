package provider

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"
	"pgregory.net/rapid"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/memstore"
	"latchkey/internal/infra/ratelimit"
)

// world is a provider on loopback, a Redis, and a clock that moves only when it is told to.
type world struct {
	*httptest.Server
	t       *testing.T
	shared  Shared
	calls   atomic.Int64
	elapsed atomic.Int64
}

func newWorld(t *testing.T, handle http.HandlerFunc) *world {
	w := &world{t: t}
	now := func() time.Time { return time.Unix(1_800_000_000, w.elapsed.Load()) }
	w.shared = Shared{Limiter: ratelimit.Limiter{Redis: memstore.NewLasting(now).Client}, UserAgent: "Latchkey", Timeout: time.Minute, Now: now}
	w.Server = httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		w.calls.Add(1)
		handle(rw, r)
	}))
	t.Cleanup(w.Close)
	return w
}

func answer(rw http.ResponseWriter, _ *http.Request) { fmt.Fprint(rw, `"yes"`) }

func (w *world) pass(d time.Duration) { w.elapsed.Add(int64(d)) }

func (w *world) client(perMinute int) *Client {
	return NewClient(w.shared, Terms{ID: "p", Title: "The Provider", Limit: Limit{perMinute, time.Minute}, Lifetime: time.Hour})
}

func (w *world) request(path string) Request {
	u, _ := url.Parse(w.URL + path)
	return Request{URL: u, Trusted: true, Secret: http.Header{"Key": {"secret"}}}
}

func readText(reply Reply) (text string, err error) {
	err = reply.Decode(&text)
	return text, err
}

func (w *world) ask(c *Client, path string) error {
	_, err := Ask(w.t.Context(), c, w.request(path), readText)
	return err
}

func (w *world) expect(err error, calls int64) {
	w.t.Helper()
	if err != nil || w.calls.Load() != calls {
		w.t.Errorf("got %v after %d calls, want %d calls", err, w.calls.Load(), calls)
	}
}

func refused(t *testing.T, err error, kind inputerror.Kind, text string) (wait time.Duration) {
	t.Helper()
	got, ok := errors.AsType[*inputerror.Error](err)
	if !ok || got.Kind != kind || !strings.HasPrefix(got.Text, "The Provider: ") || !strings.Contains(got.Text, text) || strings.Contains(got.Text, "ada") {
		t.Fatalf("got %v, want a refusal with %q", err, text)
	}
	return got.Wait
}

func TestAnswerIsUsedAgainForItsLifetime(t *testing.T) {
	w := newWorld(t, answer)
	c := w.client(1)
	w.expect(w.ask(c, "/a"), 1)
	w.expect(w.ask(c, "/a"), 1) // It takes no turn either.
	w.pass(time.Hour - time.Second)
	w.expect(w.ask(c, "/a"), 1)
	w.pass(time.Second)
	w.expect(w.ask(c, "/a"), 2)
}

func TestCacheDropsItsOldestToStayWithinItsSize(t *testing.T) {
	c := newCache(time.Hour, time.Now)
	for i := range 40 {
		c.put(question{byte(i)}, Reply{Body: make([]byte, 1<<20)})
	}
	for i := range 40 {
		if _, kept := c.get(question{byte(i)}); kept != (i >= 25) {
			t.Errorf("reply %d of 40, of 1 MiB each: kept is %v", i, kept)
		}
	}
}

func TestSameQuestionAtOnceIsOneCallThoughTheFirstHangsUp(t *testing.T) {
	arrived, release := make(chan struct{}, 100), make(chan struct{})
	w := newWorld(t, func(rw http.ResponseWriter, r *http.Request) { arrived <- struct{}{}; <-release; answer(rw, r) })
	c := w.client(100)
	first, hangUp := context.WithCancel(t.Context())
	go func() { <-arrived; hangUp() }()
	_, err := Ask(first, c, w.request("/a"), readText)
	refused(t, err, inputerror.Upstream, "no answer in time")
	var others sync.WaitGroup
	for range 20 {
		others.Go(func() { w.expect(w.ask(c, "/a"), 1) })
	}
	close(release)
	others.Wait()
}

func TestFailureNamesItsCauseAndIsNotCached(t *testing.T) {
	for cause, handle := range map[string]http.HandlerFunc{
		"it answered 500": func(rw http.ResponseWriter, r *http.Request) {
			http.Error(rw, r.URL.Path, http.StatusInternalServerError)
		},
		"documented form":       func(rw http.ResponseWriter, _ *http.Request) { fmt.Fprint(rw, "<html>") },
		"closed the connection": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"no answer in time":     func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
		"redirected more than":  http.RedirectHandler("/ada", http.StatusFound).ServeHTTP,
		"not http or https":     http.RedirectHandler("gopher:ada", http.StatusFound).ServeHTTP,
		"over the limit of 2 MiB": func(rw http.ResponseWriter, _ *http.Request) {
			rw.Header().Set("Content-Encoding", "gzip")
			packed := gzip.NewWriter(rw)
			for err := error(nil); err == nil; err = packed.Flush() {
				_, _ = packed.Write(make([]byte, 1<<16))
			}
		},
	} {
		var mended atomic.Bool
		w := newWorld(t, func(rw http.ResponseWriter, r *http.Request) {
			if mended.Load() {
				answer(rw, r)
			} else {
				handle(rw, r)
			}
		})
		c := w.client(100)
		if cause == "no answer in time" {
			c.shared.Timeout = 200 * time.Millisecond
		}
		refused(t, w.ask(c, "/ada"), inputerror.Upstream, cause)
		mended.Store(true)
		c.shared.Timeout = time.Minute
		if err := w.ask(c, "/ada"); err != nil {
			t.Errorf("after %s: %v", cause, err)
		}
	}
}

func TestLimitHoldsAcrossInstancesThatRace(t *testing.T) {
	for _, store := range []string{"embedded", "on the wire"} {
		w := newWorld(t, answer)
		if store != "embedded" {
			w.shared.Limiter = ratelimit.Limiter{Redis: redis.NewClient(&redis.Options{Addr: miniredis.RunT(t).Addr()})}
		}
		clients := []*Client{w.client(7), w.client(7), w.client(7)}
		var all sync.WaitGroup
		for i := range 30 {
			all.Go(func() { _ = w.ask(clients[i%3], fmt.Sprint("/", i)) })
		}
		all.Wait()
		w.expect(nil, 7)
		w.pass(20 * time.Second)
		if got := refused(t, w.ask(clients[0], "/late"), inputerror.TooMany, "rate limit"); got != 40*time.Second+margin {
			t.Errorf("%s: told to wait %s", store, got)
		}
		w.pass(40*time.Second + margin)
		w.expect(w.ask(clients[1], "/late"), 8)
	}
}

func TestTurnIsGivenExactlyWhenTheLastPeriodHasRoom(t *testing.T) {
	w := newWorld(t, answer)
	rapid.Check(t, func(t *rapid.T) {
		w.pass(time.Hour)
		limit := rapid.IntRange(1, 5).Draw(t, "limit")
		p := w.client(limit).paceOf(&url.URL{})
		var taken []time.Time
		for _, ms := range rapid.SliceOf(rapid.IntRange(0, 40_000)).Draw(t, "gaps") {
			w.pass(time.Duration(ms) * time.Millisecond)
			var want time.Duration
			if len(taken) >= limit {
				want = max(0, taken[len(taken)-limit].Add(time.Minute+margin).Sub(p.Now()))
			}
			if got, err := p.take(t.Context()); got != want || err != nil {
				t.Fatalf("told to wait %s, %v; want %s", got, err, want)
			} else if got == 0 {
				taken = append(taken, p.Now())
			}
		}
	})
}

func TestQuestionWaitsBrieflyForItsTurn(t *testing.T) {
	w := newWorld(t, answer)
	w.shared.Now, w.shared.Patience = time.Now, time.Minute
	c := NewClient(w.shared, Terms{Limit: Limit{1, time.Millisecond}})
	w.expect(w.ask(c, "/a"), 1)
	w.expect(w.ask(c, "/b"), 2)
}

func TestProvidersOwnPauseHoldsOnEveryInstance(t *testing.T) {
	for header, want := range map[string]time.Duration{
		"90": 90 * time.Second, "": usualPause, "99999999": time.Hour, time.Unix(1_800_000_030, 0).UTC().Format(http.TimeFormat): 30 * time.Second,
	} {
		w := newWorld(t, func(rw http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/a" {
				rw.Header().Set("Retry-After", header)
				rw.WriteHeader(http.StatusTooManyRequests)
			}
			answer(rw, r)
		})
		first := refused(t, w.ask(w.client(100), "/a"), inputerror.TooMany, "pause")
		w.pass(want - time.Second)
		if second := refused(t, w.ask(w.client(100), "/b"), inputerror.TooMany, ""); first != want || second != time.Second {
			t.Errorf("Retry-After %q: told to wait %s and then %s", header, first, second)
		}
		w.pass(time.Second)
		w.expect(w.ask(w.client(100), "/b"), 2)
	}
}

func TestKeyFollowsNoRedirect(t *testing.T) {
	w := newWorld(t, func(rw http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/old" && r.Header.Get("Key") == "secret" {
			http.Redirect(rw, r, "/new", http.StatusTemporaryRedirect)
		} else if r.URL.Path == "/new" && r.Header.Get("Key")+r.Header.Get("Authorization")+r.Referer() == "" {
			answer(rw, r)
		}
	})
	req := w.request("/old")
	req.URL.User = url.UserPassword("operator", "secret")
	_, err := Ask(t.Context(), w.client(100), req, readText)
	w.expect(err, 2)
}

func TestAddressThatAStrangerChoseMayNotBePrivate(t *testing.T) {
	inner := newWorld(t, answer)
	for _, target := range []string{inner.URL, strings.Replace(inner.URL, "127.0.0.1", "localhost", 1)} {
		w := newWorld(t, http.RedirectHandler(target, http.StatusFound).ServeHTTP)
		refused(t, w.ask(w.client(100), "/a"), inputerror.Upstream, "private")
	}
	untrusted := inner.request("/a")
	untrusted.Trusted = false
	_, err := Ask(t.Context(), inner.client(100), untrusted, readText)
	refused(t, err, inputerror.Upstream, "private")
	inner.expect(nil, 0)
}

// Follow only judges text: nothing here opens a socket.
func TestLinkMayNotGiveUpTLS(t *testing.T) {
	from := Request{URL: &url.URL{Scheme: "https", Host: "one.test"}, Trusted: true}
	if _, err := from.Follow("http://one.test/a"); err == nil {
		t.Error("it was followed")
	}
}

func TestOperatorsAddressKeepsItsPathAndParameters(t *testing.T) {
	base, _ := url.Parse("https://own.test/geo/?key=k")
	got := Setting{URL: base}.Under("https://public.test", "/a%2Fb%40c", url.Values{"q": {"x&y=z"}})
	if want := "https://own.test/geo/a%2Fb%40c?key=k&q=x%26y%3Dz"; got.String() != want || base.String() != "https://own.test/geo/?key=k" {
		t.Errorf("got %s from %s", got, base)
	}
}
