// Package account stores who may call Latchkey: accounts, the resellers that open
// them, their API keys and their console sessions.
package account

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
)

// Operator is the account of whoever runs Latchkey. It is a reseller.
const Operator = event.DefaultAccount

// Account is as the API shows it.
type Account struct {
	ID string `json:"id"`
	Profile
	IsActive    bool       `json:"is_active"`
	IsSuspended bool       `json:"is_suspended"`
	IsReseller  bool       `json:"is_reseller"`
	LastLogin   *time.Time `json:"last_login"`
	CreatedAt   time.Time  `json:"created_at"`
	Billing     Billing    `json:"billing"`
	// PMS is the system that its sign-up link named.
	PMS string `json:"pms,omitempty"`
}

// PMSNames lists the property management systems that a request may name.
func PMSNames() []string {
	return []string{
		"api", "apaleo", "beds24", "booking", "cloudbeds", "guesty", "hostaway", "hostfully", "inforhms",
		"impala", "lavanda", "myvr", "opera", "smartbnb", "stayntouch", "streamline", "trackhs",
	}
}

// Profile is the part of an account that its holder may change.
type Profile struct {
	Contact
	Company Contact `json:"company"`
}

// Contact is a person or a company.
type Contact struct {
	Name  string `json:"name"`
	Email string `json:"email"`
	Phone string `json:"phone"`
}

// Billing names the reseller that opened the account.
type Billing struct {
	ParentAccount string `json:"parent_account,omitempty"`
}

// Details are what a request may say of an account.
type Details struct {
	Profile
	Password string `json:"password"`
	// Only the operator may choose an id, since events on Kafka may already name it.
	ID         string `json:"id"`
	IsReseller bool   `json:"is_reseller"`
	// Only an update reads these.
	IsActive    bool `json:"is_active"`
	IsSuspended bool `json:"is_suspended"`
}

type record struct {
	Account
	PasswordHash string `json:"password_hash,omitempty"` // bcrypt
	// Lapses counts the times that it was suspended or disabled. Each ends its sessions.
	Lapses int `json:"lapses,omitempty"`
}

// Directory holds the accounts and their keys.
type Directory struct {
	store    *settings.Store
	accounts *settings.Table[record]
	keys     *settings.Table[keyRecord]
	links    secret.Key
	now      func() time.Time
}

// NewDirectory adds its tables to a store.
func NewDirectory(store *settings.Store, key secret.Key, now func() time.Time) *Directory {
	return &Directory{
		store: store, links: key.For("sign-up links"), now: now,
		accounts: settings.NewTable[record](store, "account", nil),
		keys:     settings.NewTable(store, "key", func(k keyRecord) string { return k.Hash }),
	}
}

// Found stores the operator's account at the first start.
func (d *Directory) Found(ctx context.Context) error {
	if _, ok := d.Get(Operator); ok {
		return nil
	}
	operator := Account{ID: Operator, IsActive: true, IsReseller: true, CreatedAt: d.stamp()}
	operator.Name = "Operator"
	return d.accounts.Put(ctx, Operator, "", record{Account: operator})
}

func (d *Directory) stamp() time.Time { return d.now().UTC().Truncate(time.Microsecond) }

func newID(prefix string) string { return prefix + "_" + strings.ToLower(rand.Text()[:20]) }

// Get returns any account.
func (d *Directory) Get(id string) (Account, bool) {
	r, ok := d.accounts.Get(id, "")
	return r.Account, ok
}

// Admit refuses an account that may not use the API.
func (d *Directory) Admit(id string) error {
	switch a, ok := d.Get(id); {
	case !ok:
		return errNoAccount
	case !a.IsActive:
		return inputerror.Forbidden.New("the account is disabled")
	case a.IsSuspended:
		return inputerror.Forbidden.New("the account is suspended")
	}
	return nil
}

// errNoAccount is also the answer for another's account, so that ids cannot be tried out.
var errNoAccount = inputerror.NotFound.New("no such account")

// Managed returns the caller's own account or one of its children, or any to the operator.
func (d *Directory) Managed(caller, id string) (Account, error) {
	if a, ok := d.Get(id); ok && (id == caller || caller == Operator || a.Billing.ParentAccount == caller) {
		return a, nil
	}
	return Account{}, errNoAccount
}

func (d *Directory) asReseller(caller string) error {
	if a, _ := d.Get(caller); !a.IsReseller {
		return inputerror.Forbidden.New("only a reseller may do this")
	}
	return nil
}

// Children returns the accounts that a reseller has opened, oldest first.
func (d *Directory) Children(caller string) ([]Account, error) {
	var children []Account
	for _, r := range d.accounts.Where(func(r record) bool { return r.Billing.ParentAccount == caller }) {
		children = append(children, r.Account)
	}
	slices.SortFunc(children, func(a, b Account) int { return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID)) })
	return children, d.asReseller(caller)
}

// Written returns the account that a record of the settings topic stores.
func (d *Directory) Written(r *kgo.Record) (Account, bool) {
	stored, ok := d.accounts.Written(r)
	return stored.Account, ok
}
