package watchlist

import (
	"hash/maphash"
	"slices"
	"sync/atomic"

	"latchkey/event"
	"latchkey/internal/signals/names"
)

// person is what a reservation says of its guest, and of the holder of its identification.
type person struct{ holder, birth, fullName, parts string }

// cleared remembers the people whom a list lately did not match, since each event
// of a reservation asks again. It holds only their hashes.
type cleared struct {
	seed   maphash.Seed
	hashes [1 << 14]atomic.Uint64
}

func (c *cleared) slot(p person) (slot *atomic.Uint64, hash uint64) {
	hash = maphash.Comparable(c.seed, p)
	return &c.hashes[hash%uint64(len(c.hashes))], hash | 1
}

// Guest searches for a reservation's guest, and for the holder of its identification.
func (s Set) Guest(r *event.Reservation) []Match {
	if len(s) == 0 || r == nil {
		return nil
	}
	id := r.Identification
	p := person{FullName(id.FirstName, id.MiddleName, id.LastName), id.BirthDate, r.Guest.FullName, FullName(r.Guest.FirstName, r.Guest.LastName)}
	var matches []Match
	for _, l := range s {
		if slot, hash := l.cleared.slot(p); slot.Load() != hash {
			found := Set{l}.Search(p.queries()...)
			if matches = append(matches, found...); len(found) == 0 {
				slot.Store(hash)
			}
		}
	}
	return ranked(matches)
}

// queries let the birth date, which is the holder's, narrow only their names.
func (p person) queries() (queries []Query) {
	born, _ := ParseBirth(p.birth) // One that cannot be read rules nobody out.
	for _, name := range []string{p.holder, p.fullName, p.parts} {
		if name == "" || slices.ContainsFunc(queries, func(q Query) bool { return q.Name == name }) {
			continue
		}
		q := Query{Name: name}
		if p.holder == "" || name == p.holder || names.Same(name, p.holder) {
			q.Born = born
		}
		queries = append(queries, q)
	}
	return queries
}
