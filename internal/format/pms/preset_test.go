package pms_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/mapping"
	"latchkey/internal/format/pms"
)

// mapped returns the reservation that a vendor's preset makes of a document, or
// nil if it skips it. The document must be recognised as a file's would be.
func mapped(t *testing.T, vendor pms.Vendor, document string) *event.Reservation {
	t.Helper()
	reader := mapping.Choice{}.NewReader(mapping.Options{Warn: func(text string) { t.Errorf("%s warns: %s", vendor, text) }})
	reader.OnPlan = func(plan *mapping.Plan) {
		if name := plan.Source().Name; name != string(vendor) {
			t.Errorf("%s is taken for %q", vendor, name)
		}
	}
	events, err := reader.JSON([]byte(document))
	if err != nil {
		t.Fatalf("%s: %v\n%s", vendor, err, document)
	} else if len(events) == 0 {
		return nil
	}
	return events[0].(*event.Reservation)
}

func describe(r *event.Reservation) string {
	return fmt.Sprintf("%s %s %s %s %s %.10s..%.10s %d guests %v %s %s %s %v", r.ID, r.ConfirmationCode, r.Status, r.Source,
		strings.TrimSpace(r.ListingID+" "+r.ListingTimezoneName), r.CheckInDate, r.CheckOutDate, r.NumberOfGuests, r.TotalPrice, r.Currency,
		r.CreatedAt.UTC().Format(time.RFC3339Nano), r.UpdatedAt.UTC().Format(time.RFC3339Nano), r.Guest)
}

// reservations has a bare one of each vendor, whose status is to be filled in.
var reservations = map[pms.Vendor]string{
	pms.Hostaway: `{"id": 501, "listingMapId": 88, "channelName": "bookingcom", "source": null, "channelReservationId": "4410098812", "confirmationCode": null,
		"status": "STATUS", "arrivalDate": "2026-05-02", "departureDate": "2026-05-06", "nights": 4, "numberOfGuests": null, "adults": 2, "children": 1,
		"totalPrice": 730.125, "currency": "KWD", "reservationDate": "2026-04-01 23:10:00", "updatedOn": "2026-04-02 07:00:00", "isDatesUnspecified": 0,
		"guestName": "Lio Marsh", "guestFirstName": "Lio", "guestLastName": "Marsh", "guestEmail": "lio@example.com", "phone": "+14155550188",
		"guestCity": null, "guestCountry": "US", "doorCode": "7781"}`,
	pms.Guesty: `{"_id": "a1", "accountId": "guestys-own", "status": "STATUS", "source": "airbnb2", "listingId": "l1", "listing": {"timezone": "Europe/Oslo"},
		"checkIn": "2026-05-01T22:30:00.000Z", "checkInDateLocalized": "2026-05-02", "checkOutDateLocalized": "2026-05-06", "guestsCount": 3,
		"money": {"hostPayout": 730.5, "currency": "NOK"}, "createdAt": "2026-04-01T23:10:00.000Z", "lastUpdatedAt": "2026-04-02T07:00:00.000Z",
		"guest": {"_id": "g1", "fullName": "Lio Marsh", "emails": ["lio@example.com"], "phone": "14155550188", "hometown": "Tulsa"}}`,
	pms.Mews: `{"Id": "r1", "Number": "52", "State": "STATUS", "Origin": "ChannelManager", "ChannelManager": "SiteMinder", "AssignedSpaceId": null,
		"RequestedCategoryId": "c1", "StartUtc": "2026-05-02T13:00:00Z", "EndUtc": "2026-05-06T09:00:00Z", "AdultCount": 2, "ChildCount": 1,
		"CreatedUtc": "2026-04-01T23:10:00Z", "UpdatedUtc": "2026-04-02T07:00:00Z"}`,
	pms.Cloudbeds: `{"propertyID": "27", "reservationID": "31", "status": "STATUS", "guestName": "Lio Marsh", "guestEmail": "lio@example.com", "source": "Expedia",
		"startDate": "2026-05-02", "endDate": "2026-05-06", "total": 730.5, "dateCreated": "2026-04-01 23:10:00", "dateModified": "2026-04-02 07:00:00",
		"assigned": [], "unassigned": [{"roomTypeID": "55", "adults": "2", "children": "1"}]}`,
}

func TestPresetReadsAReservationInEachOfItsVendorsEnvelopes(t *testing.T) {
	const times = " 2026-04-01T23:10:00Z 2026-04-02T07:00:00Z "
	for vendor, c := range map[pms.Vendor]struct {
		envelopes []string
		want      string
	}{
		pms.Hostaway: {
			[]string{`{"object": "reservation", "accountId": 7, "data": %s}`, `{"payload": {"data": %s}}`, `{"status": "success", "result": %s}`},
			"501 4410098812 CONFIRMED booking.com 88 2026-05-02..2026-05-06 3 guests 730.125 KWD" + times + "{Lio Marsh Lio Marsh +14155550188 lio@example.com US}",
		},
		pms.Guesty: {
			[]string{`{"event": "reservation.updated", "reservationBefore": {"_id": "a1", "status": "inquiry"}, "reservation": %s}`},
			"a1 a1 CONFIRMED airbnb l1 Europe/Oslo 2026-05-02..2026-05-06 3 guests 730.5 NOK" + times + "{  Lio Marsh +14155550188 lio@example.com Tulsa}",
		},
		pms.Mews: {[]string{`{"Reservations": [%s], "Cursor": "r1"}`}, "r1 52 CONFIRMED SiteMinder c1 2026-05-02..2026-05-06 3 guests 0 " + times + "{     }"},
		pms.Cloudbeds: {
			[]string{`{"success": true, "data": %s}`},
			"31 31 CONFIRMED expedia 55 2026-05-02..2026-05-06 3 guests 730.5 " + times + "{  Lio Marsh  lio@example.com }",
		},
	} {
		for _, envelope := range append(c.envelopes, "%s") {
			r := mapped(t, vendor, fmt.Sprintf(envelope, strings.Replace(reservations[vendor], "STATUS", "confirmed", 1)))
			if got := describe(r); got != c.want || r.AccountID != event.DefaultAccount || r.Attributes != nil {
				t.Errorf("%s in %s:\n got %s, of %s, with %v\nwant %s", vendor, envelope, got, r.AccountID, r.Attributes, c.want)
			}
		}
	}
}

