package replay

import (
	"iter"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/codec"
	"latchkey/internal/screening"
)

// History is a finished list of events. The zero value is empty.
type History struct {
	// Now is when the rows of files are taken to arrive, one after another. If
	// it is zero, the first Add sets it.
	Now time.Time

	arrivals []screening.Arrival
}

// Add takes a normalized event. received is its record's timestamp, or zero
// for a file's row: those that state no time are then in the order given.
func (h *History) Add(e event.Event, received time.Time) {
	if h.Now.IsZero() {
		h.Now = time.Now()
	}
	if received.IsZero() {
		received = h.Now.Add(time.Duration(h.Len()) * time.Microsecond)
	}
	h.arrivals = append(h.arrivals, screening.Arrival{Event: e, Origin: screening.Origin{Offset: int64(h.Len())}, Received: received})
}

// Len returns how many events have been added.
func (h *History) Len() int { return len(h.arrivals) }

// AsGiven is [History.Events], less the event ids that were not given.
func (h *History) AsGiven() iter.Seq[screening.Arrival] {
	slices.SortFunc(h.arrivals, func(a, b screening.Arrival) int { return a.Compare(&b) })
	return slices.Values(h.arrivals)
}

// Events yields all the events, repeats too, in event-time order and as they
// are screened. Each one's offset is the number of those added before it.
//
// A reservation event without an event_id gets the hash of its content. Without
// updated_at, a reservation that changes and changes back has the same content
// twice, and only its place tells that from a repeat.
func (h *History) Events() iter.Seq[screening.Arrival] {
	return func(yield func(screening.Arrival) bool) {
		type version struct{ content, id string }
		latest, used, place := map[event.Ref]version{}, map[string]bool{}, int64(0)
		for a := range h.AsGiven() {
			if r, ok := a.Event.(*event.Reservation); ok && r.EventID == "" {
				content := codec.ContentID(r, time.Time{})
				switch last := latest[r.Subject()]; {
				case last.content == content:
					r.EventID = last.id
				case used[content] && r.UpdatedAt.IsZero():
					r.EventID = codec.ContentID(r, time.UnixMilli(place))
				default:
					r.EventID = content
				}
				latest[r.Subject()], used[content] = version{content, r.EventID}, true
			}
			if place++; !yield(a) {
				return
			}
		}
	}
}
