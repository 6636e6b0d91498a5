package counter

import (
	"slices"
	"time"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
)

// Change is a reservation before and after one event.
type Change struct {
	AccountID string
	Fact      *history.Fact
	Was, Now  *history.Snapshot
	Place     int // the event's place in the batch, from 1
	Arrived   time.Time
}

// standings yields each identifier whose set the change may touch, with how
// the reservation stood in it before.
func (c *Change) standings(yield func(identifier.ID, history.Standing) bool) {
	known := len(c.Was.Links)
	if c.Was.Standing != c.Now.Standing {
		for _, id := range c.Now.Links[:known] {
			if !yield(id, c.Was.Standing) {
				return
			}
		}
	}
	for _, id := range c.Now.Links[known:] {
		if !yield(id, history.Standing{}) {
			return
		}
	}
}

// Write queues the members that a change adds, moves and supersedes. Ignored
// identifiers are written too, so that the list can be changed at any time.
func (sets *Sets) Write(c *Change) {
	sets.enter(c)
	snap, now := c.Now, c.Now.Standing
	for id, was := range c.standings {
		set := sets.set(c.AccountID, id)
		set.keepUntil(snap.LastUse(c.Arrived))
		kept := 0
		if was.Role == now.Role {
			kept = len(membersOf(snap, id, was))
		} else if was.Role != 0 {
			for _, text := range membersOf(snap, id, was) {
				set.drop(text)
			}
		}
		for i, text := range membersOf(snap, id, now) {
			if i >= kept || was.Position != now.Position {
				set.add(text, now.Position, c.since(i >= kept))
			}
		}
		if now.Canceled && id.Is(identifier.Email) && (!was.Canceled || was.Position != now.Position) {
			set.add(encodeMember(id, history.RoleCanceled, 0, snap.ReservationID), now.Position, c.since(!was.Canceled))
		}
		if was.Chargeback != now.Chargeback && !id.Is(identifier.IP) {
			set.add(encodeMember(id, history.RoleChargeback, 0, snap.ReservationID), now.Chargeback, c.since(was.Chargeback == 0))
		}
	}
}

// since returns the place to note for a member: the event's if it is new, and 0 if it moves.
func (c *Change) since(isNew bool) int {
	if isNew {
		return c.Place
	}
	return 0
}

// membersOf returns the reservation's members under an identifier, oldest first.
func membersOf(snap *history.Snapshot, under identifier.ID, s history.Standing) []string {
	if !hasListing(under, s.Role) {
		return []string{encodeMember(under, s.Role, 0, snap.ReservationID)}
	}
	members := make([]string, s.Listings)
	for i := range members {
		members[i] = encodeMember(under, s.Role, snap.Listings[i], snap.ReservationID)
	}
	return members
}

// Affected returns queries for the reservations whose answer a change may alter.
func (sets *Sets) Affected(c *Change) (queries []Query) {
	now := c.Now.Standing
	for id, was := range c.standings {
		q := bounds{self: c.Now.ReservationID, asOf: c.Place}
		switch {
		case was.Chargeback != now.Chargeback && !id.Is(identifier.IP):
			q.score, q.limit = history.LowestScore, history.LastBooking+1
		case now.Role.Counts() && (was.Role != now.Role || was.Position != now.Position ||
			was.LastStated != now.LastStated || id.Is(identifier.Email) && (was.Listings != now.Listings || was.Canceled != now.Canceled)):
			// An attempt that then lost the race to append may have placed the member, for a
			// while, at any time that an event stated.
			first, last := now.Position, now.Position
			if now.Role.Dated() {
				last = now.LastStated
			}
			if was.Role.Counts() {
				first, last = min(first, was.Position), max(last, was.Position)
			}
			q.score, q.id, q.limit = first, c.Now.ReservationID, min(last+window(id), history.LastBooking+1)
		default:
			continue
		}
		queries = sets.query(queries, c.AccountID, id, q)
	}
	return queries
}

// Reservations answers the queries that [Sets.Affected] returned.
func Reservations(queries []Query) []string {
	var ids []string
	for _, query := range queries {
		ids = slices.AppendSeq(ids, query.after(query.bounds))
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
