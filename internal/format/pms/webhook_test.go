package pms_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/internal/format/pms"
)

// bodies say what Read makes of each: "mapped", "ignored", the notices, or a part of the error.
var bodies = []struct {
	vendor     pms.Vendor
	body, want string
}{
	{pms.Hostaway, `{"object": "reservation", "event": "reservation.updated", "data": {"id": 1}}`, "mapped"},
	{pms.Hostaway, `{"payload": {"event": "reservation.created", "data": {"id": 1}}}`, "mapped"},
	{pms.Hostaway, `{"id": 1, "listingMapId": 2}`, "mapped"},
	{pms.Hostaway, `{"object": "conversationMessage", "event": "message.received", "data": {"id": 1}}`, "ignored"},
	{pms.Hostaway, `{"event": "task.created", "data": {"id": 1}}`, "ignored"},
	{pms.Hostaway, `{"data": "test"}`, "ignored"},
	{pms.Hostaway, `{"event": 7}`, "event: has an unexpected type"},

	{pms.Guesty, `{"event": "reservation.new", "reservation": {"_id": "a1", "guest": {"fullName": "A B"}}}`, "mapped"},
	{pms.Guesty, `{"event": "reservation.updated", "reservation": {"_id": "a1", "lastUpdatedAt": "2026-03-01T10:00:00.000Z"}}`, "[a1]  2026-03-01T10:00:00Z"},
	{pms.Guesty, `{"event": "reservation.created.v2", "data": {"reservationId": "a1"}, "meta": {"publishedAt": "2026-03-01T10:00:00.250Z"}}`, "[a1]  2026-03-01T10:00:00.25Z"},
	{pms.Guesty, `{"event": "reservation.messageReceived", "reservationId": "a1"}`, "ignored"},
	{pms.Guesty, `{"event": "guest.updated", "data": "anything"}`, "ignored"},
	{pms.Guesty, `{"event": "reservation.updated.v2", "data": {"reservationId": "a/b"}}`, "data.reservationId: must be"},
	{pms.Guesty, `{"data": {"reservationId": "a1"}}`, "event: is required"},

	{pms.Mews, `{"EnterpriseId": "e1", "Events": [{"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "b"}}, {"Discriminator": "CustomerAdded", "Value": {"Id": "c"}},
		{"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "a"}}, {"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "b"}}]}`, "[a b] e1 0001"},
	{pms.Mews, `{"EnterpriseId": "e1", "Events": [{"Discriminator": "ResourceUpdated", "Value": {"Id": "r"}}]}`, "ignored"},
	{pms.Mews, `{"Action": "IntegrationCreated", "Data": {}}`, "ignored"},
	{pms.Mews, `{"EnterpriseId": "e1", "Events": [{"Discriminator": "ServiceOrderUpdated", "Value": {}}]}`, "Events.0.Value.Id: must be"},
	{pms.Mews, `{}`, "Events: is required"},

	{pms.Cloudbeds, `{"event": "reservation/created", "timestamp": 1772359200.431234, "propertyID": 27, "propertyID_str": "27", "reservationID": "31"}`, "[31] 27 2026-03-01T10:00:00.431234Z"},
	{pms.Cloudbeds, `{"event": "reservation/dates_changed", "timestamp": 1772359200, "propertyId": 27, "reservationId": 31}`, "[31] 27 2026-03-01T10:00:00Z"},
	{pms.Cloudbeds, `{"event": "reservation/deleted", "propertyId": 27, "reservationId": "31"}`, "mapped"},
	{pms.Cloudbeds, `{"event": "guest/created", "propertyId": 27, "guestId": 5}`, "ignored"},
	{pms.Cloudbeds, `{"event": "reservation/created", "propertyID": 27}`, "reservationID: must be"},
	{pms.Cloudbeds, `{"event": "reservation/created", "timestamp": "NaN", "propertyID": 27, "reservationID": "31"}`, "timestamp: must be"},

	{pms.Other, `{"ref": 1}`, "mapped"},
	{pms.Other, `[{"ref": 1}, {"ref": 2}]`, "mappedmapped"},
	{pms.Other, `[]`, "ignored"},
	{pms.Other, `ref=1`, "not valid JSON"},
	{pms.Other, `"text"`, "not the expected kind of JSON"},
}

func TestWebhookIsMappedFetchedIgnoredOrRefused(t *testing.T) {
	for _, c := range bodies {
		hook, err := c.vendor.Read([]byte(c.body), pms.Credentials{ClientID: "given"})
		got := strings.Repeat("mapped", len(hook.Documents))
		for _, n := range hook.Notices {
			got += fmt.Sprint(n.IDs, " ", n.Property, " ", n.ChangedAt.Format(time.RFC3339Nano))
		}
		if err != nil {
			got = err.Error()
		} else if got == "" {
			got = "ignored"
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s %s: got %q, want %q", c.vendor.Title(), c.body, got, c.want)
		}
	}
}

func TestMewsWebhookIsFetchedInBatchesUpToItsLimit(t *testing.T) {
	hook, err := pms.Mews.Read([]byte(mewsWebhook(250)), pms.Credentials{})
	if err != nil || len(hook.Notices) != 3 || len(hook.Notices[2].IDs) != 50 {
		t.Errorf("got %d notices, %v", len(hook.Notices), err)
	}
	_, err = pms.Mews.Read([]byte(mewsWebhook(1001)), pms.Credentials{})
	expectError(t, "1,001 reservations", err, "the limit is 1000")
}

func FuzzRead(f *testing.F) {
	for _, c := range bodies {
		f.Add(string(c.vendor), []byte(c.body))
	}
	f.Fuzz(func(t *testing.T, preset string, body []byte) {
		hook, err := pms.VendorOf(preset).Read(body, pms.Credentials{ClientID: "given"})
		if err != nil {
			return
		}
		for _, document := range hook.Documents {
			if !json.Valid(document) {
				t.Errorf("a document is not JSON: %s", document)
			}
		}
		for _, n := range hook.Notices {
			var stored pms.Notice
			if raw, err := json.Marshal(n); err != nil || json.Unmarshal(raw, &stored) != nil || !stored.Equal(n) {
				t.Errorf("%+v does not survive being stored: %v", n, err)
			}
		}
	})
}
