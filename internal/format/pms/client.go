package pms

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"
)

const (
	callTimeout   = 20 * time.Second
	maxReplyBytes = 8 << 20
)

// API is one account's way to a vendor's API. It is safe for concurrent use.
type API struct {
	Vendor      Vendor
	Credentials Credentials
	Transport   http.RoundTripper
	// Token returns Guesty's access token, which the caller keeps: see
	// [API.NewToken]. rejected is the token that Guesty has just refused, or "".
	Token func(ctx context.Context, rejected string) (string, error)
}

// Fetch returns a document for each of a notice's reservations, as it is now.
// An id of Mews's that is not a reservation's has none.
func (a *API) Fetch(ctx context.Context, n Notice) (documents [][]byte, err error) {
	if a.Vendor == Mews {
		return a.fetchMews(ctx, n)
	}
	fetch := a.fetchCloudbeds
	if a.Vendor == Guesty {
		fetch = a.fetchGuesty
	}
	for _, id := range n.IDs {
		document, err := fetch(ctx, id, n)
		if err != nil {
			return nil, err
		}
		documents = append(documents, document)
	}
	return documents, nil
}

// CallError is a call to a vendor that failed. Its text holds no credential and
// nothing of the reply.
type CallError struct {
	Vendor    Vendor
	Operation string
	Problem   string
	// Status and RetryAfter are the reply's, if it was not a success.
	Status     int
	RetryAfter string
	// Cause is why there was no reply. It may quote the URL.
	Cause error
}

func (e *CallError) Error() string {
	return fmt.Sprintf("calling %s of %s: %s", e.Operation, e.Vendor.Title(), e.Problem)
}

func (a *API) failure(operation, problem string) *CallError {
	return &CallError{Vendor: a.Vendor, Operation: operation, Problem: problem}
}

// call is one request. It is a POST if it has a body.
type call struct {
	operation string // for errors
	path      string
	header    http.Header
	body      string
}

// do decodes a call's reply. It follows no redirect, which would take the
// credentials to another address.
func (a *API) do(ctx context.Context, c call, reply any) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	method, base := http.MethodGet, cmp.Or(a.Credentials.BaseURL, profiles[a.Vendor].baseURL)
	if c.body != "" {
		method = http.MethodPost
	}
	req, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(base, "/")+c.path, strings.NewReader(c.body))
	if err != nil {
		return a.failure(c.operation, "base_url does not make a valid URL")
	}
	req.Header = c.header
	req.Header.Set("Accept", "application/json")
	req.Header.Set("User-Agent", "Latchkey")

	resp, err := a.Transport.RoundTrip(req)
	if err != nil {
		return &CallError{Vendor: a.Vendor, Operation: c.operation, Problem: "no reply", Cause: err}
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return &CallError{
			Vendor: a.Vendor, Operation: c.operation, Problem: describeStatus(resp.StatusCode),
			Status: resp.StatusCode, RetryAfter: resp.Header.Get("Retry-After"),
		}
	}
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxReplyBytes+1))
	if err != nil {
		return &CallError{Vendor: a.Vendor, Operation: c.operation, Problem: "the reply broke off", Cause: err}
	} else if len(body) > maxReplyBytes {
		return a.failure(c.operation, fmt.Sprintf("the reply is over the limit of %d MiB", maxReplyBytes>>20))
	} else if err := decode(body, reply); err != nil {
		return a.failure(c.operation, "in the reply, "+err.Error())
	}
	return nil
}

func describeStatus(status int) string {
	switch {
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return fmt.Sprintf("status %d; check the credentials and what they are permitted", status)
	case status == http.StatusTooManyRequests:
		return "status 429; its rate limit is reached"
	case status/100 == 3:
		return fmt.Sprintf("status %d; a redirect is not followed, so check base_url", status)
	}
	return fmt.Sprintf("status %d", status)
}

// zone returns a property's time zone, without which its days would be guesses.
func (a *API) zone(operation, name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" {
		return nil, a.failure(operation, "the reply has no known time zone for the property")
	}
	return zone, nil
}
