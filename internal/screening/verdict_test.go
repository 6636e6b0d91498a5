package screening_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/test/testenv/recount"
)

func verdict(reservation string, outcome event.Outcome, seen int64, on int) *event.ReviewEvent {
	return &event.ReviewEvent{ReservationID: reservation, EventID: fmt.Sprint("v", on), Verdict: outcome, Revision: seen, Timestamp: day(on)}
}

// standing sends events one by one, and returns A's outcome after them.
func (h *harness) standing(events ...event.Event) string {
	h.t.Helper()
	for _, e := range events {
		h.send(e)
	}
	d := h.file().Current()
	return fmt.Sprint(d.Cause, " ", d.Outcome, " by:", d.Supervised, " reopened:", d.Reopened)
}

func TestVerdictStandsUntilAnotherOrNewEvidence(t *testing.T) {
	flagged := slices.Concat([]event.Event{booking("A", ada, 10)}, declines(3))
	note := &event.ReviewEvent{ReservationID: "A", EventID: "note", Note: "Called.", Timestamp: day(20)}
	for name, tc := range map[string]struct {
		before, after []event.Event
		want          string
	}{
		"a decline outlasts a re-screen": {
			flagged[:1], []event.Event{verdict("A", event.Decline, 1, 11), booking("B", ada, 9)}, "rescreen decline by:decline reopened:false",
		},
		"a note leaves the verdict": {
			flagged[:1], []event.Event{verdict("A", event.Decline, 1, 11), note}, "review decline by:decline reopened:false",
		},
		"a note alone changes nothing": {flagged, []event.Event{note}, "review flag by: reopened:false"},
		"the later verdict wins in any order": {
			flagged, []event.Event{verdict("A", event.Approve, 4, 12), verdict("A", event.Decline, 4, 11)}, "review approve by:approve reopened:false",
		},
		"a payment that succeeds reopens nothing": {
			flagged, []event.Event{verdict("A", event.Approve, 4, 11), payment("A", "ok", "charge", "success", "card-1", 12)}, "payment approve by:approve reopened:false",
		},
		"another decline reopens": {
			flagged, []event.Event{verdict("A", event.Approve, 4, 11), declines(4)[3]}, "payment approve by:approve reopened:true",
		},
		"evidence below flag reopens nothing": {
			flagged[:1], []event.Event{verdict("A", event.Approve, 1, 11), flagged[1]}, "payment approve by:approve reopened:false",
		},
		"evidence that the person did not see reopens at once": {
			flagged, []event.Event{verdict("A", event.Approve, 1, 11)}, "review approve by:approve reopened:true",
		},
		"a linked chargeback reopens by a re-screen": {
			flagged,
			[]event.Event{booking("B", ada, 30), verdict("A", event.Approve, 4, 11), payment("B", "cb", "chargeback", "success", "", 12)},
			"rescreen approve by:approve reopened:true",
		},
		"approving again closes it": {
			flagged, []event.Event{verdict("A", event.Approve, 1, 11), verdict("A", event.Approve, 5, 12)}, "review approve by:approve reopened:false",
		},
	} {
		if got := start(t).standing(slices.Concat(tc.before, tc.after)...); got != tc.want {
			t.Errorf("%s: got %s, want %s", name, got, tc.want)
		}
	}
}

func TestVerdictChangesNoFeatureAndKeepsTheModelsReasons(t *testing.T) {
	h := start(t)
	events := slices.Concat([]event.Event{booking("A", ada, 10)}, declines(3))
	flagged := h.send(events...)[3]
	d := h.send(verdict("A", event.Decline, 4, 11))[0]
	if want := recount.Recount(events)[d.Subject()].Features; fmt.Sprint(d.Features) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", d.Features, want)
	}
	if d.Reasons[0].Source != "review" || !slices.Equal(d.Reasons[1:], flagged.Reasons) || d.Automatic() != event.Flag {
		t.Errorf("the reasons are %v", d.Reasons)
	}
}

func TestStoredListingGivesTheZoneAndTheCheckInTime(t *testing.T) {
	// Booked at noon UTC on 1 March, which is 21:00 in Tokyo and 07:00 in New York.
	for _, tc := range []struct {
		ownZone, checkIn string
		listingHour      time.Duration
		want             string
	}{
		{"", "2026-03-01", 22, "hour 21, immediate"},
		{"", "2026-03-02", 15, "hour 21"},
		{"", "2026-03-01T22:00:00", 3, "hour 21, immediate"}, // the listing's clock, not UTC's
		{"", "2026-03-01T22:00:00Z", 22, "hour 21"},
		{"America/New_York", "2026-03-01", 15, "hour 7"},
		{"America/New_York", "2026-03-01", 8, "hour 7, immediate"},
	} {
		h := start(t)
		h.listings = map[string]screening.Listing{"loft": {Zone: "Asia/Tokyo", CheckIn: new(tc.listingHour * time.Hour)}}
		d := h.send(booking("A", ada, 0, func(r *event.Reservation) { r.ListingTimezoneName, r.CheckInDate = tc.ownZone, event.Date(tc.checkIn) }))[0]
		got := fmt.Sprint("hour ", d.Features["booking_hour"])
		if slices.Contains(d.Models["booking"].Flags, "immediate_checkin") {
			got += ", immediate"
		}
		if got != tc.want {
			t.Errorf("%+v: got %s", tc, got)
		}
	}
}
