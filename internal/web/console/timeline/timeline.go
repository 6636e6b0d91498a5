// Package timeline tells a reservation's story: each event with the revision
// that it brought about, and what changed.
package timeline

import (
	"slices"
	"time"

	"latchkey/event"
)

// Entry is an event, a revision, or both.
type Entry struct {
	// Event is nil for a re-screen.
	Event event.Event
	// Decision is nil for an event that waits for one.
	Decision *event.Decision
	// Previous is the revision before Decision, if there is one.
	Previous *event.Decision
	// Replaces is the reservation event before this one in time, if both are such.
	Replaces *event.Reservation
	// Late marks a reservation event that came after one that supersedes it.
	Late bool
}

// Time returns the time of the event, which for a re-screen is another reservation's.
func (e Entry) Time() time.Time {
	if e.Event != nil {
		return e.Event.Time()
	}
	return e.Decision.EventTime
}

// key is all that a decision says of its event.
type key struct {
	cause event.Cause
	id    string
	at    int64
}

func keyOf(e event.Event) key {
	k := key{at: e.Time().UnixMicro()}
	switch e := e.(type) {
	case *event.Reservation:
		k.cause, k.id = event.CauseReservation, e.EventID
	case *event.Payment:
		k.cause, k.id = event.CausePayment, e.EventID
	case *event.ReviewEvent:
		k.cause, k.id = event.CauseReview, e.EventID
	case *event.GuestStep:
		k.cause, k.id = event.CauseGuest, e.EventID
	}
	return k
}

// Of pairs events with decisions, both oldest first. It returns the newest
// first, in the order of the revisions, so that each change starts where the
// one below it ended. Nothing is compared until an entry is asked.
func Of(events []event.Event, decisions []*event.Decision) []Entry {
	entries, unpaired := make([]Entry, len(events)), make(map[key][]int, len(events))
	var last *event.Reservation
	for i, e := range events {
		entries[i].Event = e
		if r, ok := e.(*event.Reservation); ok {
			entries[i].Replaces = last
			if !r.OnlyCancels() {
				last = r
			} else if last != nil {
				last = new(*last)
				last.Status = r.Status
			}
		}
		unpaired[keyOf(e)] = append(unpaired[keyOf(e)], i)
	}

	story := make([]Entry, 0, max(len(events), len(decisions)))
	var previous *event.Decision
	latest := -1 // of the reservation events that have been told
	for _, d := range decisions {
		var entry Entry
		if k := (key{d.Cause, d.EventID, d.EventTime.UnixMicro()}); len(unpaired[k]) > 0 {
			i := unpaired[k][0]
			entry, entries[i], unpaired[k] = entries[i], Entry{}, unpaired[k][1:]
			if d.Cause == event.CauseReservation {
				entry.Late, latest = i < latest, max(i, latest)
			}
		}
		entry.Decision, entry.Previous, previous = d, previous, d
		story = append(story, entry)
	}
	story = append(story, slices.DeleteFunc(entries, func(e Entry) bool { return e.Event == nil })...)
	slices.Reverse(story)
	return story
}
