package velocity

import (
	"context"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// A shelf is a sorted set of an account's reservations by the time of booking.
// One holds them all, and another those that were not simply approved.
//
// A member carries what lists are filtered by, and a number that rises with
// each change, so removing an old member can never remove a newer one. Shelves
// are written after the journal and before the batch is committed: a replay
// makes up for a crash, and a race leaves at worst an old member, which the
// first reader to meet it removes.
type shelf string

const (
	shelfAll  shelf = "s:all"
	shelfOpen shelf = "s:open"
)

// label is what a shelf knows of a reservation.
type label struct {
	_          struct{} `cbor:",toarray"`
	ID         string
	Listing    listing
	CheckIn    int64 // days since 1970
	Status     byte  // this and the next two are one letter of the word
	Outcome    byte
	Supervised byte
	Reopened   bool
}

// filing is a reservation's place on its shelves. A journal keeps each in turn.
type filing struct {
	_      struct{} `cbor:",toarray"`
	Label  label
	Booked int64
	Number int
}

func (f *filing) member() string {
	raw, _ := storage.Marshal(f) // It holds nothing that could fail.
	return string(raw)
}

func (f *filing) shelves() []shelf {
	if f.Label.Outcome == initial(event.Approve) && !f.Label.Reopened {
		return []shelf{shelfAll}
	}
	return []shelf{shelfAll, shelfOpen}
}

func initial[T ~string](word T) byte {
	if word == "" {
		return 0
	}
	return word[0]
}

// statusLetter tells CANCELED from CONFIRMED.
func statusLetter(status string) byte {
	if status == event.StatusCanceled {
		return 'X'
	}
	return initial(status)
}

func dayNumber(day time.Time) int64 { return day.Unix() / (24 * 60 * 60) }

// file notes a new place on the journal's last entry, if its place has changed.
func (s *Store) file(j *journal) error {
	if j.latest == nil || j.current < 0 {
		return nil
	}
	d, err := s.decisionOf(j.ref, &j.entries[j.current])
	if err != nil {
		return err
	}
	b := j.latest.Booking
	now := filing{Booked: j.standing.position, Label: label{
		ID: j.id, Listing: b.Listing, CheckIn: dayNumber(b.Stay.CheckIn), Status: statusLetter(b.status()),
		Outcome: initial(d.Outcome), Supervised: initial(d.Supervised), Reopened: d.Reopened,
	}}
	if last := j.filed(); last != nil {
		if last.Label == now.Label && last.Booked == now.Booked {
			return nil
		}
		now.Number = last.Number + 1
	}
	j.entries[len(j.entries)-1].Filed, j.filings, j.unshelved = &now, append(j.filings, &now), max(j.unshelved, 1)
	return nil
}

func (j *journal) filed() *filing {
	if len(j.filings) == 0 {
		return nil
	}
	return j.filings[len(j.filings)-1]
}

// reshelve has all of a journal's filings written again, since whoever made
// them may have died before it could.
func (j *journal) reshelve() { j.unshelved = len(j.filings) + 1 }

// shelving is what is to be written to the shelves, by key.
type shelving struct {
	state *State
	byKey map[string]*shelfChanges
}

type shelfChanges struct {
	adds    []redis.Z
	drops   []any
	lastUse time.Time
}

func (s *State) newShelving() shelving { return shelving{s, map[string]*shelfChanges{}} }

func (s shelving) changes(account string, name shelf) *shelfChanges {
	key := s.state.key(account, string(name))
	if s.byKey[key] == nil {
		s.byKey[key] = new(shelfChanges)
	}
	return s.byKey[key]
}

// move puts a journal's current filing in the place of so many before it.
func (s shelving) move(j *journal, earlier int) {
	current := j.filed()
	if current == nil {
		return
	}
	last := len(j.filings) - 1
	for _, old := range j.filings[max(last-earlier, 0):last] {
		s.drop(j.ref.Account, old)
	}
	for _, name := range current.shelves() {
		c := s.changes(j.ref.Account, name)
		c.adds = append(c.adds, redis.Z{Score: float64(current.Booked), Member: current.member()})
		if lastUse := j.lastUse(s.state.store.opts.Now()); lastUse.After(c.lastUse) {
			c.lastUse = lastUse
		}
	}
}

func (s shelving) drop(account string, old *filing) {
	for _, name := range old.shelves() {
		c := s.changes(account, name)
		c.drops = append(c.drops, old.member())
	}
}

func (s shelving) write(ctx context.Context) error {
	pipe := s.state.store.redis.Pipeline()
	for key, c := range s.byKey {
		if len(c.adds) > 0 {
			pipe.ZAdd(ctx, key, c.adds...)
			prolong(ctx, pipe, key, s.state.store.lifetime(c.lastUse))
		}
		if len(c.drops) > 0 {
			pipe.ZRem(ctx, key, c.drops...)
		}
	}
	return run(ctx, pipe, "listing reservations")
}
