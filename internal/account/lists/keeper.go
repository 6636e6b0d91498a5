package lists

import (
	"cmp"
	"context"
	"slices"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
)

var errNoEntry = inputerror.NotFound.New("no such entry")

// Keeper holds every account's lists. It is safe for concurrent use. An entry
// that has expired is, to every method, not there.
type Keeper struct {
	store         *settings.Store
	table         *settings.Table[*row]
	index         index
	hashes, notes secret.Key
	phoneRegion   func() string
	now           func() time.Time
}

// NewKeeper adds its table to a store. phoneRegion returns the country of a
// number that is listed without one.
func NewKeeper(store *settings.Store, key secret.Key, phoneRegion func() string, now func() time.Time) *Keeper {
	k := &Keeper{
		store: store, table: settings.NewTable[*row](store, "list-entry", nil), index: index{accounts: map[string]*accountIndex{}},
		hashes: key.For("list entries"), notes: key.For("list notes"), phoneRegion: phoneRegion, now: now,
	}
	k.table.Watch(k.index.replace)
	return k
}

// Query picks a page of a list. Its kind may be empty, and so may its value.
type Query struct {
	Identifier
	From, Size int
}

// Page returns some of a list's entries, the newest first, and how many all pages hold.
func (k *Keeper) Page(account string, list List, q Query) (entries []Entry, total int, err error) {
	var rows []*row
	if q.Value == "" {
		now := k.now()
		rows = k.index.where(account, func(r *row) bool { return r.List == list && cmp.Or(q.Kind, r.Kind) == r.Kind && r.inForce(now) })
		slices.SortFunc(rows, func(a, b *row) int { return cmp.Or(b.CreatedAt.Compare(a.CreatedAt), cmp.Compare(a.Hash, b.Hash)) })
	} else if id, err := k.ID(account, list, q.Identifier); err != nil {
		return nil, 0, err
	} else if r := k.row(account, id); r != nil {
		rows = []*row{r}
	}
	rest := rows[min(q.From, len(rows)):]
	return k.show(account, rest[:min(q.Size, len(rest))]...), len(rows), nil
}

// ID returns the id that a value has on a list, whether or not it is there.
func (k *Keeper) ID(account string, list List, id Identifier) (string, error) {
	parsed, err := parse(id, k.phoneRegion())
	if err != nil {
		return "", err
	}
	return idOf(list, k.hashOn(account, list, parsed, id.Value)), nil
}

// hashOn returns the hash that names a value's entry on a list. An entry that an
// earlier release stored under another spelling keeps its hash, and so its id.
// A new allow entry takes the hash of the block entry that it cancels.
func (k *Keeper) hashOn(account string, list List, parsed Identifier, written string) string {
	hashes := []string{hashOf(k.hashes, account, parsed.Kind, parsed.Value)}
	for _, spelling := range earlierSpellings(parsed.Kind, written, k.phoneRegion()) {
		hashes = append(hashes, hashOf(k.hashes, account, parsed.Kind, spelling))
	}
	for _, on := range []List{list, Block} {
		if i := slices.IndexFunc(hashes, func(hash string) bool { return k.row(account, idOf(on, hash)) != nil }); i >= 0 {
			return hashes[i]
		}
	}
	return hashes[0]
}

// Get returns an entry.
func (k *Keeper) Get(account string, list List, id string) (Entry, error) {
	r := k.row(account, id)
	if r == nil || r.List != list {
		return Entry{}, errNoEntry
	}
	return k.show(account, r)[0], nil
}

// Delete removes an entry, and returns it as it was.
func (k *Keeper) Delete(ctx context.Context, account string, list List, id string) (e Entry, err error) {
	err = k.store.Change(ctx, account, func(ctx context.Context) error {
		if e, err = k.Get(account, list, id); err != nil {
			return err
		}
		return k.table.Delete(ctx, account, id)
	})
	return e, err
}

// row returns nil unless the entry is in force.
func (k *Keeper) row(account, id string) *row {
	if r, _ := k.table.Get(account, id); r.inForce(k.now()) {
		return r
	}
	return nil
}

func (k *Keeper) show(account string, rows ...*row) []Entry {
	entries := make([]Entry, len(rows))
	for i, r := range rows {
		e := Entry{
			ID: r.id(), List: r.List, Kind: r.Kind, Hint: cmp.Or(r.Wide, r.Hint), Note: k.notes.Open(r.Note),
			Author: r.Author, CreatedAt: r.CreatedAt, Erased: r.isBare(),
		}
		if !r.ExpiresAt.IsZero() {
			e.ExpiresAt = new(r.ExpiresAt)
		}
		if twin := idOf(Allow, r.Hash); r.List == Block && k.row(account, twin) != nil {
			e.CanceledBy = twin
		}
		entries[i] = e
	}
	return entries
}
