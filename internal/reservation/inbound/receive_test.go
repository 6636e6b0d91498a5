package inbound

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/format/pms"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/test/testenv/pmsapi"
)

func hostaway(status, updatedOn string) string {
	return fmt.Sprintf(`{"object": "reservation", "event": "reservation.updated", "accountId": 70, "account_id": "another", "data": {
		"id": 501, "listingMapId": 88, "channelName": "direct", "status": %q, "arrivalDate": "2026-05-02", "departureDate": "2026-05-06",
		"guestEmail": "lio@example.com", "reservationDate": "2026-04-01 09:00:00", "updatedOn": %q}}`, status, updatedOn)
}

func TestRepeatedAndLateWebhooksChangeNothing(t *testing.T) {
	s := newSite(t)
	s.connect("hostaway")
	created, canceled := hostaway("new", "2026-04-01 09:00:00"), hostaway("cancelled", "2026-04-02 09:00:00")
	for _, body := range []string{canceled, created, canceled, created} {
		s.expect("hostaway", body, Tally{Recorded: 1})
	}
	s.expect("hostaway", `{"object": "conversationMessage", "event": "message.received", "data": {"id": 9}}`, Tally{Ignored: 1})
	s.expect("hostaway", hostaway("ownerStay", "2026-04-03 09:00:00"), Tally{Ignored: 1})

	s.expectStatuses("CANCELED CONFIRMED")
	record, err := s.opts.Reservations.Find(t.Context(), reservation.Name{Ref: event.Ref{Account: account, Reservation: "501"}})
	if s.must(err); record.Reservation.Status != event.StatusCanceled {
		t.Errorf("the reservation is %s", record.Reservation.Status)
	}
}

func TestBodyThatCannotBeMappedIsRefusedAndLoggedWithoutItsValues(t *testing.T) {
	s := newSite(t)
	s.connect("hostaway")
	for field, body := range map[string]string{
		"status":     hostaway("Lio Marsh", "2026-04-01 09:00:00"),
		"updated_at": hostaway("new", "Lio's birthday"),
	} {
		_, err := s.send("hostaway", body)
		if s.expectRefusal(err, inputerror.Invalid, field); !strings.Contains(s.log.String(), field) || strings.Contains(strings.ToLower(s.log.String()), "lio") {
			t.Errorf("the log is %s", &s.log)
		}
	}
	s.expectStatuses("")
}

func TestConfigsSourceTakesAnySystemsWebhooksForTheRoutesAccount(t *testing.T) {
	s := newSite(t)
	s.configure(`
- {name: desk, events: reservation, fields: {account_id: tenant, confirmation_code: ref, status: {value: CONFIRMED}, check_in_date: from, check_out_date: to}}
- {name: till, events: payment, fields: {account_id: tenant, reservation_id: ref, event_id: txn, event_source: {value: stripe}, event_type: {value: charge}, event_status: {value: failure}}}`)
	s.connect("desk")
	s.connect("till")
	const stay = `"tenant": "another", "from": "2026-05-02", "to": "2026-05-06"}`
	tally, err := s.send("desk", `[{"ref": "A", `+stay+`, {"ref": "B"}, {"ref": "C", `+stay+`]`)
	s.expectRefusal(err, inputerror.Invalid, "item 2: ")
	if all := s.expectStatuses("CONFIRMED CONFIRMED"); tally.Recorded != 2 || all[1].ID != "C" || all[1].AccountID != account {
		t.Errorf("got %+v and %+v", tally, all)
	}
	for range 2 {
		s.expect("desk", `{"ref": "A", `+stay, Tally{Recorded: 1})
		s.expect("till", `{"tenant": "another", "ref": "A", "txn": "t1"}`, Tally{Recorded: 1})
	}
	s.expectStatuses("CONFIRMED CONFIRMED")
	if payments := s.values("payments"); len(payments) != 1 || !bytes.Contains(payments[0], []byte(`"account_id":"harbour"`)) {
		t.Errorf("the payments are %s", payments)
	}
}

func TestSecretIsMadeOnceKeptAndForgotten(t *testing.T) {
	s := newSite(t)
	credentials := pms.Credentials{APIKey: "first-key", BaseURL: s.vendors.URL}
	made, err := s.Connect(t.Context(), account, "cloudbeds", credentials)
	s.must(err)
	credentials.APIKey = pmsapi.CloudbedsKey
	if again, err := s.Connect(t.Context(), account, "cloudbeds-api", credentials); again != "" || err != nil {
		t.Errorf("a new key made the secret %q, %v", again, err)
	}
	s.start(s.opts)
	s.must(s.authenticate(account, "cloudbeds", made))
	s.expectRefusal(s.authenticate(account, "cloudbeds", "not-"+made), inputerror.Unauthenticated, "secret is wrong")
	s.expectRefusal(s.authenticate("another", "cloudbeds", made), inputerror.Unauthenticated, "has not connected")
	s.expectRefusal(s.authenticate(account, "mews", made), inputerror.Unauthenticated, "has not connected")

	shown := fmt.Sprint(s.List(account), s.log.String(), string(bytes.Join(s.values("settings"), nil)))
	if strings.Contains(shown, made) || strings.Contains(shown, pmsapi.CloudbedsKey) || !strings.Contains(shown, "failed authentication") {
		t.Errorf("the list, the log and the topic hold %s", shown)
	}
	_, err = s.Disconnect(t.Context(), account, "cloudbeds")
	s.must(err)
	s.expectRefusal(s.authenticate(account, "cloudbeds", made), inputerror.Unauthenticated, "has not connected")
}

func TestCredentialsAreNotUsedOnceTheirSourceHasAnotherVendor(t *testing.T) {
	s := newSite(t)
	s.configure(`[{name: pms, preset: hostaway}]`)
	s.connect("pms")
	s.expect("pms", hostaway("new", "2026-04-01 09:00:00"), Tally{Recorded: 1})
	s.configure(`[{name: pms, preset: mews}]`)
	s.expectRefusal(s.authenticate(account, "pms", sharedSecret), inputerror.Unauthenticated, "has not connected")

	s.configure(`[]`)
	before := len(s.List(account))
	if _, err := s.Disconnect(t.Context(), account, "pms"); err != nil || before != 5 || len(s.List(account)) != 4 {
		t.Errorf("of %d sources, %v are left: %v", before, s.List(account), err)
	}
}
