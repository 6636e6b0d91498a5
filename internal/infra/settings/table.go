package settings

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

// formatVersion covers every table's values. Adding a field keeps it.
const formatVersion = 1

// stored is a record's value. Its key is kind/account/id, and a record without
// a value deletes the row.
type stored[T any] struct {
	Version int `json:"version"`
	Value   T   `json:"value"`
}

// Table holds one kind of setting, by account and id. A value that it returns
// shares its slices and pointers with the table, so they must not be written to.
type Table[T any] struct {
	store *Store
	kind  string
	alias func(T) string
	watch func(account string, old, now T)

	mu      sync.RWMutex
	rows    map[string]map[string]T
	byAlias map[string]T
}

// NewTable adds a table to a store. alias, which may be nil, gives each value a
// second name that is unique among all accounts, or "".
func NewTable[T any](s *Store, kind string, alias func(T) string) *Table[T] {
	t := &Table[T]{store: s, kind: kind, alias: alias, rows: map[string]map[string]T{}, byAlias: map[string]T{}}
	s.tables[kind] = t.take
	return t
}

// Watch has each change reported, from whichever instance it comes, in the order
// of the topic. A row that is absent is the zero value. Watch must be called
// before the store is first read, and changed must not use the table.
func (t *Table[T]) Watch(changed func(account string, old, now T)) { t.watch = changed }

// Get returns a row.
func (t *Table[T]) Get(account, id string) (T, bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	value, ok := t.rows[account][id]
	return value, ok
}

// ByAlias returns the row that has a second name.
func (t *Table[T]) ByAlias(alias string) (T, bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	value, ok := t.byAlias[alias]
	return value, ok
}

// Count returns how many rows an account has.
func (t *Table[T]) Count(account string) int {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return len(t.rows[account])
}

// Of returns an account's rows, in the order of their ids.
func (t *Table[T]) Of(account string) []T {
	t.mu.RLock()
	defer t.mu.RUnlock()
	rows := t.rows[account]
	values := make([]T, 0, len(rows))
	for _, id := range slices.Sorted(maps.Keys(rows)) {
		values = append(values, rows[id])
	}
	return values
}

// Where returns the rows of any account that match, in no order.
func (t *Table[T]) Where(match func(T) bool) (values []T) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	for _, rows := range t.rows {
		for _, value := range rows {
			if match(value) {
				values = append(values, value)
			}
		}
	}
	return values
}

// Put returns once the row is on the topic and in use here. A value that
// depends on an earlier one must be put within [Store.Change].
func (t *Table[T]) Put(ctx context.Context, account, id string, value T, headers ...kgo.RecordHeader) error {
	raw, err := encode(value)
	if err != nil {
		return err
	}
	return t.store.write(ctx, &kgo.Record{Key: t.key(account, id), Value: raw, Headers: headers})
}

// Write deletes some rows and then puts others, in one produce. That is no
// transaction: after an error, only a part may have been done.
func (t *Table[T]) Write(ctx context.Context, account string, deleted []string, put map[string]T) error {
	records := make([]*kgo.Record, 0, len(deleted)+len(put))
	for _, id := range deleted {
		records = append(records, &kgo.Record{Key: t.key(account, id)})
	}
	for id, value := range put {
		raw, err := encode(value)
		if err != nil {
			return err
		}
		records = append(records, &kgo.Record{Key: t.key(account, id), Value: raw})
	}
	return t.store.write(ctx, records...)
}

// Delete removes a row, if there is one.
func (t *Table[T]) Delete(ctx context.Context, account, id string) error {
	return t.store.write(ctx, &kgo.Record{Key: t.key(account, id)})
}

func (t *Table[T]) key(account, id string) []byte {
	return []byte(t.kind + "/" + url.PathEscape(account) + "/" + id)
}

// Written returns the value that a record of the topic puts in this table.
func (t *Table[T]) Written(r *kgo.Record) (value T, ok bool) {
	if r.Topic != t.store.opts.Topic || !strings.HasPrefix(string(r.Key), t.kind+"/") {
		return value, false
	}
	value, err := decode[T](r.Value)
	return value, err == nil
}

func encode[T any](value T) ([]byte, error) {
	raw, err := json.Marshal(stored[T]{formatVersion, value})
	if err != nil {
		return nil, fmt.Errorf("encoding a setting: %w", err)
	}
	return raw, nil
}

func decode[T any](raw []byte) (value T, err error) {
	var s stored[json.RawMessage]
	if err := json.Unmarshal(raw, &s); err != nil {
		return value, err
	} else if s.Version > formatVersion {
		return value, kafka.ErrLaterRelease
	}
	err = json.Unmarshal(s.Value, &value)
	return value, err
}

func (t *Table[T]) take(r *kgo.Record) (err error) {
	var value T
	if r.Value != nil {
		if value, err = decode[T](r.Value); err != nil {
			return err
		}
	}
	account, id := kafka.SplitKey(strings.TrimPrefix(string(r.Key), t.kind+"/"))

	t.mu.Lock()
	defer t.mu.Unlock()
	old, existed := t.rows[account][id]
	if existed && t.alias != nil {
		delete(t.byAlias, t.alias(old))
	}
	if t.watch != nil {
		t.watch(account, old, value)
	}
	if r.Value == nil {
		delete(t.rows[account], id)
		return nil
	}
	if t.rows[account] == nil {
		t.rows[account] = map[string]T{}
	}
	if t.rows[account][id] = value; t.alias != nil && t.alias(value) != "" {
		t.byAlias[t.alias(value)] = value
	}
	return nil
}
