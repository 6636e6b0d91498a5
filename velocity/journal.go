package velocity

import (
	"context"
	"fmt"
	"net/url"
	"time"

	"github.com/fxamacker/cbor/v2"
	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// step is one element of a journal's list.
//
// Appending is the compare-and-set: of the steps that follow the same number
// of valid ones, the first in the list is valid and the rest are void. That
// needs no script, and survives a client that sends a command twice.
type step struct {
	Follows  int     `cbor:"1,keyasint,omitempty"`
	Restored bool    `cbor:"2,keyasint,omitempty"` // written by a rebuild, and always valid
	Entries  []entry `cbor:"3,keyasint"`
}

// entry is one of three things: an event with its decision; a re-screen, with
// a decision if the answer changed; or half of either, as a rebuild found it.
type entry struct {
	Fact *fact `cbor:"1,keyasint,omitempty"`
	// Origins are the records that caused the entry. The first publishes it.
	Origins []storedOrigin `cbor:"2,keyasint,omitempty"`
	// Affects lists the reservations that the event re-screens.
	Affects  []string        `cbor:"3,keyasint,omitempty"`
	Revision int64           `cbor:"4,keyasint,omitempty"`
	Decision cbor.RawMessage `cbor:"5,keyasint,omitempty"`
	// Decides is the event that a restored decision was for.
	Decides Identity `cbor:"6,keyasint,omitempty"`
	// Filed is set if the step moved the reservation on its shelves.
	Filed *filing `cbor:"7,keyasint,omitempty"`

	decision *event.Decision // Decision, if it has been decoded or was just made
	hits     []Hit           // of Fact; nil until it has been looked up
}

type storedOrigin [3]int64

func (o Origin) stored() storedOrigin {
	return storedOrigin{int64(o.Stream), int64(o.Number), o.Offset}
}

// journal is one reservation's list as it was read, and the entries to add.
type journal struct {
	history
	ref     event.Ref
	key     string
	place   int   // among the batch's journals
	length  int64 // of the list, void steps included
	steps   int
	entries []entry
	saved   int // entries[saved:] are not in Redis yet
	current int // the entry with the highest revision, or -1
	arrived time.Time
	// settled is set when Redis is known to hold all the entries.
	settled bool

	filings   []*filing
	unshelved int // how many of the last filings the shelves may not have seen

	events set[Identity]
	read   *redis.StringSliceCmd
}

// journals are the journals of one batch.
type journals struct {
	state *State
	byRef map[event.Ref]*journal
	order []*journal
}

func (s *State) newJournals() *journals { return &journals{state: s, byRef: map[event.Ref]*journal{}} }

func (s *State) journalKey(ref event.Ref) string {
	return s.key(ref.Account, "r:"+url.QueryEscape(ref.Reservation))
}

// open returns a reservation's journal, which is empty until load.
func (js *journals) open(ref event.Ref) *journal {
	j, ok := js.byRef[ref]
	if !ok {
		j = &journal{
			history: newHistory(ref.Reservation), ref: ref, place: len(js.order), current: -1,
			key: js.state.journalKey(ref),
		}
		js.byRef[ref] = j
		js.order = append(js.order, j)
	}
	return j
}

// load reads the journals, along with whatever else is in the pipeline.
func (js *journals) load(ctx context.Context, pipe redis.Pipeliner) error {
	for _, j := range js.order {
		j.read = pipe.LRange(ctx, j.key, 0, -1)
	}
	if err := run(ctx, pipe, "reading reservations"); err != nil {
		return err
	}
	return inEach(js.order, (*journal).fold)
}

// fold takes in the steps that were read.
func (j *journal) fold() error {
	for _, raw := range j.read.Val() {
		var s step
		if err := storage.Unmarshal([]byte(raw), &s); err != nil {
			return fmt.Errorf("%w: a journal is damaged: %w", ErrStateLost, err)
		}
		j.length++
		if s.Restored || s.Follows == j.steps {
			j.steps++
			for _, e := range s.Entries {
				j.add(e)
			}
		}
	}
	j.saved, j.read = len(j.entries), nil
	return nil
}

// add returns the new entry's index.
func (j *journal) add(e entry) int {
	j.entries = append(j.entries, e)
	if e.Fact != nil {
		j.events.add(e.Fact.Identity)
		j.history.add(e.Fact)
	}
	if e.Filed != nil {
		j.filings = append(j.filings, e.Filed)
	}
	if e.Revision > j.revision() {
		j.current = len(j.entries) - 1
	}
	return len(j.entries) - 1
}

func (j *journal) revision() int64 {
	if j.current < 0 {
		return 0
	}
	return j.entries[j.current].Revision
}

// entryAt returns the entry that was current at a revision, or an empty one.
func (j *journal) entryAt(revision int64) *entry {
	found := new(entry)
	for i := range j.entries {
		if e := &j.entries[i]; e.Revision <= revision && e.Revision > found.Revision {
			found = e
		}
	}
	return found
}

// find returns the index of an event's entry, or -1.
func (j *journal) find(id Identity) int {
	if j.events.has(id) {
		for i := range j.entries {
			if f := j.entries[i].Fact; f != nil && f.Identity == id {
				return i
			}
		}
	}
	return -1
}

// save appends each journal's new entries as one step, and then shelves or
// scrubs it. A journal that is not settled afterwards may have lost to another writer, and
// must be read again.
func (js *journals) save(ctx context.Context, restored bool) error {
	return js.finish(ctx, restored, func(*journal) error { return nil })
}

// finish is save, with work to be done on each journal first. One part is saved while another is worked on.
func (js *journals) finish(ctx context.Context, restored bool, work func(*journal) error) error {
	err := inParts(js.order, func(part []*journal) error {
		for _, j := range part {
			if err := work(j); err != nil {
				return err
			}
		}
		return js.savePart(ctx, part, restored)
	})
	if err != nil {
		return err
	}
	return js.scrub(ctx)
}

func (js *journals) savePart(ctx context.Context, part []*journal, restored bool) error {
	store := js.state.store
	pipe := store.redis.Pipeline()
	lengths := make([]*redis.IntCmd, len(part))
	for i, j := range part {
		if j.saved < len(j.entries) {
			if store.opts.Files {
				if err := store.file(j); err != nil {
					return err
				}
			}
			raw, err := storage.Marshal(step{Follows: j.steps, Restored: restored, Entries: j.entries[j.saved:]})
			if err != nil {
				return fmt.Errorf("encoding a journal: %w", err)
			}
			lengths[i] = pipe.RPush(ctx, j.key, raw)
		}
		if !j.arrived.IsZero() {
			pipe.Expire(ctx, j.key, store.lifetime(j.lastUse(j.arrived)))
			js.state.keepAlias(ctx, pipe, j)
		} else if j.length == 0 && lengths[i] != nil {
			pipe.ExpireNX(ctx, j.key, minLifetime)
		}
	}
	if err := run(ctx, pipe, "saving reservations"); err != nil {
		return err
	}
	shelving := js.state.newShelving()
	for i, j := range part {
		j.settled = lengths[i] == nil || lengths[i].Val() == j.length+1
		if j.settled && j.unshelved > 0 {
			shelving.move(j, j.unshelved)
		}
	}
	return shelving.write(ctx)
}
