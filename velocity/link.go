package velocity

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// Link is one of a reservation's identifiers, with the others that have had it.
type Link struct {
	Kind Kind
	// Value is as the reservation's own events spell it.
	Value string
	// Key is the same for every spelling, and names nobody.
	Key string
	// Ignored says that it links nothing, by the policy. It then has no others.
	Ignored bool
	// Others has those with a chargeback first, and then the nearest in time.
	Others []Linked
	// More estimates how many are left out. It is 0 if none is.
	More int
}

// Linked is another reservation under an identifier.
type Linked struct {
	ID         string
	Chargeback bool
}

// maxLinks bounds the identifiers that are shown of one reservation. The newest are taken.
const maxLinks = 24

func (f *Record) shownLinks() []identifier {
	return f.journal.links[max(len(f.journal.links)-maxLinks, 0):]
}

// LinkKeys returns the keys of the links that [State.Links] would, and reads nothing.
func (f *Record) LinkKeys() (keys []string) {
	for _, id := range f.shownLinks() {
		keys = append(keys, string(id))
	}
	return keys
}

// Links returns, for each file, its identifiers with up to so many others under
// each. Its cost does not depend on how busy they are.
func (s *State) Links(ctx context.Context, others int, records ...*Record) ([][]Link, error) {
	type reading struct {
		pages [3]*redis.ZSliceCmd // chargebacks, earlier, later
		rows  *redis.IntCmd
	}
	links, readings := make([][]Link, len(records)), map[*Link]reading{}
	pipe, ignored, size := s.store.redis.Pipeline(), s.store.policy.Load().ignored, int64(2*others+2)
	for i, record := range records {
		values, err := record.spellings()
		if err != nil {
			return nil, err
		}
		j := record.journal
		ids := record.shownLinks()
		links[i] = make([]Link, len(ids))
		for n, id := range ids {
			link, key := &links[i][n], s.key(j.ref.Account, string(id))
			if *link = (Link{Kind: id.kind(), Value: values[id], Key: string(id), Ignored: ignored[id]}); link.Ignored {
				continue
			}
			readings[link] = reading{[3]*redis.ZSliceCmd{
				pipe.ZRevRangeByScoreWithScores(ctx, key, between(lastBooking+1, highestScore, size)),
				pipe.ZRevRangeByScoreWithScores(ctx, key, between(lowestScore, j.standing.position, size)),
				pipe.ZRangeByScoreWithScores(ctx, key, between(j.standing.position+1, lastBooking, size)),
			}, pipe.ZCount(ctx, key, "-inf", strconv.FormatInt(lastBooking, 10))}
		}
	}
	if err := run(ctx, pipe, "reading links"); err != nil {
		return nil, err
	}
	for i, record := range records {
		for n := range links[i] {
			if r, ok := readings[&links[i][n]]; ok {
				links[i][n].fill(record.journal, others, r.pages, int(r.rows.Val()))
			}
		}
	}
	return links, nil
}

func between(low, high, count int64) *redis.ZRangeBy {
	return &redis.ZRangeBy{Min: strconv.FormatInt(low, 10), Max: strconv.FormatInt(high, 10), Count: count}
}

func (l *Link) fill(own *journal, most int, pages [3]*redis.ZSliceCmd, stored int) {
	near := rowsOf(identifier(l.Key), slices.Concat(pages[1].Val(), pages[2].Val()))
	distance := func(r row) int64 { return max(r.score-own.standing.position, own.standing.position-r.score) }
	slices.SortStableFunc(near, func(a, b row) int { return cmp.Compare(distance(a), distance(b)) })
	var seen set[string]
	seen.add(own.id)
	for _, r := range append(rowsOf(identifier(l.Key), pages[0].Val()), near...) {
		switch {
		case !seen.add(r.id):
		case len(l.Others) < most:
			l.Others = append(l.Others, Linked{r.id, r.tag == tagChargeback})
		default:
			l.More++
		}
	}
	// A reservation may have several rows, so those that were not read are taken to be like those that were.
	if unread := stored - len(near); unread > 0 {
		l.More += max(unread*seen.size()/max(len(near), seen.size()), 1)
	}
}

func rowsOf(under identifier, page []redis.Z) (rows []row) {
	for _, z := range page {
		member, _ := z.Member.(string)
		if r, ok := parseRow(under, member, z.Score); ok {
			rows = append(rows, r)
		}
	}
	return rows
}

func (id identifier) kind() Kind { return Kinds()[slices.IndexFunc(Kinds(), id.is)] }

// spellings returns the file's identifiers as its events last wrote them.
func (f *Record) spellings() (map[identifier]string, error) {
	facts, err := f.openFacts()
	values := map[identifier]string{}
	for _, fact := range facts {
		switch e := fact.event.(type) {
		case *event.Reservation:
			if fact.Booking == nil {
				continue
			}
			for i, id := range fact.Booking.identifiers() {
				values[id] = [...]string{e.Guest.Email, e.Guest.Phone, e.Device.Fingerprint, e.Device.IPAddress}[i]
			}
		case *event.Payment:
			values[fact.Payment.Card], _ = CardOf(e)
		}
	}
	return values, err
}

// Under returns the ids of the reservations that have ever had an identifier,
// the last booked first: up to limit of them, or all if it is 0. It takes no
// notice of what the policy ignores.
func (s *State) Under(ctx context.Context, account string, kind Kind, value string, limit int) (ids []string, err error) {
	under := s.store.identify(kind, value)
	if under == "" {
		return nil, ErrNotIdentifier
	}
	for size := int64(2 * limit); ; size *= 4 {
		page, err := s.store.redis.ZRevRangeByScoreWithScores(ctx, s.key(account, string(under)), between(lowestScore, lastBooking, size)).Result()
		if err != nil {
			return nil, fmt.Errorf("reading an identifier's reservations in Redis: %w", err)
		}
		var seen set[string]
		ids = ids[:0]
		for _, r := range rowsOf(under, page) {
			if seen.add(r.id) {
				if ids = append(ids, r.id); len(ids) == limit {
					return ids, nil
				}
			}
		}
		if size == 0 || int64(len(page)) < size {
			return ids, nil
		}
	}
}
