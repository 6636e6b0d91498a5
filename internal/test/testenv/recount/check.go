package recount

import (
	"maps"
	"testing"

	"latchkey/event"
)

// Check holds published decisions to the promises of the stream: each event has
// exactly one of its own, no id or revision appears twice, and the latest
// decision of each reservation that is not crowded equals the recount.
func Check(t testing.TB, events []event.Event, decisions []*event.Decision) {
	t.Helper()
	type own struct {
		ref     event.Ref
		cause   event.Cause
		eventID string
	}
	missing := map[own]int{}
	for _, e := range Distinct(events) {
		switch e := e.(type) {
		case *event.Reservation:
			missing[own{e.Subject(), event.CauseReservation, e.EventID}]++
		case *event.Payment:
			missing[own{e.Subject(), event.CausePayment, e.EventID}]++
		case *event.GuestStep:
			missing[own{e.Subject(), event.CauseGuest, e.EventID}]++
		}
	}

	type revision struct {
		ref event.Ref
		n   int64
	}
	ids, revisions := map[string]bool{}, map[revision]bool{}
	for _, d := range decisions {
		if ids[d.DecisionID] || revisions[revision{d.Subject(), d.Revision}] {
			t.Fatalf("revision %d of %v was published twice", d.Revision, d.Subject())
		}
		ids[d.DecisionID], revisions[revision{d.Subject(), d.Revision}] = true, true
		if d.Cause != event.CauseRescreen {
			missing[own{d.Subject(), d.Cause, d.EventID}]--
		}
	}
	for e, n := range missing {
		if n != 0 {
			t.Fatalf("the event %v has %d decisions too few", e, n)
		}
	}

	latest := Latest(decisions)
	for ref, want := range Recount(events) {
		if got := latest[ref]; !want.Crowded && !maps.Equal(got.Features, want.Features) {
			t.Fatalf("%v, revision %d:\n got %v\nwant %v", ref, got.Revision, got.Features, want.Features)
		}
	}
}

// Latest returns each reservation's decision with the highest revision.
func Latest(decisions []*event.Decision) map[event.Ref]*event.Decision {
	latest := map[event.Ref]*event.Decision{}
	for _, d := range decisions {
		if last := latest[d.Subject()]; last == nil || d.Revision > last.Revision {
			latest[d.Subject()] = d
		}
	}
	return latest
}
