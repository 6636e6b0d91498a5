// Package pages is the guest portal's web pages. They work without scripts or
// cookies: the link is the only proof, so every address in them is relative to
// it and none leaves the site. They never show a score or an outcome.
package pages

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"latchkey/internal/reservation/portal"
)

// requestTimeout leaves time to answer within the server's own time-outs.
const requestTimeout = 25 * time.Second

type site struct {
	portal func() *portal.Portal
	logger *slog.Logger
	*renderer
}

// New returns the handler for all under [portal.Path]. current returns nil until Kafka has been reached.
func New(current func() *portal.Portal, logger *slog.Logger) http.Handler {
	s, mux := &site{current, logger, newRenderer()}, http.NewServeMux()
	mux.Handle("GET "+portal.Path+"{token}", s.serve(home))
	mux.Handle("GET "+portal.Path+"{token}/{screen}", s.serve(onScreen(show)))
	mux.Handle("POST "+portal.Path+"{token}/{screen}", s.serve(onScreen(submit)))
	mux.Handle("GET "+portal.Path+"{token}/{$}", s.serve(func(r *request) error { return r.redirect("") }))
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { s.fail(w, portal.ErrForged) })
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.protect(w.Header())
		mux.ServeHTTP(w, r)
	})
}

// request is one from a guest whose link is good.
type request struct {
	*http.Request
	*portal.Visit
	w      http.ResponseWriter
	site   *site
	portal *portal.Portal
	screen portal.Screen
}

func (s *site) serve(handle func(*request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, req *http.Request) {
		r, err := &request{Request: req, w: w, site: s, portal: s.portal()}, errors.New("the accounts have not been read from Kafka yet")
		if r.portal != nil {
			err = r.open()
		}
		if err == nil {
			err = handle(r)
		}
		if err != nil {
			s.fail(w, err)
		}
	}
}

// within bounds a call, and not the wait for a photo over a slow line.
func (r *request) within(call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
	defer cancel()
	return call(ctx)
}

func (r *request) open() error {
	return r.within(func(ctx context.Context) (err error) {
		r.Visit, err = r.portal.Open(ctx, r.PathValue("token"))
		return err
	})
}

// onScreen sends a guest home from a screen that is not theirs, or no longer.
func onScreen(handle func(*request) error) func(*request) error {
	return func(r *request) error {
		i := slices.IndexFunc(r.Screens, func(s portal.Screen) bool { return formOf(s).slug == r.PathValue("screen") })
		if i < 0 {
			return r.redirect("")
		}
		r.screen = r.Screens[i]
		return handle(r)
	}
}

// href works under any prefix that a proxy adds. The empty screen is home.
func (r *request) href(screen portal.Screen) string {
	to := r.PathValue("token")
	if r.URL.Path != portal.Path+to {
		to = "../" + to
	}
	if screen != "" {
		to += "/" + formOf(screen).slug
	}
	return to
}

func (r *request) redirect(screen portal.Screen) error { return r.redirectTo(r.href(screen)) }

// redirectTo avoids [http.Redirect], which would make the address absolute.
func (r *request) redirectTo(href string) error {
	r.w.Header().Set("Location", href)
	r.w.WriteHeader(http.StatusSeeOther)
	return nil
}

// onward goes to the first screen that has no answer, or else home.
func (r *request) onward() error {
	if err := r.open(); err != nil {
		return err
	} else if left := r.Left(r.Screens); len(left) > 0 {
		return r.redirect(left[0])
	}
	return r.redirect("")
}

type notice struct{ Title, Text string }

func (s *site) fail(w http.ResponseWriter, err error) {
	status, n := http.StatusGone, notice{}
	switch {
	case errors.Is(err, portal.ErrForged):
		status, n = http.StatusNotFound, notice{"This link doesn’t look right", "Part of it may have been cut off. Try opening it straight from your message, or ask your host to send it again."}
	case errors.Is(err, portal.ErrExpired):
		n = notice{"This link has expired", "If your stay is still to come, ask your host for a new one."}
	case errors.Is(err, portal.ErrClosed):
		n = notice{"This check-in is closed", "The booking may have been cancelled or changed. If that’s a surprise, please contact your host."}
	case errors.Is(err, portal.ErrTooManyChanges):
		status, n = http.StatusTooManyRequests, notice{"We can’t save more changes", "Your earlier answers are safe, and you can still finish: open your link again. Your host can help with anything else."}
	default:
		s.logger.Debug("a page of the guest portal failed", "reason", err)
		w.Header().Set("Retry-After", "5")
		status, n = http.StatusServiceUnavailable, notice{"We’ll be right back", "Something went wrong on our side. The steps that you finished are saved, so please reload this page in a minute."}
	}
	s.render(w, status, "notice", page{Title: n.Title, Body: n})
}