func TestPresetKnowsEveryStatusOfItsVendor(t *testing.T) {
	for vendor, statuses := range map[pms.Vendor]map[string]string{
		pms.Hostaway: {
			"CONFIRMED": "new modified confirmed awaitingPayment awaitingGuestVerification",
			"INQUIRY":   "pending unconfirmed unknown inquiry inquiryPreapproved inquiryDenied inquiryTimedout inquiryNotPossible",
			"CANCELED":  "cancelled declined expired",
			"skipped":   "ownerStay",
		},
		pms.Guesty: {
			"CONFIRMED": "confirmed awaiting_payment alteration checked_in checked_out completed",
			"INQUIRY":   "inquiry reserved closed declined expired",
			"CANCELED":  "canceled cancelled",
		},
		pms.Mews:      {"CONFIRMED": "Confirmed Started Processed", "INQUIRY": "Inquired Enquired Requested Optional", "CANCELED": "Canceled"},
		pms.Cloudbeds: {"CONFIRMED": "confirmed not_confirmed checked_in checked_out", "CANCELED": "canceled no_show"},
	} {
		for want, words := range statuses {
			for word := range strings.FieldsSeq(words) {
				got := "skipped"
				if r := mapped(t, vendor, strings.Replace(reservations[vendor], "STATUS", word, 1)); r != nil {
					got = r.Status
				}
				if got != want {
					t.Errorf("%s's %s is %s, want %s", vendor, word, got, want)
				}
			}
		}
	}
}

func TestGuestysLeanEventIsMappedWithAWarningIfNothingCanBeFetched(t *testing.T) {
	hook, err := pms.Guesty.Read([]byte(`{"event": "reservation.updated.v2", "meta": {"publishedAt": "2026-04-02T07:00:00.000Z"}, "data": {
		"reservationId": "a1", "confirmationCode": "GY-1", "status": "canceled", "source": "manual", "unitId": "u1", "guestsCount": 2,
		"checkInDateLocalized": "2026-05-02", "checkOutDateLocalized": "2026-05-06", "createdAt": "2026-04-01T23:10:00.000Z"}}`), pms.Credentials{})
	if err != nil || !strings.Contains(hook.Warning, "client_id") {
		t.Fatalf("got %+v, %v", hook, err)
	}
	const want = "a1 GY-1 CANCELED manual u1 2026-05-02..2026-05-06 2 guests 0  2026-04-01T23:10:00Z 2026-04-02T07:00:00Z {     }"
	if r := mapped(t, pms.Guesty, string(hook.Documents[0])); describe(r) != want || !r.Missing.Has("total_price") {
		t.Errorf("got %s, without %v", describe(r), r.Missing)
	}
}

func TestSavedMewsReplyGivesItsOneReservationWithItsOwnerAndIsRefusedIfItHasSeveral(t *testing.T) {
	one := strings.Replace(reservations[pms.Mews], `"STATUS"`, `"Confirmed", "CustomerId": "owner"`, 1)
	for customer, want := range map[string]string{"owner": "lio@example.com", "companion": ""} {
		reply := `{"Customers": [{"Id": "` + customer + `", "LastName": "Marsh", "Email": "lio@example.com"}], "Reservations": [` + one + `]}`
		if r := mapped(t, pms.Mews, reply); r.Guest.Email != want || (r.Guest == event.Guest{}) != (want == "") {
			t.Errorf("the %s gives the guest %+v", customer, r.Guest)
		}
	}
	_, err := mapping.Choice{}.NewReader(mapping.Options{}).JSON([]byte(`{"Reservations": [` + one + `,` + one + `]}`))
	expectError(t, "two reservations", err, "several reservations")
}

func TestRecordWithCommonNamesIsNotTakenForAVendors(t *testing.T) {
	events, err := mapping.Choice{}.NewReader(mapping.Options{}).JSON([]byte(`{"id": 1, "reservation_id": "R1", "property_id": 2, "number": 3,
		"status": "confirmed", "state": "CA", "guest_name": "Lio Marsh", "start_date": "2026-05-02", "end_date": "2026-05-06", "arrival_date": "2026-05-02"}`))
	if err == nil {
		t.Errorf("got %+v", events)
	}
}

func TestSavedCloudbedsReplyOfSeveralRoomsHasNoNumberOfGuests(t *testing.T) {
	twoRooms := strings.NewReplacer("STATUS", "confirmed", `"assigned": []`, `"assigned": [{"roomID": "55-1", "adults": "4"}]`)
	if r := mapped(t, pms.Cloudbeds, twoRooms.Replace(reservations[pms.Cloudbeds])); !r.Missing.Has("number_of_guests") {
		t.Errorf("got %d guests", r.NumberOfGuests)
	}
}
