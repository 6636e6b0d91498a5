package lists

import (
	"net/netip"
	"sync"
)

// key finds the entries for one value: by its hash, its domain or its range.
type key struct {
	text    string
	network netip.Prefix
}

// A hash is never taken for a domain, whatever an event's address holds.
func hashKey(hash string) key     { return key{text: hash} }
func domainKey(domain string) key { return key{text: "@" + domain} }

func (r *row) key() key {
	switch {
	case r.Kind == Domain:
		return domainKey(r.Wide)
	case r.Wide != "":
		network, _ := netip.ParsePrefix(r.Wide) // The zero one is never looked for.
		return key{network: network}
	}
	return hashKey(r.Hash)
}

// pair is a value's entry on each list, or nil.
type pair struct{ block, allow *row }

func (p *pair) on(list List) **row {
	if list == Allow {
		return &p.allow
	}
	return &p.block
}

// accountIndex is one account's entries, expired ones too.
type accountIndex struct {
	pairs map[key]pair
	kinds map[Kind]int // how many entries each has
}

// index follows the table. It holds nothing for an account without entries.
type index struct {
	mu       sync.RWMutex
	accounts map[string]*accountIndex
}

// replace takes nil for a row that is absent.
func (x *index) replace(account string, old, now *row) {
	x.mu.Lock()
	defer x.mu.Unlock()
	s := x.accounts[account]
	if s == nil {
		s = &accountIndex{map[key]pair{}, map[Kind]int{}}
		x.accounts[account] = s
	}
	if old != nil {
		s.set(old, nil)
		s.kinds[old.Kind]--
	}
	if now != nil {
		s.set(now, now)
		s.kinds[now.Kind]++
	}
	if len(s.pairs) == 0 {
		delete(x.accounts, account)
	}
}

func (s *accountIndex) set(place, r *row) {
	k := place.key()
	p := s.pairs[k]
	if *p.on(place.List) = r; p == (pair{}) {
		delete(s.pairs, k)
	} else {
		s.pairs[k] = p
	}
}

// read calls see with an account's index, if it has one, and reports whether it has.
func (x *index) read(account string, see func(*accountIndex)) bool {
	x.mu.RLock()
	defer x.mu.RUnlock()
	s := x.accounts[account]
	if s != nil {
		see(s)
	}
	return s != nil
}

// where returns an account's rows that match, in no order.
func (x *index) where(account string, match func(*row) bool) (rows []*row) {
	x.read(account, func(s *accountIndex) {
		for _, p := range s.pairs {
			for _, r := range [...]*row{p.block, p.allow} {
				if r != nil && match(r) {
					rows = append(rows, r)
				}
			}
		}
	})
	return rows
}
