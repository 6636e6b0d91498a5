package velocity

import (
	"context"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// round is one batch's dealings with the rosters. However many of its events
// share an identifier, that roster is written once and read once.
type round struct {
	state   *State
	policy  *Policy
	keys    map[spelling]identifier // of series
	rosters map[rosterName]*roster
	order   []*roster
	samples map[event.Ref]samples
}

type rosterName struct {
	account string
	under   identifier
}

// changes is what a batch writes to a roster.
type changes struct {
	adds    map[string]addition // by member
	drops   []any
	lastUse time.Time
	added   *redis.IntCmd
	alone   bool // every new row was new to Redis too
}

type addition struct {
	score int64
	since int // 0 for a row that only moves
}

func (s *State) newRound(p *Policy) *round {
	return &round{state: s, policy: p, keys: map[spelling]identifier{}, rosters: map[rosterName]*roster{}}
}

func (r *round) roster(account string, under identifier) *roster {
	name := rosterName{account, under}
	found, ok := r.rosters[name]
	if !ok {
		found = &roster{under: under, key: r.state.key(account, string(under))}
		r.rosters[name] = found
		r.order = append(r.order, found)
	}
	return found
}

// probe is a query on a roster, to be answered once the round has been read.
type probe struct {
	*roster
	query
}

// probe returns nothing for an identifier that links nothing.
func (r *round) probe(probes []probe, account string, under identifier, q query) []probe {
	if under == "" || r.policy.ignored[under] {
		return probes
	}
	roster := r.roster(account, under)
	if roster.queries == nil {
		roster.queries = make([]query, 0, 3) // Most have a count, the chargebacks and the later bookings.
	}
	roster.queries = append(roster.queries, q)
	return append(probes, probe{roster, q})
}

// change is a reservation before and after one event.
type change struct {
	account  string
	fact     *fact
	was, now *history
	place    int // the event's place in the batch, from 1
	arrived  time.Time
}

// standings yields each identifier whose roster the change may touch, with how
// the reservation stood in it before.
func (c *change) standings(yield func(identifier, standing) bool) {
	known := len(c.was.links)
	if c.was.standing != c.now.standing {
		for _, id := range c.now.links[:known] {
			if !yield(id, c.was.standing) {
				return
			}
		}
	}
	for _, id := range c.now.links[known:] {
		if !yield(id, standing{}) {
			return
		}
	}
}

// write queues the rows that a change adds, moves and supersedes. Ignored
// identifiers are written too, so that the list can be changed at any time.
func (r *round) write(c *change) {
	r.enter(c)
	h, now := c.now, c.now.standing
	for id, was := range c.standings {
		roster := r.roster(c.account, id)
		roster.keepUntil(h.lastUse(c.arrived))
		kept := 0
		if was.tag == now.tag {
			kept = len(h.members(id, was))
		} else if was.tag != 0 {
			for _, member := range h.members(id, was) {
				roster.drop(member)
			}
		}
		for i, member := range h.members(id, now) {
			if i >= kept || was.position != now.position {
				roster.add(member, now.position, c.since(i >= kept))
			}
		}
		if now.canceled && id.is(Email) && (!was.canceled || was.position != now.position) {
			roster.add(member(id, tagCanceled, 0, h.id), now.position, c.since(!was.canceled))
		}
		if was.chargeback != now.chargeback && !id.is(IP) {
			roster.add(member(id, tagChargeback, 0, h.id), now.chargeback, c.since(was.chargeback == 0))
		}
	}
}

// since returns the place to note for a row: the event's if it is new, and 0 if it moves.
func (c *change) since(isNew bool) int {
	if isNew {
		return c.place
	}
	return 0
}

// members returns the reservation's rows under an identifier, oldest first.
func (h *history) members(under identifier, s standing) []string {
	if !hasListing(under, s.tag) {
		return []string{member(under, s.tag, 0, h.id)}
	}
	members := make([]string, s.listings)
	for i := range members {
		members[i] = member(under, s.tag, h.listings[i], h.id)
	}
	return members
}

func (c *changes) add(member string, score int64, since int) {
	if c.adds == nil {
		c.adds = map[string]addition{}
	}
	c.adds[member] = addition{score, max(since, c.adds[member].since)}
}

func (c *changes) keepUntil(lastUse time.Time) {
	if lastUse.After(c.lastUse) {
		c.lastUse = lastUse
	}
}

func (c *changes) drop(member string) {
	delete(c.adds, member)
	c.drops = append(c.drops, member)
}

// writtenBy returns the place of the event that wrote a row. Hiding the row
// from earlier events gives them the answer that they would have had one at a
// time. It is safe only if nobody else has been writing the same rows, since
// that writer may have finished without seeing ours.
func (c *changes) writtenBy(member string) int {
	if !c.alone {
		return 0
	}
	return c.adds[member].since
}

// affected returns probes for the reservations whose answer a change may alter.
func (r *round) affected(c *change) (probes []probe) {
	now := c.now.standing
	for id, was := range c.standings {
		q := query{self: c.now.id, asOf: c.place}
		switch {
		case was.chargeback != now.chargeback && !id.is(IP):
			q.score, q.limit = lowestScore, lastBooking+1
		case now.tag.counts() && (was.tag != now.tag || was.position != now.position ||
			was.lastStated != now.lastStated || id.is(Email) && (was.listings != now.listings || was.canceled != now.canceled)):
			// An attempt that then lost its step may have placed the row, for a
			// while, at any time that an event stated.
			first, last := now.position, now.position
			if now.tag.dated() {
				last = now.lastStated
			}
			if was.tag.counts() {
				first, last = min(first, was.position), max(last, was.position)
			}
			q.score, q.id, q.limit = first, c.now.id, min(last+window(id), lastBooking+1)
		default:
			continue
		}
		probes = r.probe(probes, c.account, id, q)
	}
	return probes
}

// reservations answers the probes that affected returned.
func reservations(probes []probe) []string {
	var ids []string
	for _, p := range probes {
		ids = slices.AppendSeq(ids, p.after(p.query))
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// exchange writes the rosters and then reads them. A key's commands keep their
// order on Redis Cluster too, as they go to one node.
func (r *round) exchange(ctx context.Context) error {
	if err := r.sendSamples(ctx); err != nil {
		return err
	}
	return inParts(r.order, func(part []*roster) error { return r.exchangePart(ctx, part) })
}

func (r *round) exchangePart(ctx context.Context, rosters []*roster) error {
	pipe := r.state.store.redis.Pipeline()
	var reading []*roster
	for _, roster := range rosters {
		r.send(ctx, pipe, roster)
		if roster.ask(ctx, pipe) {
			reading = append(reading, roster)
		}
	}
	if err := run(ctx, pipe, "counting"); err != nil {
		return err
	}
	for _, roster := range reading {
		roster.checkAlone()
	}
	for len(reading) > 0 {
		busy := reading[:0]
		for _, roster := range reading {
			if err := roster.absorb(); err != nil {
				return err
			}
			if roster.ask(ctx, pipe) {
				busy = append(busy, roster)
			}
		}
		if err := run(ctx, pipe, "counting"); err != nil {
			return err
		}
		reading = busy
	}
	return nil
}

func (r *round) send(ctx context.Context, pipe redis.Pipeliner, roster *roster) {
	if len(roster.adds) > 0 {
		rows := make([]redis.Z, 0, len(roster.adds))
		for member, a := range roster.adds {
			rows = append(rows, redis.Z{Score: float64(a.score), Member: member})
		}
		roster.added = pipe.ZAddLT(ctx, roster.key, rows...)
	}
	if len(roster.drops) > 0 {
		pipe.ZRem(ctx, roster.key, roster.drops...)
	}
	if !roster.lastUse.IsZero() {
		prolong(ctx, pipe, roster.key, r.state.store.lifetime(roster.lastUse))
	}
}

// checkAlone allows for one row more than expected, which is a new ledger's first-seen row.
func (c *changes) checkAlone() {
	var fresh int64
	for _, a := range c.adds {
		if a.since > 0 {
			fresh++
		}
	}
	c.alone = c.added != nil && c.added.Val() >= fresh
}
