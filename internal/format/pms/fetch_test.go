package pms_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"latchkey/internal/format/pms"
	"latchkey/internal/test/testenv/pmsapi"
)

func mewsWebhook(reservations int) string {
	events := make([]string, reservations)
	for i := range events {
		events[i] = fmt.Sprintf(`{"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "stay-%d"}}`, i+1)
	}
	return fmt.Sprintf(`{"EnterpriseId": %q, "IntegrationId": "i1", "Events": [%s]}`, pmsapi.MewsEnterprise, strings.Join(events, ","))
}

// webhooks has one for each vendor that the stand-in can answer.
var webhooks = map[pms.Vendor]string{
	pms.Guesty: `{"event": "reservation.created.v2", "data": {"reservationId": "` + pmsapi.GuestyReservation + `"}, "meta": {"publishedAt": "2026-03-01T09:15:02.500Z"}}`,
	pms.Mews:   mewsWebhook(1),
	pms.Cloudbeds: `{"version": "1.0", "event": "reservation/created", "timestamp": 1772402460.5, "propertyID": ` + pmsapi.CloudbedsProperty +
		`, "reservationID": "` + pmsapi.CloudbedsReservation + `"}`,
}

func apiOf(vendor pms.Vendor, server *pmsapi.Server) *pms.API {
	api := &pms.API{Vendor: vendor, Transport: &http.Transport{DisableKeepAlives: true}, Credentials: pms.Credentials{
		BaseURL: server.URL + "/", ClientID: pmsapi.GuestyClientID, ClientSecret: pmsapi.GuestyClientSecret,
		ClientToken: pmsapi.MewsClientToken, AccessToken: pmsapi.MewsAccessToken, APIKey: pmsapi.CloudbedsKey,
	}}
	var token string
	api.Token = func(ctx context.Context, _ string) (_ string, err error) {
		if token == "" {
			token, _, err = api.NewToken(ctx)
		}
		return token, err
	}
	return api
}

// fetch returns the documents of a webhook's first notice.
func fetch(t *testing.T, api *pms.API, body string) ([][]byte, error) {
	t.Helper()
	hook, err := api.Vendor.Read([]byte(body), api.Credentials)
	if err != nil {
		t.Fatal(err)
	}
	return api.Fetch(t.Context(), hook.Notices[0])
}

func TestFetchedReservationIsJoinedAndMapped(t *testing.T) {
	for vendor, want := range map[pms.Vendor]string{
		pms.Guesty: "65f1c0de00000000000000a1 GY-4kTq8Zp1 CONFIRMED booking.com unit-1 2026-04-10..2026-04-15 2 guests 840.5 GBP " +
			"2026-03-01T09:15:00Z 2026-03-01T09:15:02.5Z {Noor Halvorsen Noor Halvorsen +447700900123 noor@example.com }",
		// The stay starts on the 11th in UTC.
		pms.Mews: "stay-1 1 CONFIRMED Distributor room-7 America/Los_Angeles 2026-04-10..2026-04-16 3 guests 1206 USD " +
			"2026-03-01T08:00:00Z 2026-03-01T08:05:00Z {Imre Okafor  +36 1 555 0142 customer-1@example.com Szeged, HU}",
		// It was booked at 08:30 on the 2nd in Sydney.
		pms.Cloudbeds: "7310045529981 7310045529981 CONFIRMED Website/Booking Engine 5501-2 Australia/Sydney 2026-04-10..2026-04-13 4 guests 1290.4 AUD " +
			"2026-03-01T21:30:00Z 2026-03-01T22:01:00.5Z {Tamsin Aldous Tamsin Aldous +61491570156 tamsin@example.com Hobart, AU}",
	} {
		documents, err := fetch(t, apiOf(vendor, pmsapi.Start(t)), webhooks[vendor])
		if err != nil || len(documents) != 1 {
			t.Fatalf("%s: %d documents, %v", vendor, len(documents), err)
		}
		if got := describe(mapped(t, vendor, string(documents[0]))); got != want {
			t.Errorf("%s:\n got %s\nwant %s", vendor, got, want)
		}
	}
}

func TestEachOfMewsReservationsGetsItsOwnCustomerAndAllPagesOfItsItems(t *testing.T) {
	server := pmsapi.Start(t)
	documents, err := fetch(t, apiOf(pms.Mews, server), mewsWebhook(100))
	if pages := server.Calls("/api/connector/v1/orderItems/getAll"); err != nil || len(documents) != 100 || pages != 2 {
		t.Fatalf("%d documents from %d pages, %v", len(documents), pages, err)
	}
	for _, document := range documents {
		if r := mapped(t, pms.Mews, string(document)); r.TotalPrice != 1206 || r.Guest.Email != "customer-"+r.ConfirmationCode+"@example.com" {
			t.Errorf("got %s", describe(r))
		}
	}
}

func TestFailedFetchIsAnErrorThatHoldsNoCredential(t *testing.T) {
	elsewhere := pmsapi.Start(t)
	for want, answer := range map[string]http.HandlerFunc{
		"status 403; check the credentials": func(w http.ResponseWriter, r *http.Request) {
			http.Error(w, fmt.Sprint(r.Header), http.StatusForbidden)
		},
		"status 500": func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) },
		"a redirect is not followed": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, elsewhere.URL+"/moved", http.StatusTemporaryRedirect)
		},
		"not valid JSON":          func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>") },
		"over the limit of 8 MiB": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, strings.Repeat(" ", 8<<20), "{}") },
		"no ":                     func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "{}") },
	} {
		server := pmsapi.Start(t)
		server.Intercept(answer)
		for vendor, body := range webhooks {
			_, err := fetch(t, apiOf(vendor, server), body)
			if expectError(t, vendor.Title(), err, want); strings.Contains(fmt.Sprint(err), pmsapi.CloudbedsKey) {
				t.Errorf("the error holds the key: %v", err)
			}
		}
	}
	if elsewhere.Calls("/moved") > 0 {
		t.Error("a redirect was followed")
	}
}

func TestReservationThatTheVendorLacksIsAnError(t *testing.T) {
	server := pmsapi.Start(t)
	_, err := fetch(t, apiOf(pms.Guesty, server), strings.Replace(webhooks[pms.Guesty], "a1", "a2", 1))
	expectError(t, "Guesty", err, "does not hold the reservation")
	_, err = fetch(t, apiOf(pms.Cloudbeds, server), strings.Replace(webhooks[pms.Cloudbeds], pmsapi.CloudbedsReservation, "1", 1))
	expectError(t, "Cloudbeds", err, "reports no success")
}
