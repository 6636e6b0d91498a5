package upload

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

func TestOnlyANewExportChangesABooking(t *testing.T) {
	// An export is the booking's versions, a letter each, and then whatever tells it from another.
	for _, story := range []struct{ exports, sent string }{
		{"A:1 A:1", "A -"},
		{"A:1 A:2", "A -"},
		{"A:1 B:2 A:1 B:2", "A B - -"},
		{"A:1 B:2 A:3 B:2 A:3", "A B A - -"},
		{"AAB:1 AAB:1", "AB -"},
		{"ABA:1 ABA:1", "ABA -"},
		{"A:1 AB:2 AB:3", "A B -"},
	} {
		for _, created := range []time.Time{{}, time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)} {
			now := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
			var stored []event.Event
			var lastID string
			var got []string
			for export := range strings.FieldsSeq(story.exports) {
				versions, _, _ := strings.Cut(export, ":")
				k := &known{rows: len(versions)}
				s := sieve{digest: fmt.Sprintf("%.6x", sha256.Sum256([]byte(export))), known: map[string]*known{"R": k}, passed: map[velocity.Identity]bool{}}
				s.isNewFile = !s.learn(k, stored, lastID)
				var sent string
				var previous time.Time
				for _, version := range versions {
					r := &event.Reservation{ID: "R", ListingID: string(version), CreatedAt: created}
					if s.judge(r) != isNew {
						continue
					}
					stamp := s.stamp(r, now)
					if !stamp.After(previous) || created.IsZero() && len(stored) > 0 && !stamp.After(stored[len(stored)-1].Time()) {
						t.Errorf("%s: %c would not replace the version before it", story.exports, version)
					}
					// The store keeps an event with its time as updated_at.
					if r.UpdatedAt, r.CreatedAt = created, (time.Time{}); created.IsZero() {
						r.UpdatedAt = stamp
					}
					stored, lastID, previous, sent = append(stored, r), r.EventID, stamp, sent+r.ListingID
				}
				if sent == "" {
					sent = "-"
				}
				got = append(got, sent)
			}
			if strings.Join(got, " ") != story.sent {
				t.Errorf("%s, booked at %v: sent %v, want %s", story.exports, created, got, story.sent)
			}
		}
	}
}

func TestABookingThatCameAnotherWayIsARepeat(t *testing.T) {
	at := time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)
	k := &known{rows: 2}
	s := sieve{isNewFile: true, known: map[string]*known{"R": k}, passed: map[velocity.Identity]bool{}}
	s.learn(k, []event.Event{&event.Reservation{ID: "R", EventID: "from-kafka", ListingID: "loft", UpdatedAt: at}}, "from-kafka")
	if s.judge(&event.Reservation{ID: "R", ListingID: "loft", CreatedAt: at}) != isRepeat {
		t.Error("the same booking is sent again")
	}
	if s.judge(&event.Reservation{ID: "R", ListingID: "barn", CreatedAt: at}) != isNew {
		t.Error("a changed booking is not sent")
	}
}
