package simulate

import (
	"iter"
	"maps"
	"slices"
	"time"

	"latchkey/event"
)

// Recent returns the traffic of a run that has lasted until now, without what
// has yet to happen. So it may have a few reservations fewer than were asked for.
func Recent(seed uint64, reservations int, now time.Time) Traffic {
	t := Generate(Options{Seed: seed, Reservations: reservations, Start: now.UTC().Add(-spanOf(reservations)).Truncate(day)})
	t.Events = slices.DeleteFunc(t.Events, func(e event.Event) bool { return e.Time().After(now) })
	begun := map[string]bool{}
	for _, e := range t.Events {
		begun[e.Subject().Reservation] = true
	}
	maps.DeleteFunc(t.Stories, func(id string, _ Story) bool { return !begun[id] })
	return t
}

// A live feed is made in rounds. It leaves out most honest guests, so that
// whoever watches it soon has something to review.
const (
	liveRound  = 300
	honestKept = 4 // one in so many
)

// Live yields without end the events of one new reservation after another, each
// dated at the moment that it is asked for. They follow a run of so many
// reservations, and share no id, address or phone with it.
func Live(seed uint64, after int, now func() time.Time) iter.Seq[[]event.Event] {
	return func(yield func([]event.Event) bool) {
		for {
			seed++
			t := Generate(Options{Seed: seed, Reservations: liveRound, Start: now().UTC().Truncate(day), after: after})
			after += liveRound
			for i, events := range firstDays(t.Events) {
				if (t.Stories[events[0].Subject().Reservation].Fraud() || i%honestKept == 0) && !yield(redate(events, now().UTC())) {
					return
				}
			}
		}
	}
}

// firstDays returns each reservation's events within a day of its first, in the order of those.
func firstDays(events []event.Event) (stories [][]event.Event) {
	places := map[event.Ref]int{}
	for _, e := range events {
		if at, ok := places[e.Subject()]; !ok {
			places[e.Subject()], stories = len(stories), append(stories, []event.Event{e})
		} else if e.Time().Sub(stories[at][0].Time()) < day {
			stories[at] = append(stories[at], e)
		}
	}
	return stories
}

// redate keeps the events' order, and the days from booking to check-in.
func redate(events []event.Event, now time.Time) []event.Event {
	now = now.Truncate(time.Millisecond)
	for i, e := range events {
		switch at := now.Add(time.Duration(i) * time.Millisecond); e := e.(type) {
		case *event.Payment:
			e.Timestamp = at
		case *event.Reservation:
			zone := event.Zone(e.ListingTimezoneName)
			dayOf := func(t time.Time) time.Time { return event.Date(t.In(zone).Format(time.DateOnly)).Day() }
			shift := dayOf(now).Sub(dayOf(e.CreatedAt))
			for _, date := range []*event.Date{&e.CheckInDate, &e.CheckOutDate} {
				*date = event.Date(date.Day().Add(shift).Format(time.DateOnly))
			}
			e.CreatedAt, e.UpdatedAt = now, at
		}
	}
	return events
}
