package lists

import (
	"context"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
)

const (
	maxEntries    = 100_000 // of one account, on both lists
	maxBatch      = 1000
	maxNoteLength = 500
)

// Add puts a value on a list. If it is there already, it keeps its author and
// its time, and takes the new note and expiry.
func (k *Keeper) Add(ctx context.Context, account string, list List, author string, a Addition) (Entry, error) {
	r, err := k.draft(account, list, author, a)
	if err != nil {
		return Entry{}, err
	}
	entries, err := k.put(ctx, account, r)
	if err != nil {
		return Entry{}, err
	}
	return entries[0], nil
}

// AddAll is [Keeper.Add] for many values, and returns an entry for each. If one
// is refused, none is added. Of two for the same value, the later holds.
func (k *Keeper) AddAll(ctx context.Context, account string, list List, author string, additions []Addition) ([]Entry, error) {
	if n := len(additions); n == 0 || n > maxBatch {
		return nil, inputerror.Invalid.New("entries: must have from 1 to %d, got %d", maxBatch, n)
	}
	rows := make([]*row, len(additions))
	for i, a := range additions {
		var err error
		if rows[i], err = k.draft(account, list, author, a); err != nil {
			return nil, inputerror.Invalid.New("entries.%d.%v", i, err)
		}
	}
	return k.put(ctx, account, rows...)
}

func (k *Keeper) draft(account string, list List, author string, a Addition) (*row, error) {
	id, err := parse(a.Identifier, k.phoneRegion())
	if err != nil {
		return nil, err
	}
	r := &row{List: list, Kind: id.Kind, Hash: k.hashOn(account, list, id, a.Value), Author: author}
	if isWide(id.Kind, id.Value) {
		r.Wide = id.Value
	} else {
		r.Hint = hintOf(id.Kind, id.Value, a.Value)
	}
	var check inputerror.Check
	check.That(list != Allow || id.Kind != Domain || !isPublicSuffix(id.Value), "value", "is too wide to allow: anyone can have a domain under it")
	if check.Text("note", a.Note, maxNoteLength); a.Note != "" && check.Err == nil {
		r.Note = k.notes.Seal(a.Note)
	}
	if text := strings.TrimSpace(a.ExpiresAt); text != "" {
		at, err := event.ParseTime(text, time.UTC)
		r.ExpiresAt = at.UTC().Truncate(time.Microsecond)
		check.That(err == nil, "expires_at", "%v", err)
		check.That(r.ExpiresAt.After(k.now()), "expires_at", "must be in the future, got %.40q", text)
		check.That(r.ExpiresAt.Year() <= 9999, "expires_at", "must be before the year 10000")
	}
	return r, check.Err
}

// put also clears out entries that have expired, at least as many as it may add.
func (k *Keeper) put(ctx context.Context, account string, drafts ...*row) (entries []Entry, err error) {
	err = k.store.Change(ctx, account, func(ctx context.Context) error {
		now := k.now()
		latest := make(map[string]*row, len(drafts))
		for _, r := range drafts {
			latest[r.id()] = r
		}
		changed, added := map[string]*row{}, 0
		for id, r := range latest {
			if old, _ := k.table.Get(account, id); !old.inForce(now) {
				r.CreatedAt, changed[id] = now.UTC().Truncate(time.Microsecond), r
				added++
			} else if r.Author, r.CreatedAt = old.Author, old.CreatedAt; !k.saysTheSame(old, r) {
				changed[id] = r
			}
		}
		expired := k.index.where(account, func(r *row) bool { return !r.inForce(now) })
		if held := k.table.Count(account) - len(expired); held+added > maxEntries {
			return inputerror.Invalid.New("the account's lists have %d entries, and %d more would pass the limit of %d", held, added, maxEntries)
		}
		var deleted []string
		for _, r := range expired[:min(len(expired), maxBatch)] {
			deleted = append(deleted, r.id())
		}
		if err := k.table.Write(ctx, account, deleted, changed); err != nil {
			return err
		}
		for _, r := range drafts {
			entries = append(entries, k.show(account, latest[r.id()])...)
		}
		return nil
	})
	return entries, err
}

func (k *Keeper) saysTheSame(a, b *row) bool {
	return a.Hint == b.Hint && a.ExpiresAt.Equal(b.ExpiresAt) && k.notes.Open(a.Note) == k.notes.Open(b.Note)
}
