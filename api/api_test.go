package api_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"latchkey/api"
	"latchkey/event"
	"latchkey/internal/account"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/settings"
	"latchkey/internal/reservation"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/metrics"
	"latchkey/scoring/cardknn"
	"latchkey/velocity"
)

const key = "the-key"

var now = time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)

func options() api.Options {
	return api.Options{
		Config: sync.OnceValue(config.Default), Metrics: metrics.New(nil), Key: key, Now: func() time.Time { return now }, Logger: slog.New(slog.DiscardHandler),
		Services: func() *api.Services { return nil }, Ready: func() error { return nil }, Cards: func() *cardknn.Index { return nil },
	}
}

// withBookings returns the API over state that holds a booking under each id,
// the first one made yesterday, and each other a day before the last.
func withBookings(t *testing.T, owner string, ids ...string) http.Handler {
	t.Helper()
	redis := embedded.StartRedis()
	t.Cleanup(redis.Close)
	opts := options()
	screener := screening.New(opts.Config(), screening.Options{
		Redis: redis.Client, Prefix: "test", Log: "log", Retention: screening.DefaultRetention, Files: true, Now: opts.Now, Logger: opts.Logger,
	})
	services := &api.Services{
		Screener: screener, Desk: &reservation.Service{State: screener.Current},
		Accounts: account.NewDirectory(settings.New(settings.Options{}), nil, opts.Now),
	}
	opts.Services = func() *api.Services { return services }
	_, err := screener.Rebuild(t.Context(), "", func(ctx context.Context, state *velocity.State) (err error) {
		for i, id := range ids {
			r := &event.Reservation{
				AccountID: owner, ConfirmationCode: id, EventID: "e", Status: "CONFIRMED", Source: "direct", ListingID: "loft",
				CheckInDate: "2026-04-01", CheckOutDate: "2026-04-04", CreatedAt: now.AddDate(0, 0, -1-i),
				Guest: event.Guest{Email: "ada@example.com", Phone: "+442079460958"},
			}
			err = errors.Join(err, r.Normalize())
			_, screenErr := screener.Screen(ctx, state, []velocity.Arrival{{Event: r, Origin: velocity.Origin{Offset: int64(i)}}})
			err = errors.Join(err, screenErr)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return api.New(opts)
}

func call(h http.Handler, route, key string, body io.Reader) (status int, reply string) {
	method, target, _ := strings.Cut(route, " ")
	req, rec := httptest.NewRequest(method, target, body), httptest.NewRecorder()
	if key != "" {
		req.Header.Set("X-Api-Key", key)
	}
	h.ServeHTTP(rec, req)
	return rec.Code, strings.TrimSpace(rec.Body.String())
}

func TestKeyIsNeededForStateAndAWrongOneIsAlwaysRefused(t *testing.T) {
	usual := withBookings(t, "", "A")
	strictOpts := options()
	strictOpts.RequireKey = true
	strict := api.New(strictOpts)
	for route, withoutKey := range map[string]int{
		"GET %s/health": 200, "GET %s/ready": 200, "POST %s/predict/str-fraud": 200,
		"GET %s/reservations/A/decisions": 401, "GET %s/velocity?ip=192.0.2.1": 401,
	} {
		for _, prefix := range []string{"", "/v1"} {
			route := fmt.Sprintf(route, prefix)
			for key, want := range map[string]int{"": withoutKey, key: 200, "wrong": 401} {
				if status, reply := call(usual, route, key, nil); status != want {
					t.Errorf("%s with the key %q: %d %s, want %d", route, key, status, reply, want)
				}
			}
			if status, _ := call(strict, route, "", nil); status != http.StatusUnauthorized {
				t.Errorf("%s without a required key: %d", route, status)
			}
		}
	}
}

func TestErrorsAreJSONAndSayWhy(t *testing.T) {
	waiting := options()
	waiting.Ready = func() error { return errors.New("connecting to Kafka") }
	consumerOnly := options()
	consumerOnly.ProbesOnly = true
	h := withBookings(t, "another-account", "A")
	for _, tc := range []struct {
		h           http.Handler
		route, want string
	}{
		{api.New(waiting), "GET /ready", "503 not ready: connecting to Kafka"},
		{api.New(waiting), "GET /velocity?ip=192.0.2.1", "503 not ready: the state in Redis is missing"},
		{api.New(waiting), "GET /bookings/A/monitor", "503 not ready"},
		{api.New(waiting), "DELETE /bookings/train", "503 not ready"},
		{api.New(consumerOnly), "POST /predict/str-fraud", "404 not found"},
		{h, "GET /predict/str-fraud", "405 method not allowed"},
		{h, "GET /reservations/A/decisions", "404 no such reservation"},
		{h, "GET /velocity", "400 give exactly one of"},
		{h, "GET /velocity?ip=192.0.2.1&card=c", "400 give exactly one of"},
		{h, "GET /velocity?email=nobody", "400 email: not a usable identifier"},
		{h, "GET /velocity?card=c&at=soon", "400 at: must be an ISO 8601"},
	} {
		status, reply := call(tc.h, tc.route, key, nil)
		var body struct{ Error string }
		if err := json.Unmarshal([]byte(reply), &body); err != nil || !strings.HasPrefix(fmt.Sprint(status, " ", body.Error), tc.want) {
			t.Errorf("%s: %d %s, want %s", tc.route, status, reply, tc.want)
		}
	}
}

func TestDecisionsAreFoundUnderAnyID(t *testing.T) {
	ids := []string{"A", "a/b", "50%", "a%2Fb", "é ?#+", "x/y%z"}
	h := withBookings(t, "", ids...)
	for i, id := range ids {
		_, reply := call(h, "GET /v1/reservations/"+url.PathEscape(id)+"/decisions", key, nil)
		var decisions []event.Decision
		// Each later booking was made earlier, and so re-screened this one.
		if err := json.Unmarshal([]byte(reply), &decisions); err != nil || len(decisions) != len(ids)-i ||
			decisions[0].ReservationID != id || decisions[0].Revision != 1 {
			t.Errorf("%q: %s", id, reply)
		}
	}
}

func TestVelocityCountsAsOfNowOrAGivenTime(t *testing.T) {
	h := withBookings(t, "", "A", "B", "C")
	for query, want := range map[string]string{
		"email=ADA%2Btrip@example.com":                       `"prior_res_same_email_30d":3`,
		"email=ada+trip@example.com":                         `"high_velocity_flag":1`,
		"email=ada@example.com&at=2026-03-08T13:00:00+01:00": `"prior_res_same_email_30d":2`,
		"email=eve@example.com":                              `"prior_res_same_email_30d":0`,
		"phone=+442079460958":                                `"counters":{"linked_chargebacks":0,"prior_res_same_phone_30d":3}`,
	} {
		if _, reply := call(h, "GET /velocity?"+query, key, nil); !strings.Contains(reply, want) {
			t.Errorf("%s: %s, want %s", query, reply, want)
		}
	}
}
