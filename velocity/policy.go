package velocity

import (
	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/identifier"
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

	counting *counter.Config
}

// Compile readies a policy for use with this store.
func (s *Store) Compile(p Policy) *Policy {
	p.counting = counter.NewConfig(s.codec.Hasher, p.PhoneRegion, p.Ignore, p.Counters)
	return &p
}

// counting returns a policy's counters. A policy that was not compiled is compiled at each use.
func (s *Store) counting(p *Policy) *counter.Config {
	if p.counting == nil {
		p = s.Compile(*p)
	}
	return p.counting
}

func newSets(s *State, p *Policy) *counter.Sets {
	return counter.NewSets(s.keys, s.store.counting(p), s.store.opts.Files)
}

// Use makes a compiled policy the one for all that is not given its own:
// hashing arrivals, looking up and rebuilding.
func (s *Store) Use(p *Policy) { s.policy.Store(p) }

// identify returns the same identifier for every spelling of a value.
func (s *Store) identify(kind Kind, value string) identifier.ID {
	return s.codec.Hasher.Identify(kind, value, s.policy.Load().PhoneRegion)
}
