package index

import (
	"cmp"
	"context"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/keyspace"
)

// Writer gathers changes to the indexes, and sends them in one round trip.
type Writer struct {
	space *keyspace.Space
	byKey map[string]*changes
	err   error // the first damaged posting's
}

// changes is what is to be written to one index.
type changes struct {
	account string
	label   string // if it is a label's index
	adds    []redis.Z
	drops   []any
	lastUse time.Time
}

// NewWriter returns a writer with no changes.
func NewWriter(space *keyspace.Space) *Writer {
	return &Writer{space: space, byKey: map[string]*changes{}}
}

// IsEmpty reports whether Write has nothing to do.
func (w *Writer) IsEmpty() bool { return len(w.byKey) == 0 && w.err == nil }

func (w *Writer) changes(account string, name indexName) *changes {
	key := w.space.Key(account, string(name))
	if w.byKey[key] == nil {
		w.byKey[key] = &changes{account: account}
	}
	return w.byKey[key]
}

// Replace writes a history's current posting, and drops up to so many before it.
func (w *Writer) Replace(h *history.History, earlier int) {
	member := h.Posting()
	if member == "" {
		return
	}
	current, err := decodePosting(member)
	if err != nil {
		w.err = cmp.Or(w.err, err)
		return
	}
	last := len(h.Postings) - 1
	for _, old := range h.Postings[max(last-earlier, 0):last] {
		w.Drop(h.Ref.Account, old)
	}
	for _, label := range current.Digest.labels() {
		w.changes(h.Ref.Account, indexOf(label)).label = label.String()
	}
	for name, score := range current.indexes {
		c := w.changes(h.Ref.Account, name)
		c.adds = append(c.adds, redis.Z{Score: float64(score), Member: member})
		if lastUse := h.LastUse(w.space.Now()); lastUse.After(c.lastUse) {
			c.lastUse = lastUse
		}
	}
}

// Drop removes a posting from every index that it was written to.
func (w *Writer) Drop(account, member string) {
	old, err := decodePosting(member)
	if err != nil {
		w.err = cmp.Or(w.err, err)
		return
	}
	for name := range old.indexes {
		c := w.changes(account, name)
		c.drops = append(c.drops, member)
	}
}

// Write sends the changes.
func (w *Writer) Write(ctx context.Context) error {
	if w.err != nil {
		return w.err
	}
	pipe := keyspace.Pipeline(w.space)
	for key, c := range w.byKey {
		if len(c.adds) > 0 {
			pipe.ZAdd(ctx, key, c.adds...)
			keyspace.Prolong(ctx, pipe, key, w.space.Lifetime(c.lastUse))
		}
		if len(c.adds) > 0 && c.label != "" {
			labels := w.space.Key(c.account, labelsKey)
			pipe.SAdd(ctx, labels, c.label)
			keyspace.Prolong(ctx, pipe, labels, w.space.Lifetime(c.lastUse))
		}
		if len(c.drops) > 0 {
			pipe.ZRem(ctx, key, c.drops...)
		}
	}
	return keyspace.Run(ctx, pipe, "listing reservations")
}
