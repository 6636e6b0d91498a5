package lists

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

// Matcher is a [screening.Options] Lists. What it returns is safe for concurrent
// use, and its work depends on the event and not on the number of entries.
func (k *Keeper) Matcher(account, phoneRegion string) func(event.Event) []velocity.Hit {
	if !k.index.read(account, func(*accountIndex) {}) {
		return nil
	}
	return func(e event.Event) (hits []velocity.Hit) {
		_, claimed := e.(*event.GuestStep)
		for _, r := range k.search(account, phoneRegion, fieldsOf(e)...).standing {
			if claimed && r.List == Allow {
				continue // A guest could type a trusted guest's address.
			}
			if hit := (velocity.Hit{Entry: r.id(), Kind: string(r.Kind), Allow: r.List == Allow}); !slices.Contains(hits, hit) {
				hits = append(hits, hit)
			}
		}
		return hits
	}
}

// Finding is what an account's lists make of one value.
type Finding struct {
	// Blocked and Allowed say whether it would count towards blacklist_count and allowlist_count.
	Blocked bool `json:"blocked"`
	Allowed bool `json:"allowed"`
	// Entries are all that match it, canceled blocks too, the narrowest first.
	Entries []Entry `json:"entries"`
}

// Lookup finds a value in both lists, as screening would.
func (k *Keeper) Lookup(account string, id Identifier) (Finding, error) {
	region := k.phoneRegion()
	parsed, err := parse(id, region)
	if err != nil {
		return Finding{}, err
	}
	s := k.search(account, region, field{parsed.Kind, []string{id.Value}})
	stands := func(list List) bool {
		return slices.ContainsFunc(s.standing, func(r *row) bool { return r.List == list })
	}
	return Finding{stands(Block), stands(Allow), k.show(account, s.matched...)}, nil
}

// search gathers the entries in force that some fields match.
type search struct {
	listed   *accountIndex
	now      time.Time
	matched  []*row
	standing []*row // those, less the blocks that are canceled
	excused  bool   // an allow entry has matched the field in hand
}

func (k *Keeper) search(account, phoneRegion string, fields ...field) *search {
	s := &search{now: k.now()}
	k.index.read(account, func(listed *accountIndex) {
		s.listed = listed
		for _, f := range fields {
			if listed.kinds[f.kind] == 0 && (f.kind != Email || listed.kinds[Domain] == 0) {
				continue
			}
			spellings := f.spellings(phoneRegion)
			if len(spellings) == 0 {
				continue
			}
			keys := make([]key, len(spellings))
			for i, spelling := range spellings {
				keys[i] = hashKey(hashOf(k.hashes, account, f.kind, spelling))
			}
			s.excused = false
			s.try(keys...)
			if f.kind == Email {
				// A domain's entry is for that domain alone, and not for its provider's others.
				s.widen(Domain, velocity.MailDomain(f.forms[0]))
			} else {
				s.widen(f.kind, spellings[0])
			}
		}
	})
	return s
}

func (f field) spellings(phoneRegion string) (spellings []string) {
	for _, form := range f.forms {
		readings := []string{form}
		if f.kind == Name {
			readings = readingsOf(form)
		}
		for _, reading := range readings {
			if spelling := spell(f.kind, reading, phoneRegion); spelling != "" && !slices.Contains(spellings, spelling) {
				spellings = append(spellings, spelling)
			}
		}
		spellings = append(spellings, earlierSpellings(f.kind, form, phoneRegion)...)
	}
	return spellings
}

// widen tries each domain or range that holds a value, from the narrowest.
func (s *search) widen(kind Kind, spelling string) {
	switch kind {
	case Domain:
		for domain := spelling; domain != ""; _, domain, _ = strings.Cut(domain, ".") {
			s.try(domainKey(domain))
		}
	case IP:
		network, err := netip.ParsePrefix(spelling)
		if err != nil {
			addr, _ := netip.ParseAddr(spelling) // It is spelled as one or the other.
			network = netip.PrefixFrom(addr, addr.BitLen()-1)
		}
		for addr, bits := network.Addr(), network.Bits(); bits >= widest(addr); bits-- {
			s.try(key{network: netip.PrefixFrom(addr, bits).Masked()})
		}
	}
}

// try takes the entries of one width. As narrower ones come first, an allow
// entry cancels the blocks that are at least as wide, and never an exception to it.
func (s *search) try(keys ...key) {
	var blocks []*row
	for _, k := range keys {
		p := s.listed.pairs[k]
		if p.allow.inForce(s.now) {
			s.matched, s.standing, s.excused = append(s.matched, p.allow), append(s.standing, p.allow), true
		}
		if p.block.inForce(s.now) {
			blocks = append(blocks, p.block)
		}
	}
	if s.matched = append(s.matched, blocks...); !s.excused {
		s.standing = append(s.standing, blocks...)
	}
}
