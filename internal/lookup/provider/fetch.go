package provider

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"time"

	"latchkey/internal/infra/outbound"
)

const (
	maxReplyBytes = 2 << 20 // after it is unpacked
	maxRedirects  = 3
)

func newHTTPClient(transport *http.Transport) *http.Client {
	transport.MaxResponseHeaderBytes, transport.MaxIdleConns, transport.IdleConnTimeout = 32<<10, 32, 30*time.Second
	return &http.Client{Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
}

// Follow returns the request for an address that this one's reply gave. It has
// no secret, and is trusted only while it stays on a trusted server.
func (r Request) Follow(link string) (Request, error) {
	to, err := r.URL.Parse(link)
	switch {
	case err != nil || !isWeb(to):
		return r, errors.New("it pointed to an address that is not http or https")
	case r.URL.Scheme == "https" && to.Scheme != "https":
		return r, errors.New("it pointed from https to http")
	}
	to.User = nil
	same := to.Scheme == r.URL.Scheme && strings.EqualFold(to.Host, r.URL.Host)
	return Request{URL: to, Accept: r.Accept, Trusted: r.Trusted && same}, nil
}

// fetch follows redirects itself, as each may need the other transport.
func (c *Client) fetch(ctx context.Context, req Request) (Reply, error) {
	ctx, cancel := context.WithTimeout(ctx, c.shared.Timeout)
	defer cancel()
	for range maxRedirects + 1 {
		reply, err := c.get(ctx, req)
		if err != nil {
			return reply, errors.New(outbound.Describe(err, "the server"))
		} else if len(reply.Body) > maxReplyBytes {
			return reply, fmt.Errorf("its answer is over the limit of %d MiB", maxReplyBytes>>20)
		}
		location := reply.Header.Get("Location")
		if reply.Status/100 != 3 || location == "" {
			return reply, nil
		}
		if req, err = req.Follow(location); err != nil {
			return reply, err
		}
	}
	return Reply{}, fmt.Errorf("it redirected more than %d times", maxRedirects)
}

func (c *Client) get(ctx context.Context, req Request) (Reply, error) {
	call, err := http.NewRequestWithContext(ctx, http.MethodGet, req.URL.String(), nil)
	if err != nil {
		return Reply{}, err
	}
	maps.Copy(call.Header, req.Secret)
	call.Header.Set("User-Agent", c.shared.UserAgent)
	call.Header.Set("Accept", req.Accept)
	client := c.guarded
	if req.Trusted {
		client = c.open
	}
	resp, err := client.Do(call)
	if err != nil {
		return Reply{}, err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxReplyBytes+1))
	return Reply{resp.StatusCode, resp.Header, body}, err
}
