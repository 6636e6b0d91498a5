package listing

import (
	"cmp"
	"context"
	"crypto/rand"
	"net/url"
	"reflect"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/settings"
	"latchkey/internal/screening"
)

const maxListings = 100_000

var errNoListing = inputerror.NotFound.New("no such listing")

// Catalog holds every account's listings.
type Catalog struct {
	store *settings.Store
	table *settings.Table[Listing]
	now   func() time.Time
}

// NewCatalog adds its table to a store.
func NewCatalog(store *settings.Store, now func() time.Time) *Catalog {
	return &Catalog{store, settings.NewTable(store, "listing", func(l Listing) string { return alias(l.UserID, l.MyID) }), now}
}

func alias(account, myID string) string {
	if myID == "" {
		return ""
	}
	return url.PathEscape(account) + "/" + myID
}

// Name is a listing's id, or its my_id.
type Name struct {
	Account, ID string
	IsMyID      bool
}

// Get returns a listing.
func (c *Catalog) Get(name Name) (Listing, error) {
	l, ok := c.table.Get(name.Account, name.ID)
	if name.IsMyID {
		l, ok = c.table.ByAlias(alias(name.Account, name.ID))
	}
	if !ok {
		return l, errNoListing
	}
	return l, nil
}

// Named returns the listing that a reservation's listing_id names, by its id or
// else by its my_id, or the zero value.
func (c *Catalog) Named(account, listingID string) Listing {
	l, ok := c.table.Get(account, listingID)
	if !ok {
		l, _ = c.table.ByAlias(alias(account, listingID))
	}
	return l
}

// ForScreening returns what screening takes from a listing.
func (c *Catalog) ForScreening(account, listingID string) screening.Listing {
	l := c.Named(account, listingID)
	found := screening.Listing{Zone: l.Location.TimeZoneName}
	if l.CheckInTime != nil {
		found.CheckIn = new(time.Duration(*l.CheckInTime * float64(time.Hour)).Round(time.Minute))
	}
	return found
}

// Of returns an account's listings, in the order of their ids.
func (c *Catalog) Of(account string) []Listing { return c.table.Of(account) }

// Written returns the listing that a record of the settings topic stores.
func (c *Catalog) Written(r *kgo.Record) (Listing, bool) { return c.table.Written(r) }

// Create stores a listing, in place of the one with the same id or my_id if
// there is one. A new one's id is its my_id, so that events can name it by either.
func (c *Catalog) Create(ctx context.Context, account string, details Details, headers ...kgo.RecordHeader) (l Listing, err error) {
	if err := details.normalize(); err != nil {
		return l, err
	}
	err = c.store.Change(ctx, account, func(ctx context.Context) error {
		if details.ID == "" {
			details.ID = c.idFor(account, details.MyID)
		}
		l, err = c.put(ctx, account, details, headers)
		return err
	})
	return l, err
}

func (c *Catalog) idFor(account, myID string) string {
	if same, ok := c.table.ByAlias(alias(account, myID)); ok {
		return same.ID
	}
	if _, taken := c.table.Get(account, myID); taken || myID == "" {
		return "lst_" + strings.ToLower(rand.Text()[:20])
	}
	return myID
}

// Update has edit change a listing's details, all but its id.
func (c *Catalog) Update(ctx context.Context, name Name, edit func(*Details) error, headers ...kgo.RecordHeader) (l Listing, err error) {
	err = c.store.Change(ctx, name.Account, func(ctx context.Context) error {
		if l, err = c.Get(name); err != nil {
			return err
		}
		details := l.clone()
		if err := edit(&details); err != nil {
			return err
		}
		details.ID = l.ID
		if err := details.normalize(); err != nil {
			return err
		}
		l, err = c.put(ctx, name.Account, details, headers)
		return err
	})
	return l, err
}

func (c *Catalog) put(ctx context.Context, account string, details Details, headers []kgo.RecordHeader) (Listing, error) {
	old, exists := c.table.Get(account, details.ID)
	other, shared := c.table.ByAlias(alias(account, details.MyID))
	switch {
	case shared && other.ID != details.ID:
		return old, inputerror.Conflict.New("my_id: the listing %.80q has it already", other.ID)
	case !exists && c.table.Count(account) >= maxListings:
		return old, inputerror.Invalid.New("the account has reached the limit of %d listings", maxListings)
	case exists && len(headers) == 0 && reflect.DeepEqual(old.Details, details):
		return old, nil
	}
	now := c.now().UTC().Truncate(time.Microsecond)
	l := Listing{Details: details, UserID: account, CreatedAt: cmp.Or(old.CreatedAt, now), UpdatedAt: now}
	return l, c.table.Put(ctx, account, l.ID, l, headers...)
}
