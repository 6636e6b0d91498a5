// Package provider is the HTTP client for outside lookup services. It applies a
// time-out and the service's rate limit, and caches answers. Each sub-package
// implements one service's protocol over a [Client].
//
// No error quotes a URL or a query, as either may name a person.
package provider

import (
	"context"
	"crypto/sha256"
	"net/http"
	"net/netip"
	"net/url"
	"time"

	"golang.org/x/sync/singleflight"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/outbound"
)

// Setting is what the operator has chosen for one provider.
type Setting struct {
	// URL is trusted wherever it leads. Nil is the provider's public address.
	URL *url.URL
	Key string
	// Limit, unless it is zero, replaces the one that the provider documents.
	Limit Limit
}

// Shared is what an instance's providers have in common.
type Shared struct {
	Limiter   Limiter
	UserAgent string
	// Timeout bounds one call, with its redirects and its reply.
	Timeout time.Duration
	// Patience is how long a question waits for its turn before it is refused.
	Patience time.Duration
	Now      func() time.Time
}

// Terms are what a provider's documentation says of calling it.
type Terms struct {
	// ID is the provider's name in flags and keys, and Title in errors.
	ID, Title string
	// Limit holds for each server that is called.
	Limit Limit
	// Lifetime is how long an answer is used again.
	Lifetime time.Duration
	// Pause, which may be nil, returns how long a reply asks callers to stay away
	// by other means than Retry-After, or zero.
	Pause func(reply Reply, now time.Time) time.Duration
}

// Request is a GET. Its URL alone identifies the question.
type Request struct {
	URL    *url.URL
	Accept string
	// Trusted says that the operator chose the address, which may then be private.
	Trusted bool
	// Secret headers are sent to URL, and follow no redirect.
	Secret http.Header
}

// Client calls one provider. It is safe for concurrent use.
type Client struct {
	shared        Shared
	terms         Terms
	open, guarded *http.Client
	cache         *cache
	flights       singleflight.Group
}

// NewClient opens no connection.
func NewClient(shared Shared, terms Terms) *Client {
	public := func(to netip.AddrPort) bool { return outbound.Public(to.Addr()) }
	return &Client{
		shared: shared, terms: terms, cache: newCache(terms.Lifetime, shared.Now),
		open: newHTTPClient(&http.Transport{Proxy: http.ProxyFromEnvironment}),
		// A proxy would connect where the guard cannot see.
		guarded: newHTTPClient(&http.Transport{DialContext: outbound.Dial(public, shared.Timeout)}),
	}
}

// Ask returns what read makes of the reply to a request. A reply is kept only
// if read accepts it, and those who ask the same at once share one call. The
// error is an [inputerror.TooMany], an [inputerror.Upstream], or the limiter's.
func Ask[T any](ctx context.Context, c *Client, req Request, read func(Reply) (T, error)) (none T, err error) {
	key := question(sha256.Sum256([]byte(req.URL.String())))
	flight := c.flights.DoChan(string(key[:]), func() (any, error) {
		if reply, ok := c.cache.get(key); ok {
			return reply, nil
		}
		// The first to ask may hang up while others still wait.
		reply, err := c.call(context.WithoutCancel(ctx), req, func(reply Reply) error { _, err := read(reply); return err })
		if err == nil {
			c.cache.put(key, reply)
		}
		return reply, err
	})
	select {
	case <-ctx.Done():
		return none, c.failure("no answer in time")
	case result := <-flight:
		if result.Err != nil {
			return none, result.Err
		}
		// Each reads for itself, so that no two callers share a slice.
		return read(result.Val.(Reply))
	}
}

func (c *Client) call(ctx context.Context, req Request, accept func(Reply) error) (Reply, error) {
	pace := c.paceOf(req.URL)
	if wait, err := pace.await(ctx); err != nil {
		return Reply{}, err
	} else if wait > 0 {
		return Reply{}, c.tooMany(wait, "its rate limit is reached")
	}
	reply, err := c.fetch(ctx, req)
	if err == nil {
		if pause := c.pauseAskedBy(reply); pause > 0 {
			if err := pace.hold(ctx, pause); err != nil {
				return Reply{}, err
			}
			return Reply{}, c.tooMany(pause, "it has asked for a pause")
		}
		err = accept(reply)
	}
	if err != nil {
		return Reply{}, c.failure(err.Error())
	}
	return reply, nil
}

// pauseAskedBy returns zero unless a reply says that the rate limit was passed.
func (c *Client) pauseAskedBy(reply Reply) (pause time.Duration) {
	now := c.shared.Now()
	if reply.Status == http.StatusTooManyRequests || reply.Status == http.StatusServiceUnavailable {
		pause = outbound.RetryAfter(reply.Header.Get("Retry-After"), now)
	}
	if pause <= 0 && c.terms.Pause != nil {
		pause = c.terms.Pause(reply, now)
	}
	if pause <= 0 && reply.Status == http.StatusTooManyRequests {
		pause = usualPause
	}
	return min(pause, longestPause)
}

func (c *Client) failure(cause string) error {
	return inputerror.Upstream.New("%s: %s", c.terms.Title, cause)
}

func (c *Client) tooMany(wait time.Duration, cause string) error {
	return &inputerror.Error{Kind: inputerror.TooMany, Text: c.terms.Title + ": " + cause + "; try again later", Wait: wait}
}
