package account

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"latchkey/internal/infra/inputerror"
)

const maxKeys = 100

// Key is an API key as the API shows it. Its value is whole only when it is made.
type Key struct {
	ID        string    `json:"id"`
	AccountID string    `json:"account_id"`
	Name      string    `json:"name"`
	Value     string    `json:"value"`
	Enabled   bool      `json:"enabled"`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`
	KeyDetails
}

// KeyDetails are what a request may say of a key.
type KeyDetails struct {
	Description string `json:"description"`
	// SDK marks a key that is public, and reaches only guest-facing routes.
	SDK bool `json:"sdk"`
}

type keyRecord struct {
	Key
	// A key is 130 random bits, so a fast hash is enough.
	Hash string `json:"hash"`
	// Lapses counts the times that it was disabled. Each ends its sessions.
	Lapses int `json:"lapses,omitempty"`
}

// NewKeyValue returns a key that nobody can guess.
func NewKeyValue() string { return "lk_" + strings.ToLower(rand.Text()) }

func hashOf(value string) string {
	sum := sha256.Sum256([]byte(value))
	return hex.EncodeToString(sum[:])
}

// ErrWrongKey is the input error for a key that does not exist.
var ErrWrongKey = inputerror.Unauthenticated.New("the API key is wrong")

// Authenticate returns the key with a value, if its account may use the API.
func (d *Directory) Authenticate(value string) (Key, error) {
	k, ok := d.keys.ByAlias(hashOf(value))
	if _, opened := d.Get(k.AccountID); !ok || !opened {
		return Key{}, ErrWrongKey
	}
	if !k.Enabled {
		return Key{}, inputerror.Forbidden.New("the API key is disabled")
	}
	return k.Key, d.Admit(k.AccountID)
}

// Keys returns an account's keys, oldest first.
func (d *Directory) Keys(account string) []Key {
	keys := []Key{}
	for _, k := range d.keys.Of(account) {
		keys = append(keys, k.Key)
	}
	slices.SortFunc(keys, func(a, b Key) int { return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID)) })
	return keys
}

// ChildrenKeys returns the keys of all a reseller's accounts.
func (d *Directory) ChildrenKeys(caller string) ([]Key, error) {
	children, err := d.Children(caller)
	keys := []Key{}
	for _, child := range children {
		keys = append(keys, d.Keys(child.ID)...)
	}
	return keys, err
}

// CreateKey gives a key to the caller's account, or to one of its children.
func (d *Directory) CreateKey(ctx context.Context, caller, account string, details KeyDetails) (key Key, err error) {
	if _, err := d.Managed(caller, account); err != nil {
		return key, err
	}
	err = d.store.Change(ctx, account, func(ctx context.Context) (err error) {
		key, err = d.issue(ctx, account, details)
		return err
	})
	return key, err
}

func (d *Directory) issue(ctx context.Context, account string, details KeyDetails) (Key, error) {
	if d.keys.Count(account) >= maxKeys {
		return Key{}, inputerror.Invalid.New("the account has reached the limit of %d keys", maxKeys)
	}
	value, now := NewKeyValue(), d.stamp()
	hint := "lk_…" + value[len(value)-4:]
	key := Key{ID: newID("key"), AccountID: account, Name: hint, Value: hint, Enabled: true, CreatedAt: now, UpdatedAt: now, KeyDetails: details}
	err := d.putKey(ctx, keyRecord{Key: key, Hash: hashOf(value)})
	key.Value = value
	return key, err
}

func (d *Directory) putKey(ctx context.Context, k keyRecord) error {
	var check inputerror.Check
	if check.Text("description", k.Description, 500); check.Err != nil {
		return check.Err
	}
	return d.keys.Put(ctx, k.AccountID, k.ID, k)
}

// KeyChange is what may be changed of a key. Nil leaves it as it is.
type KeyChange struct {
	Description *string `json:"description"`
	Enabled     *bool   `json:"enabled"`
}

// UpdateKey describes, disables or enables a key.
func (d *Directory) UpdateKey(ctx context.Context, account, id string, change KeyChange) (key Key, err error) {
	if change == (KeyChange{}) {
		return key, inputerror.Invalid.New("description: is required, unless enabled is given")
	}
	err = d.changeKey(ctx, account, id, func(ctx context.Context, k keyRecord) error {
		if change.Enabled != nil && !*change.Enabled {
			k.Lapses++
		}
		k.Description, k.Enabled, k.UpdatedAt = *cmp.Or(change.Description, &k.Description), *cmp.Or(change.Enabled, &k.Enabled), d.stamp()
		key = k.Key
		return d.putKey(ctx, k)
	})
	return key, err
}

// DeleteKey ends a key.
func (d *Directory) DeleteKey(ctx context.Context, account, id string) error {
	return d.changeKey(ctx, account, id, func(ctx context.Context, _ keyRecord) error { return d.keys.Delete(ctx, account, id) })
}

func (d *Directory) changeKey(ctx context.Context, account, id string, change func(context.Context, keyRecord) error) error {
	return d.store.Change(ctx, account, func(ctx context.Context) error {
		k, ok := d.keys.Get(account, id)
		if !ok {
			return inputerror.NotFound.New("no such key")
		}
		return change(ctx, k)
	})
}
