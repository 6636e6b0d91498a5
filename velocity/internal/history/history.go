// Package history is what is stored of one reservation: a list of entries, each
// an event's fact with its decision, or a re-screen. It encodes that list, and
// folds its facts into a [Snapshot]. It does not talk to Redis.
package history

import (
	"fmt"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"latchkey/event"
	"latchkey/velocity/internal/smallset"
)

// group is one element of the list in Redis: the entries that were appended together.
//
// Appending is a compare-and-set. Each group says how many valid groups it
// follows. Of the groups that say the same number, the first in the list is
// valid, and the rest lost the race and are ignored. That needs no script, and
// survives a client that sends a command twice.
type group struct {
	Follows  int     `cbor:"1,keyasint,omitempty"`
	Restored bool    `cbor:"2,keyasint,omitempty"` // written by a rebuild, and always valid
	Entries  []Entry `cbor:"3,keyasint"`
}

// Entry is one of three things: an event with its decision; a re-screen, with
// a decision if the answer changed; or only the event or only the decision, as
// a rebuild restores them one at a time.
type Entry struct {
	Fact *Fact `cbor:"1,keyasint,omitempty"`
	// Origins are the Kafka records that caused the entry. The instance that
	// commits the first one's offset publishes the entry's decision.
	Origins []Origin `cbor:"2,keyasint,omitempty"`
	// Affects lists the reservations that the event re-screens.
	Affects  []string        `cbor:"3,keyasint,omitempty"`
	Revision int64           `cbor:"4,keyasint,omitempty"`
	Decision cbor.RawMessage `cbor:"5,keyasint,omitempty"`
	// Decides is the event that a restored decision was for.
	Decides Identity `cbor:"6,keyasint,omitempty"`
	// Posting is the reservation's new member in the indexes, if the entry changed it.
	Posting cbor.RawMessage `cbor:"7,keyasint,omitempty"`

	decoded *event.Decision // Decision, once it has been decoded or if it was just made
	hits    []Hit           // the list entries that Fact matches; nil until it has been looked up
}

// Origin is a Kafka record's stream, partition and offset.
type Origin [3]int64

// History is one reservation's list as it was read, followed by the entries that are yet to be saved.
type History struct {
	Snapshot
	Ref     event.Ref
	Entries []Entry
	// Postings are those of the entries, oldest first.
	Postings []string
	// Length is that of the list as it was read, with the groups that lost their race.
	Length int64

	codec      *Codec
	groups     int // the valid ones
	saved      int // Entries[saved:] are not in Redis yet
	current    int // the entry with the highest revision, or -1
	identities smallset.Set[Identity]
}

// New returns an empty history.
func New(ref event.Ref, codec *Codec) History {
	return History{Snapshot: NewSnapshot(ref.Reservation), Ref: ref, codec: codec, current: -1}
}

// Load takes in the list as Redis returned it.
func (h *History) Load(list []string) error {
	for _, raw := range list {
		g, err := decodeGroup(raw)
		if err != nil {
			return err
		}
		h.Length++
		if g.Restored || g.Follows == h.groups {
			h.groups++
			for _, e := range g.Entries {
				h.Add(e)
			}
		}
	}
	h.saved = len(h.Entries)
	return nil
}

func decodeGroup(raw string) (g group, err error) {
	if err := Storage.Unmarshal([]byte(raw), &g); err != nil {
		return g, fmt.Errorf("%w: a reservation's history is damaged: %w", ErrLost, err)
	}
	return g, nil
}

// HasUnsaved reports whether entries have been added since Load.
func (h *History) HasUnsaved() bool { return h.saved < len(h.Entries) }

// Unsaved encodes the entries added since Load, as the element to append to the list.
// The append has won its race if the list's length is then Length+1.
func (h *History) Unsaved(restored bool) ([]byte, error) {
	raw, err := Storage.Marshal(group{Follows: h.groups, Restored: restored, Entries: h.Entries[h.saved:]})
	if err != nil {
		return nil, fmt.Errorf("encoding a reservation's history: %w", err)
	}
	return raw, nil
}

// Add appends an entry, and returns its index.
func (h *History) Add(e Entry) int {
	h.Entries = append(h.Entries, e)
	if e.Fact != nil {
		h.identities.Add(e.Fact.Identity)
		h.Fold(e.Fact)
	}
	if e.Posting != nil {
		h.Postings = append(h.Postings, string(e.Posting))
	}
	if e.Revision > h.revision() {
		h.current = len(h.Entries) - 1
	}
	return len(h.Entries) - 1
}

// Post gives the last entry, which must be unsaved, the reservation's new posting.
func (h *History) Post(posting string) {
	h.Entries[len(h.Entries)-1].Posting = cbor.RawMessage(posting)
	h.Postings = append(h.Postings, posting)
}

// Posting returns the reservation's member in the indexes, or "" if it has none or is erased.
func (h *History) Posting() string {
	if len(h.Postings) == 0 || h.Erased {
		return ""
	}
	return h.Postings[len(h.Postings)-1]
}

func (h *History) revision() int64 {
	if h.current < 0 {
		return 0
	}
	return h.Entries[h.current].Revision
}

// Has reports whether the history holds an event.
func (h *History) Has(id Identity) bool { return h.identities.Has(id) }

// Find returns the index of an event's entry, or -1.
func (h *History) Find(id Identity) int {
	if !h.Has(id) {
		return -1
	}
	return slices.IndexFunc(h.Entries, func(e Entry) bool { return e.Fact != nil && e.Fact.Identity == id })
}

// ShownFacts returns, in order of time, all but the superseded reservation events
// and the payment events that have been amended.
func (h *History) ShownFacts() (facts []*Fact) {
	for _, e := range h.Entries {
		if e.Fact != nil && (e.Fact.Booking == nil && e.Fact.Cancel == nil || e.Fact == h.LatestBooking) && !h.seen.payments.isReplaced(e.Fact) {
			facts = append(facts, e.Fact)
		}
	}
	slices.SortFunc(facts, CompareFacts)
	return facts
}

// Hits returns the list entries that match any of the history's first so many
// events. Each event is matched once, however often the reservation is decided in a batch.
func (h *History) Hits(events int, match func(event.Event) []Hit) (hits []Hit, err error) {
	var seen smallset.Set[Hit]
	for i := 0; events > 0; i++ {
		e := &h.Entries[i]
		if e.Fact == nil {
			continue
		}
		events--
		if e.hits == nil {
			if err := h.Open(e.Fact); err != nil {
				return nil, err
			}
			e.hits = append([]Hit{}, match(e.Fact.Opened)...)
		}
		for _, hit := range e.hits {
			if seen.Add(hit) {
				hits = append(hits, hit)
			}
		}
	}
	return hits, nil
}
