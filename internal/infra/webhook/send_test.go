package webhook

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"latchkey/internal/infra/outbound"
)

func openSender(t *testing.T) sender {
	s := newSender(defaultTuning(Options{AllowPrivate: true}))
	t.Cleanup(s.client.CloseIdleConnections)
	return s
}

func sendTo(t *testing.T, s sender, url string) outcome {
	return s.send(t.Context(), newEntry(message("m1", url), 1, time.Now()), testSecret, time.Now())
}

func TestOnlyThreeRedirectsThatKeepTheBodyAreFollowed(t *testing.T) {
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		var status, hops int
		if _, _ = fmt.Sscanf(r.URL.Path, "/%d/%d", &status, &hops); hops > 0 {
			http.Redirect(w, r, fmt.Sprintf("/%d/%d", status, hops-1), status)
		}
	})
	for path, want := range map[string]int{"/307/3": 200, "/308/1": 200, "/307/4": 307, "/301/1": 301, "/302/1": 302, "/303/1": 303} {
		if got := sendTo(t, openSender(t), to.URL+path); got.status != want || (got.problem == "") != (want == 200) || got.final {
			t.Errorf("%s: got %+v, want %d", path, got, want)
		}
	}
	for _, r := range to.received() {
		if r.body == "" || r.Header.Get("webhook-signature") == "" || r.Referer() != "" {
			t.Errorf("%s got the body %q and the headers %v", r.URL, r.body, r.Header)
		}
	}
}

func TestTLSIsVerifiedAndNeverGivenUp(t *testing.T) {
	plain := newEndpoint(t, nil)
	secure := httptest.NewUnstartedServer(http.RedirectHandler(plain.URL, http.StatusTemporaryRedirect))
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	defer secure.Close()
	if got := sendTo(t, openSender(t), secure.URL); !strings.Contains(got.problem, "certificate") {
		t.Errorf("with an unknown certificate: got %+v", got)
	}
	trusting := openSender(t)
	trusting.client.Transport.(*http.Transport).TLSClientConfig = secure.Client().Transport.(*http.Transport).TLSClientConfig
	if got := sendTo(t, trusting, secure.URL); got.status != http.StatusTemporaryRedirect {
		t.Errorf("with a redirect to http: got %+v", got)
	}
	plain.expect()
}

func TestFailureWithoutAnAnswerSaysWhyAndIsRetried(t *testing.T) {
	impatient := openSender(t)
	impatient.client.Timeout = 20 * time.Millisecond
	dropping := newEndpoint(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	for want, got := range map[string]outcome{
		"no answer in time": sendTo(t, impatient, newEndpoint(t, hang).URL),
		"the receiver closed the connection without an answer": sendTo(t, openSender(t), dropping.URL),
	} {
		if got != (outcome{problem: want}) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}

func TestEndlessReplyIsNotReadToItsEnd(t *testing.T) {
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		for r.Context().Err() == nil {
			_, _ = w.Write(make([]byte, 1024))
		}
	})
	patient := openSender(t)
	patient.client.Timeout = 0
	if got := sendTo(t, patient, to.URL); got != (outcome{status: 200}) {
		t.Errorf("got %+v", got)
	}
}

func TestNothingIsSentUnsigned(t *testing.T) {
	to := newEndpoint(t, nil)
	for _, secret := range []string{"", "whsec_", "whsec_?"} {
		if got := openSender(t).send(t.Context(), newEntry(message("m1", to.URL), 1, time.Now()), secret, time.Now()); got.problem == "" || got.final {
			t.Errorf("%q: got %+v", secret, got)
		}
	}
	to.expect()
}

func TestAnyAccountNameFitsItsHeader(t *testing.T) {
	to := newEndpoint(t, nil)
	e := newEntry(message("m1", to.URL), 1, time.Now())
	e.Account = "Hôtel\r\nA"
	openSender(t).send(t.Context(), e, testSecret, time.Now())
	if got := to.received(); len(got) != 1 || got[0].Header.Get("Latchkey-Account") != "H%C3%B4tel%0D%0AA" {
		t.Errorf("got %v", got)
	}
}

func TestRetriesDoubleUpToSixHoursForThreeDays(t *testing.T) {
	began := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	e := newEntry(message("m1", "http://a.test"), 1, began)
	for least := time.Second; e.State == Pending; least = min(2*least, 6*time.Hour) {
		e.settle(outcome{status: 500, problem: "down"}, e.NextAttemptAt, time.Second)
		wait, last := e.NextAttemptAt.Sub(e.LastAttemptAt), e.NextAttemptAt.Equal(began.Add(retryFor))
		if e.State == Pending && !last && (wait < least || wait > min(least+least/10, 6*time.Hour)) {
			t.Fatalf("after attempt %d the wait is %v, want about %v", e.Attempts, wait, least)
		}
	}
	if e.State != Failed || e.Attempts != 27 || e.LastAttemptAt.Sub(began) != 72*time.Hour || e.Body != "" || !e.NextAttemptAt.IsZero() {
		t.Errorf("it ended as %+v", e)
	}
}

func TestRetryAfterOnlyLengthensTheWaitAndWithinReason(t *testing.T) {
	now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	for header, want := range map[string]time.Duration{
		"120": 2 * time.Minute, "Thu, 01 Jan 2026 01:00:00 GMT": time.Hour, "4000000000": 6 * time.Hour,
		"0": time.Second, "-5": time.Second, "soon": time.Second, "Wed, 01 Jan 2025 00:00:00 GMT": time.Second,
	} {
		e := newEntry(message("m1", "http://a.test"), 1, now)
		e.settle(outcome{problem: "busy", retryAfter: outbound.RetryAfter(header, now)}, now, time.Second)
		if got := e.NextAttemptAt.Sub(now).Truncate(time.Second); got != want {
			t.Errorf("%s: waits %v, want %v", header, got, want)
		}
	}
}
