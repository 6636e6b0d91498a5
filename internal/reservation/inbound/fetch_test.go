package inbound

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/pms"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/test/testenv/pmsapi"
)

const (
	mewsWebhook = `{"EnterpriseId": "` + pmsapi.MewsEnterprise + `", "Events": [
		{"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "stay-1"}}, {"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "massage-1"}}]}`
	mewsReservations = "/api/connector/v1/reservations/getAll/2023-06-06"
	guestyWebhook    = `{"event": "reservation.updated.v2", "data": {"reservationId": "` + pmsapi.GuestyReservation + `"}, "meta": {"publishedAt": "2026-03-01T09:15:02Z"}}`
)

const cloudbedsWebhook = `{"event": "reservation/created", "timestamp": 1772402460, "propertyID": ` + pmsapi.CloudbedsProperty +
	`, "reservationID": "` + pmsapi.CloudbedsReservation + `"}`

func answer(status int, retryAfter string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(status)
	}
}

// sweepAfter moves the clock, and sweeps once.
func (s *site) sweepAfter(wait time.Duration, plan schedule) {
	s.now = s.now.Add(wait)
	s.sweep(s.Context(), plan)
}

func TestVendorsRetrySettlesWhatItsFailedWebhookLeft(t *testing.T) {
	s := newSite(t)
	s.connect("mews")
	s.vendors.Intercept(answer(http.StatusTooManyRequests, "30"))
	_, err := s.send("mews", mewsWebhook)
	if wait := s.expectRefusal(err, inputerror.TooMany, "rate limit"); wait != 30*time.Second {
		t.Errorf("the wait is %v", wait)
	}
	s.expectPending("mews", 2)

	s.vendors.Intercept(nil)
	for range 2 {
		s.expect("mews", mewsWebhook, Tally{Recorded: 1, Ignored: 1})
	}
	s.expectPending("mews", 0)
	s.expectStatuses("CONFIRMED")
}

func TestFailedFetchIsMadeAfterARestartThoughTheVendorNeverRetries(t *testing.T) {
	s := newSite(t)
	s.connect("mews")
	s.vendors.Intercept(answer(http.StatusInternalServerError, ""))
	for range 3 {
		_, err := s.send("mews", mewsWebhook)
		s.expectRefusal(err, inputerror.Upstream, "status 500")
	}
	s.start(s.opts)
	plan, before := newSchedule(), s.vendors.Calls(mewsReservations)
	s.vendors.Intercept(answer(http.StatusTooManyRequests, "120"))
	s.sweepAfter(time.Second, plan)
	s.vendors.Intercept(nil)
	s.sweepAfter(119*time.Second, plan)
	s.expectStatuses("")

	s.vendors.SetStatus("Canceled")
	s.sweepAfter(time.Second, plan)
	s.expectStatuses("CANCELED")
	if s.expectPending("mews", 0); s.vendors.Calls(mewsReservations) != before+2 {
		t.Errorf("three equal notices took %d calls, want one that is limited and one that succeeds", s.vendors.Calls(mewsReservations)-before)
	}
}

func TestSlowFetchIsAcknowledgedAndMadeAfterwards(t *testing.T) {
	s := newSite(t)
	s.connect("cloudbeds")
	s.vendors.Intercept(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	s.expect("cloudbeds", cloudbedsWebhook, Tally{Pending: 1})
	s.vendors.Intercept(nil)
	s.sweepAfter(time.Second, newSchedule())
	s.expectStatuses("CONFIRMED")
	s.expectPending("cloudbeds", 0)
}

func TestDeletionCancelsInEitherOrderAndKeepsTheDetails(t *testing.T) {
	created := cloudbedsWebhook
	deleted := strings.NewReplacer("created", "deleted", "1772402460", "1772402470").Replace(created)
	for name, bodies := range map[string][]string{"in order": {created, deleted, deleted}, "reversed": {deleted, created}} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.connect("cloudbeds")
			for _, body := range bodies {
				_, err := s.send("cloudbeds", body)
				s.must(err)
			}
			s.sweepAfter(time.Second, newSchedule()) // On a busy machine the fetch may have been put off.
			record, err := s.opts.Reservations.Find(t.Context(), reservation.Name{Ref: event.Ref{Account: account, Reservation: pmsapi.CloudbedsReservation}})
			if s.must(err); record.Reservation.Status != event.StatusCanceled || record.Reservation.TotalPrice != 1290.4 || len(s.values("reservations")) != 2 {
				t.Errorf("got %+v from %s", record.Reservation, s.values("reservations"))
			}
		})
	}
}

func TestNoticeThatAlwaysFailsHoldsUpNoOtherAndIsGivenUpAloud(t *testing.T) {
	s := newSite(t)
	s.connect("guesty")
	s.vendors.Intercept(answer(http.StatusBadGateway, ""))
	for _, id := range []string{"gone", pmsapi.GuestyReservation} {
		_, err := s.send("guesty", strings.Replace(guestyWebhook, pmsapi.GuestyReservation, id, 1))
		s.expectRefusal(err, inputerror.Upstream, "status 502")
		s.now = s.now.Add(time.Second)
	}
	s.vendors.Intercept(nil)
	plan := newSchedule()
	s.sweepAfter(time.Second, plan)
	s.sweepAfter(time.Minute, plan)
	s.expectStatuses("CONFIRMED")
	s.expectPending("guesty", 1)

	s.sweepAfter(pendingLifetime, plan)
	if s.expectPending("guesty", 0); !strings.Contains(s.log.String(), `are given up" account=harbour source=guesty ids=[gone]`) {
		t.Errorf("the log is %s", &s.log)
	}
}

func TestGuestysTokenOutlivesARestartAndIsSeldomReplaced(t *testing.T) {
	s := newSite(t)
	s.connect("guesty")
	expectTokens := func(want int) {
		t.Helper()
		if got := s.vendors.Calls("/oauth2/token"); got != want {
			t.Errorf("%d tokens were asked for, want %d", got, want)
		}
	}
	s.expect("guesty", guestyWebhook, Tally{Recorded: 1})
	s.start(s.opts)
	s.connect("guesty")
	s.expect("guesty", guestyWebhook, Tally{Recorded: 1})
	expectTokens(1)

	s.vendors.RevokeGuestyTokens()
	_, err := s.send("guesty", guestyWebhook)
	s.expectRefusal(err, inputerror.Upstream, "status 401")
	expectTokens(1)
	s.now = s.now.Add(minTokenAge)
	s.expect("guesty", guestyWebhook, Tally{Recorded: 1})
	expectTokens(2)

	s.now = s.now.Add(24 * time.Hour)
	s.expect("guesty", guestyWebhook, Tally{Recorded: 1})
	expectTokens(3)
	s.expectStatuses("CONFIRMED")
}

func TestPrivateAddressIsFetchedFromOnlyIfAllowed(t *testing.T) {
	s := newSite(t)
	s.connect("mews")
	guarded := s.opts
	guarded.AllowPrivate = false
	s.start(guarded)

	_, err := s.send("mews", mewsWebhook)
	if s.expectRefusal(err, inputerror.Upstream, "--allow-private-webhooks"); s.vendors.Calls(mewsReservations) > 0 {
		t.Error("the stand-in was reached")
	}
	_, err = s.Connect(t.Context(), account, "cloudbeds", pms.Credentials{APIKey: "key", BaseURL: s.vendors.URL})
	s.expectRefusal(err, inputerror.Invalid, "base_url: must be a public https URL")
}
