package counter

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/keyspace"
	"latchkey/velocity/internal/smallset"
)

// Link is one of a reservation's identifiers, with the others that have had it.
type Link struct {
	Kind identifier.Kind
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

// LinkReads is the reading of many links in one round trip.
type LinkReads struct {
	space  *keyspace.Space
	config *Config
	others int
	pipe   redis.Pipeliner
	fills  []func() // one for each link, to run once the replies are in
}

// NewLinkReads starts reading links with up to so many others under each.
func NewLinkReads(space *keyspace.Space, config *Config, others int) *LinkReads {
	return &LinkReads{space: space, config: config, others: others, pipe: keyspace.Pipeline(space)}
}

// Add queues the reads that fill in the link for one of a reservation's identifiers.
func (r *LinkReads) Add(ctx context.Context, link *Link, own *history.History, id identifier.ID) {
	link.Kind, link.Key, link.Ignored = id.Kind(), string(id), r.config.ignored[id]
	if link.Ignored {
		return
	}
	key, at, size := r.space.Key(own.Ref.Account, string(id)), own.Standing.Position, int64(2*r.others+2)
	pages := [3]*redis.ZSliceCmd{
		r.pipe.ZRevRangeByScoreWithScores(ctx, key, keyspace.Between(history.LastBooking+1, history.HighestScore, size)), // chargebacks
		r.pipe.ZRevRangeByScoreWithScores(ctx, key, keyspace.Between(history.LowestScore, at, size)),                     // earlier bookings
		r.pipe.ZRangeByScoreWithScores(ctx, key, keyspace.Between(at+1, history.LastBooking, size)),                      // later bookings
	}
	stored := r.pipe.ZCount(ctx, key, "-inf", strconv.FormatInt(history.LastBooking, 10))
	r.fills = append(r.fills, func() { fillLink(link, own, r.others, pages, int(stored.Val())) })
}

// Run fills in the links that were added.
func (r *LinkReads) Run(ctx context.Context) error {
	if err := keyspace.Run(ctx, r.pipe, "reading links"); err != nil {
		return err
	}
	for _, fill := range r.fills {
		fill()
	}
	return nil
}

// Under returns the reservations in an identifier's set, the last booked first:
// up to limit of them, or all if it is 0.
func Under(ctx context.Context, space *keyspace.Space, account string, id identifier.ID, limit int) (ids []string, err error) {
	for size := int64(2 * limit); ; size *= 4 {
		within := keyspace.Between(history.LowestScore, history.LastBooking, size)
		page, err := keyspace.Redis(space.Client).ZRevRangeByScoreWithScores(ctx, space.Key(account, string(id)), within).Result()
		if err != nil {
			return nil, fmt.Errorf("reading an identifier's reservations in Redis: %w", err)
		}
		var seen smallset.Set[string]
		ids = ids[:0]
		for _, m := range parseMembers(id, page) {
			if seen.Add(m.id) {
				ids = append(ids, m.id)
				if len(ids) == limit {
					return ids, nil
				}
			}
		}
		if size == 0 || int64(len(page)) < size {
			return ids, nil
		}
	}
}

func fillLink(l *Link, own *history.History, most int, pages [3]*redis.ZSliceCmd, stored int) {
	near := parseMembers(identifier.ID(l.Key), slices.Concat(pages[1].Val(), pages[2].Val()))
	distance := func(m member) int64 { return max(m.score-own.Standing.Position, own.Standing.Position-m.score) }
	slices.SortStableFunc(near, func(a, b member) int { return cmp.Compare(distance(a), distance(b)) })
	var seen smallset.Set[string]
	seen.Add(own.ReservationID)
	for _, m := range append(parseMembers(identifier.ID(l.Key), pages[0].Val()), near...) {
		switch {
		case !seen.Add(m.id):
		case len(l.Others) < most:
			l.Others = append(l.Others, Linked{m.id, m.role == history.RoleChargeback})
		default:
			l.More++
		}
	}
	// A reservation may have several members, so those that were not read are taken to be like those that were.
	if unread := stored - len(near); unread > 0 {
		l.More += max(unread*seen.Size()/max(len(near), seen.Size()), 1)
	}
}

func parseMembers(under identifier.ID, page []redis.Z) (members []member) {
	for _, z := range page {
		text, _ := z.Member.(string)
		if m, ok := parseMember(under, text, z.Score); ok {
			members = append(members, m)
		}
	}
	return members
}
