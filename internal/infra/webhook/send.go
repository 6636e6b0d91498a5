package webhook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"latchkey/internal/infra/outbound"
)

const (
	maxRedirects  = 3
	maxReplyBytes = 4 << 10
)

// outcome is what one attempt came to.
type outcome struct {
	status     int    // 0 without a reply
	problem    string // empty if it was delivered
	final      bool   // another attempt would do no better
	retryAfter time.Duration
}

// sender makes attempts.
type sender struct{ client *http.Client }

// newSender speaks only HTTP/1.1, so that requests in flight share no
// connection. It uses no proxy, which would connect where the guard cannot see.
func newSender(t tuning) sender {
	return sender{&http.Client{
		Timeout:       t.attemptTimeout,
		CheckRedirect: checkRedirect,
		Transport: &http.Transport{
			DialContext:            outbound.Dial(t.permits, t.attemptTimeout),
			TLSHandshakeTimeout:    t.attemptTimeout,
			DisableCompression:     true,
			MaxResponseHeaderBytes: 32 << 10,
			MaxIdleConns:           t.inFlight.account,
			MaxIdleConnsPerHost:    t.inFlight.host,
			IdleConnTimeout:        30 * time.Second,
		},
	}}
}

// checkRedirect follows only the redirects that keep the method and the body,
// and none that would give up TLS.
func checkRedirect(next *http.Request, via []*http.Request) error {
	status := next.Response.StatusCode
	keepsBody := status == http.StatusTemporaryRedirect || status == http.StatusPermanentRedirect
	downgrades := via[len(via)-1].URL.Scheme == "https" && next.URL.Scheme != "https"
	if !keepsBody || downgrades || len(via) > maxRedirects {
		return http.ErrUseLastResponse
	}
	next.Header.Del("Referer") // It is the URL before, with any secret in that.
	return nil
}

func (s sender) send(ctx context.Context, e *entry, secret string, now time.Time) outcome {
	signature, err := sign(e, secret, now)
	if err != nil {
		return outcome{problem: "the account has no usable signing secret"}
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, strings.NewReader(e.Body))
	if err != nil {
		return outcome{problem: "the URL is not valid", final: true}
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("User-Agent", "Latchkey")
	req.Header.Set(standardwebhooks.HeaderWebhookID, e.ID)
	req.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	req.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	req.Header.Set("Latchkey-Event", url.PathEscape(e.Type))
	req.Header.Set("Latchkey-Account", url.PathEscape(e.Account))

	resp, err := s.client.Do(req)
	if err != nil {
		return outcome{problem: describe(err), final: errors.Is(err, outbound.ErrPrivate)}
	}
	defer resp.Body.Close()
	// The status is the answer. Reading on only lets the connection be used again.
	_, _ = io.CopyN(io.Discard, resp.Body, maxReplyBytes)
	return outcomeOf(resp, now)
}

func sign(e *entry, secret string, now time.Time) (string, error) {
	signer, err := standardwebhooks.NewWebhook(secret)
	if err != nil {
		return "", err
	}
	return signer.Sign(e.ID, now, []byte(e.Body))
}

func outcomeOf(resp *http.Response, now time.Time) outcome {
	status := resp.StatusCode
	if status/100 == 2 {
		return outcome{status: status}
	}
	problem := strings.TrimSpace(fmt.Sprintf("the receiver answered %d %s", status, http.StatusText(status)))
	if status/100 == 3 {
		problem += fmt.Sprintf("; only 307 and 308 are followed, at most %d times, and never from https to http", maxRedirects)
	}
	return outcome{status, problem, status == http.StatusGone, outbound.RetryAfter(resp.Header.Get("Retry-After"), now)}
}

func describe(err error) string {
	if errors.Is(err, outbound.ErrPrivate) {
		return outbound.ErrPrivate.Error() + "; start Latchkey with --allow-private-webhooks to deliver to it"
	}
	return outbound.Describe(err, "the receiver")
}
