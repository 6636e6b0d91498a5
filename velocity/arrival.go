package velocity

import (
	"cmp"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
)

// Arrival is a normalized event, with its event_id, as it came from Kafka.
type Arrival struct {
	Event  event.Event
	Origin Origin
	// Received is the Kafka record's timestamp, which stands in for a time that the
	// event does not state.
	Received time.Time

	fact *history.Fact // set by Prepare
}

// Prepare does the part of recording that needs no state, such as hashing, so
// that it can be done for one batch while another is recorded. It is optional.
func (s *Store) Prepare(arrivals []Arrival) {
	for i := range arrivals {
		arrivals[i].fact = s.factOf(&arrivals[i])
	}
}

func (s *Store) factOf(a *Arrival) *history.Fact {
	if a.fact != nil {
		return a.fact
	}
	return s.codec.Fact(a.Event, a.Time(), a.Received, s.policy.Load().PhoneRegion)
}

// Time returns the event's time.
func (a *Arrival) Time() time.Time {
	if t := a.Event.Time(); !t.IsZero() {
		return t
	}
	return a.Received.UTC().Truncate(time.Microsecond)
}

// Compare gives the order in which events cause the fewest re-screens: by time,
// and then by id, as counters break ties.
func (a *Arrival) Compare(b *Arrival) int {
	if order := a.Time().Compare(b.Time()); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.Event.Subject().Reservation, b.Event.Subject().Reservation), a.Received.Compare(b.Received))
}

func (o Origin) stored() history.Origin {
	return history.Origin{int64(o.Stream), int64(o.Number), o.Offset}
}
