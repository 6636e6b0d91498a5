package velocity

import (
	"context"
	"net/url"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// A shelf is a sorted set of an account's reservations by the time of booking.
// One holds them all, another those that were not simply approved, and each tag
// has one. The shelf of those that wait for a verdict is in order of urgency.
//
// A member carries what lists are filtered by, and a number that rises with
// each change, so removing an old member can never remove a newer one. Shelves
// are written after the journal and before the batch is committed: a replay
// makes up for a crash, and a race leaves at worst an old member, which the
// first reader to meet it removes.
type shelf string

const (
	shelfAll     shelf = "s:all"
	shelfOpen    shelf = "s:open"
	shelfWaiting shelf = "s:waiting"
)

func shelfOf(t Label) shelf {
	if t == (Label{}) {
		return shelfAll
	}
	return shelf("s:tag:" + url.QueryEscape(t.String()))
}

// digest is what a shelf knows of a reservation.
type digest struct {
	_          struct{} `cbor:",toarray"`
	ID         string
	Listing    listing
	CheckIn    int64 // days since 1970
	Status     byte  // this and the next two are one letter of the word; 0 without a booking
	Outcome    byte
	Supervised byte
	Reopened   bool
	Risk       byte // the fraud probability in percent, while it waits
	Tags       string
}

func (l *digest) tags() (labels []Label) {
	for line := range strings.Lines(l.Tags) {
		labels = append(labels, ParseLabel(strings.TrimSuffix(line, "\n")))
	}
	return labels
}

func (l *digest) isOpen() bool { return l.Outcome != initial(event.Approve) || l.Reopened }

// filing is a reservation's place on its shelves. A journal keeps each in turn.
type filing struct {
	_      struct{} `cbor:",toarray"`
	Label  digest
	Booked int64
	Number int
}

func (f *filing) member() string {
	raw, _ := storage.Marshal(f) // It holds nothing that could fail.
	return string(raw)
}

// shelves yields each with the filing's score there. Without a booking, it can only wait.
func (f *filing) shelves(yield func(shelf, int64) bool) {
	l := &f.Label
	if l.waits() && !yield(shelfWaiting, l.urgency()) || l.Status == 0 || !yield(shelfAll, f.Booked) || l.isOpen() && !yield(shelfOpen, f.Booked) {
		return
	}
	for _, t := range l.tags() {
		if !yield(shelfOf(t), f.Booked) {
			return
		}
	}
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
	if j.latest == nil && j.paid == nil || j.current < 0 {
		return nil
	}
	d, err := s.decisionOf(j.ref, &j.entries[j.current])
	if err != nil {
		return err
	}
	now := filing{Booked: j.standing.position, Label: labelOf(j, d)}
	switch last := j.filed(); {
	case last == nil && j.latest == nil && !now.Label.waits(), last != nil && last.Label == now.Label && last.Booked == now.Booked:
		return nil
	case last != nil:
		now.Number = last.Number + 1
	}
	j.entries[len(j.entries)-1].Filed, j.filings, j.unshelved = &now, append(j.filings, &now), max(j.unshelved, 1)
	return nil
}

func labelOf(j *journal, d *event.Decision) digest {
	l := digest{ID: j.id, Outcome: initial(d.Outcome), Supervised: initial(d.Supervised), Reopened: d.Reopened, Tags: tagsOf(j, d)}
	if j.latest == nil {
		l.CheckIn = dayNumber(time.Unix(unbookedBand-j.standing.position, 0))
	} else {
		b := j.latest.Booking
		l.Listing, l.CheckIn, l.Status = b.Listing, dayNumber(b.Stay.CheckIn), statusLetter(j.status())
	}
	if l.waits() {
		l.Risk = byte(100 * d.FraudProbability)
	}
	return l
}

func (j *journal) filed() *filing {
	if len(j.filings) == 0 || j.erased {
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
	account string
	tag     string // if it is a tag's
	adds    []redis.Z
	drops   []any
	lastUse time.Time
}

func (s *State) newShelving() shelving { return shelving{s, map[string]*shelfChanges{}} }

func (s shelving) changes(account string, name shelf) *shelfChanges {
	key := s.state.key(account, string(name))
	if s.byKey[key] == nil {
		s.byKey[key] = &shelfChanges{account: account}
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
	member := current.member()
	for _, t := range current.Label.tags() {
		s.changes(j.ref.Account, shelfOf(t)).tag = t.String()
	}
	for name, score := range current.shelves {
		c := s.changes(j.ref.Account, name)
		c.adds = append(c.adds, redis.Z{Score: float64(score), Member: member})
		if lastUse := j.lastUse(s.state.store.opts.Now()); lastUse.After(c.lastUse) {
			c.lastUse = lastUse
		}
	}
}

func (s shelving) drop(account string, old *filing) {
	member := old.member()
	for name := range old.shelves {
		c := s.changes(account, name)
		c.drops = append(c.drops, member)
	}
}

func (s shelving) write(ctx context.Context) error {
	pipe := s.state.store.redis.Pipeline()
	for key, c := range s.byKey {
		if len(c.adds) > 0 {
			pipe.ZAdd(ctx, key, c.adds...)
			prolong(ctx, pipe, key, s.state.store.lifetime(c.lastUse))
		}
		if len(c.adds) > 0 && c.tag != "" {
			pipe.SAdd(ctx, s.state.tagsKey(c.account), c.tag)
			prolong(ctx, pipe, s.state.tagsKey(c.account), s.state.store.lifetime(c.lastUse))
		}
		if len(c.drops) > 0 {
			pipe.ZRem(ctx, key, c.drops...)
		}
	}
	return run(ctx, pipe, "listing reservations")
}
