package lists

import (
	"context"
	"maps"
	"slices"

	"latchkey/event"
)

// Mentions gathers the entries that name one person: those for a value of
// theirs, expired ones too. A domain or a range names nobody.
type Mentions struct {
	keeper          *Keeper
	account, region string
	ids             map[string]bool
}

// Mentions starts with the entries for an address.
func (k *Keeper) Mentions(account, email string) *Mentions {
	m := &Mentions{k, account, k.phoneRegion(), map[string]bool{}}
	m.find(field{Email, []string{email}})
	return m
}

// Add takes in the entries for an event's [Identifiers], in each form that screening would match.
func (m *Mentions) Add(e event.Event) { m.find(fieldsOf(e)...) }

func (m *Mentions) find(fields ...field) {
	m.keeper.index.read(m.account, func(s *accountIndex) {
		for _, f := range fields {
			if s.kinds[f.kind] == 0 {
				continue
			}
			for _, spelling := range f.spellings(m.region) {
				p := s.pairs[hashKey(hashOf(m.keeper.hashes, m.account, f.kind, spelling))]
				for _, r := range [...]*row{p.block, p.allow} {
					if r != nil {
						m.ids[r.id()] = true
					}
				}
			}
		}
	})
}

func (m *Mentions) rows(ids []string) (rows []*row) {
	for _, id := range ids {
		if r, ok := m.keeper.table.Get(m.account, id); ok {
			rows = append(rows, r)
		}
	}
	return rows
}

// Entries returns them in the order of their ids.
func (m *Mentions) Entries() []Entry {
	return m.keeper.show(m.account, m.rows(slices.Sorted(maps.Keys(m.ids)))...)
}

// Forget takes the hint and the note off each block entry in force, which goes
// on matching, and deletes the rest. Calling it twice changes nothing.
func (m *Mentions) Forget(ctx context.Context) error {
	k := m.keeper
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(m.ids)), maxBatch) {
		err := k.store.Change(ctx, m.account, func(ctx context.Context) error {
			var deleted []string
			bare := map[string]*row{}
			for _, r := range m.rows(ids) {
				if r.List == Allow || !r.inForce(k.now()) {
					deleted = append(deleted, r.id())
				} else if !r.isBare() {
					stripped := *r
					stripped.Hint, stripped.Note = "", nil
					bare[r.id()] = &stripped
				}
			}
			return k.table.Write(ctx, m.account, deleted, bare)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// isBare reports whether the entry's person has been erased. Any other has a hint or is wide.
func (r *row) isBare() bool { return r.Hint == "" && r.Wide == "" }
