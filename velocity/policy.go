package velocity

import (
	"cmp"
	"slices"

	"latchkey/event"
)

// Policy is what may change while a [Store] is in use. Each batch is recorded
// under one. Its fields must not be written to after [Store.Compile].
type Policy struct {
	Judge Judge
	// Ignore lists identifiers, of any kind, that link nothing.
	Ignore []string
	// PhoneRegion is the country of a phone number written without one.
	PhoneRegion string
	Counters    []Counter
	// Events asks for each [Case] to have its events, which counters need too.
	Events bool
	// Lists returns what finds an event in an account's lists, or nil if they
	// are empty. It may be nil.
	Lists func(account string) func(event.Event) []Hit

	ignored map[identifier]bool
	series  []*Series
}

// Hit is an entry of a block or an allow list that an event matches.
type Hit struct {
	Entry string // its id
	Kind  string
	Allow bool
}

// Compile readies a policy for use with this store.
func (s *Store) Compile(p Policy) *Policy {
	p.ignored = map[identifier]bool{}
	for _, value := range p.Ignore {
		for _, kind := range append(Kinds(), payer) {
			p.ignored[s.hasher.hash(kind, Canonical(kind, value, p.PhoneRegion))] = true
		}
	}
	for _, c := range p.Counters {
		if !slices.Contains(p.series, c.Series) {
			p.series = append(p.series, c.Series)
		}
	}
	return &p
}

// Use makes a compiled policy the one for all that is not given its own:
// hashing arrivals, looking up and rebuilding.
func (s *Store) Use(p *Policy) { s.policy.Store(p) }

// identify returns the same identifier for every spelling of a value.
func (s *Store) identify(kind Kind, value string) identifier {
	return s.hasher.hash(kind, Canonical(kind, value, s.policy.Load().PhoneRegion))
}

// identifyAny is for the value of any field. kind is empty if it is no identifier.
func (s *Store) identifyAny(p *Policy, kind Kind, value string) identifier {
	kind = cmp.Or(kind, payer)
	return s.hasher.hash(kind, Canonical(kind, value, p.PhoneRegion))
}
