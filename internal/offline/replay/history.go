package replay

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"sync"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/velocity"
)

const pageSize = 1 << 20

// History is a finished list of events, kept packed. The zero value is empty.
// Once nothing more is added, it is safe for concurrent use.
type History struct {
	// Now is when the rows of files are taken to arrive, one after another. If
	// it is zero, the first Add sets it.
	Now time.Time

	pages   []*strings.Builder
	scratch packer

	mu      sync.Mutex
	entries []entry
	sorted  int // how many entries there were when they were last sorted
}

// entry is an event's time, and where it is packed, after its head.
type entry struct {
	micros   int64
	page, at uint32
}

// head is what settles the order of events of one time.
type head struct {
	reservation string
	received    time.Time
	index       int64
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
	p := &h.scratch
	*p = (*p)[:0]
	p.text(e.Subject().Reservation)
	p.time(received)
	p.integer(int64(h.Len()))
	p.event(e)

	if n := len(h.pages); n == 0 || h.pages[n-1].Len()+len(*p) > pageSize {
		h.pages = append(h.pages, new(strings.Builder))
		h.pages[n].Grow(pageSize)
	}
	page, arrival := h.pages[len(h.pages)-1], velocity.Arrival{Event: e, Received: received}
	h.entries = append(h.entries, entry{arrival.Time().UnixMicro(), uint32(len(h.pages) - 1), uint32(page.Len())})
	page.Write(*p)
}

// Len returns how many events have been added.
func (h *History) Len() int { return len(h.entries) }

func (h *History) open(e entry) (head, unpacker) {
	u := unpacker(h.pages[e.page].String()[e.at:])
	start := head{u.text(), u.time(), u.integer()}
	return start, u
}

// sort gives the order of [screening.Arrival.Compare], and else that of adding.
func (h *History) sort() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.sorted == len(h.entries) {
		return
	}
	slices.SortFunc(h.entries, func(a, b entry) int {
		if a.micros != b.micros {
			return cmp.Compare(a.micros, b.micros)
		}
		x, _ := h.open(a)
		y, _ := h.open(b)
		return cmp.Or(strings.Compare(x.reservation, y.reservation), x.received.Compare(y.received), cmp.Compare(x.index, y.index))
	})
	h.sorted = len(h.entries)
}

// AsGiven is [History.Events], less the event ids that were not given.
func (h *History) AsGiven() iter.Seq[velocity.Arrival] {
	return func(yield func(velocity.Arrival) bool) {
		h.sort()
		for _, e := range h.entries {
			start, rest := h.open(e)
			if !yield(velocity.Arrival{Event: rest.event(), Origin: velocity.Origin{Offset: start.index}, Received: start.received}) {
				return
			}
		}
	}
}

// Events yields all the events, repeats too, in event-time order and as they
// are screened. Each one's offset is the number of those added before it. The
// events are copies, and the receiver's to keep.
//
// A reservation event without an event_id gets the hash of its content. Without
// updated_at, a reservation that changes and changes back has the same content
// twice, and only its place tells that from a repeat.
func (h *History) Events() iter.Seq[velocity.Arrival] {
	return func(yield func(velocity.Arrival) bool) {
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
