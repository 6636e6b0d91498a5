// Package counter counts reservations and payments in Redis's sorted sets: those of
// the built-in counters, one for each identifier; each customer's payments; and
// those of the configured counters.
//
// Nothing is incremented. A set has a member for each thing counted, scored by its
// time, so a repeated write changes nothing, and a count can be taken as of any moment.
package counter

import (
	"context"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/keyspace"
)

// Sets holds a batch's writes to the sorted sets and its reads of them. Both are
// queued, and then sent by [Sets.Exchange]. However many of the batch's events
// share an identifier, its set is written once and read once.
type Sets struct {
	space   *keyspace.Space
	config  *Config
	keys    map[spelling]identifier.ID // the hashed keys of configured counters
	byName  map[setName]*sortedSet
	order   []*sortedSet
	samples map[event.Ref]samples // nil unless they are to be noted for an erasure
}

// NewSets starts a batch. erasable has each reservation's members in the configured
// counters' sets noted, so that an erasure can find them.
func NewSets(space *keyspace.Space, config *Config, erasable bool) *Sets {
	s := &Sets{space: space, config: config, keys: map[spelling]identifier.ID{}, byName: map[setName]*sortedSet{}}
	if erasable {
		s.samples = map[event.Ref]samples{}
	}
	return s
}

type setName struct {
	account string
	under   identifier.ID
}

// changes is what a batch writes to a set.
type changes struct {
	adds    map[string]addition // by member
	drops   []any
	lastUse time.Time
	added   *redis.IntCmd
	alone   bool // every new member was new to Redis too
}

type addition struct {
	score int64
	since int // the place in the batch of the event that adds it; 0 for a member that only moves
}

func (sets *Sets) set(account string, under identifier.ID) *sortedSet {
	name := setName{account, under}
	found, ok := sets.byName[name]
	if !ok {
		found = &sortedSet{under: under, key: sets.space.Key(account, string(under))}
		sets.byName[name] = found
		sets.order = append(sets.order, found)
	}
	return found
}

// Query asks for some of a set's members. It can be answered after [Sets.Exchange].
type Query struct {
	*sortedSet
	bounds
}

// query adds a query to a list and to the batch's reads, unless the identifier is missing or ignored.
func (sets *Sets) query(queries []Query, account string, under identifier.ID, q bounds) []Query {
	if under == "" || sets.config.ignored[under] {
		return queries
	}
	set := sets.set(account, under)
	if set.wanted == nil {
		set.wanted = make([]bounds, 0, 3) // Most have a count, the chargebacks and the later bookings.
	}
	set.wanted = append(set.wanted, q)
	return append(queries, Query{set, q})
}

func (c *changes) add(text string, score int64, since int) {
	if c.adds == nil {
		c.adds = map[string]addition{}
	}
	c.adds[text] = addition{score, max(since, c.adds[text].since)}
}

func (c *changes) keepUntil(lastUse time.Time) {
	if lastUse.After(c.lastUse) {
		c.lastUse = lastUse
	}
}

func (c *changes) drop(text string) {
	delete(c.adds, text)
	c.drops = append(c.drops, text)
}

// writtenBy returns the place of the event that wrote a member. Hiding the member
// from earlier events gives them the answer that they would have had one at a
// time. Hiding is safe only if no other instance has been writing the same
// members, since that instance may have finished without seeing this batch's.
func (c *changes) writtenBy(text string) int {
	if !c.alone {
		return 0
	}
	return c.adds[text].since
}

// Exchange writes the sets and then reads them. A key's commands keep their
// order on Redis Cluster too, as they go to one node.
func (sets *Sets) Exchange(ctx context.Context) error {
	if err := sets.sendSamples(ctx); err != nil {
		return err
	}
	return keyspace.InParts(sets.order, func(part []*sortedSet) error { return sets.exchangePart(ctx, part) })
}

func (sets *Sets) exchangePart(ctx context.Context, part []*sortedSet) error {
	pipe := keyspace.Pipeline(sets.space)
	var reading []*sortedSet
	for _, set := range part {
		sets.send(ctx, pipe, set)
		if set.ask(ctx, pipe) {
			reading = append(reading, set)
		}
	}
	if err := keyspace.Run(ctx, pipe, "counting"); err != nil {
		return err
	}
	for _, set := range reading {
		set.checkAlone()
	}
	for len(reading) > 0 {
		busy := reading[:0]
		for _, set := range reading {
			if err := set.absorb(); err != nil {
				return err
			}
			if set.ask(ctx, pipe) {
				busy = append(busy, set)
			}
		}
		if err := keyspace.Run(ctx, pipe, "counting"); err != nil {
			return err
		}
		reading = busy
	}
	return nil
}

func (sets *Sets) send(ctx context.Context, pipe redis.Pipeliner, set *sortedSet) {
	if len(set.adds) > 0 {
		members := make([]redis.Z, 0, len(set.adds))
		for text, a := range set.adds {
			members = append(members, redis.Z{Score: float64(a.score), Member: text})
		}
		set.added = pipe.ZAddLT(ctx, set.key, members...)
	}
	if len(set.drops) > 0 {
		pipe.ZRem(ctx, set.key, set.drops...)
	}
	if !set.lastUse.IsZero() {
		keyspace.Prolong(ctx, pipe, set.key, sets.space.Lifetime(set.lastUse))
	}
}

// checkAlone notes whether Redis lacked every member that the batch took for new. It
// allows for one more, which is the first-seen member of a new customer's set.
func (c *changes) checkAlone() {
	var fresh int64
	for _, a := range c.adds {
		if a.since > 0 {
			fresh++
		}
	}
	c.alone = c.added != nil && c.added.Val() >= fresh
}
