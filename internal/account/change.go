package account

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/crypto/bcrypt"

	"latchkey/internal/infra/inputerror"
)

const (
	passwordCost = 11
	maxPassword  = 72 // bytes, which is all that bcrypt reads
)

// Opened is a new account, with its first key.
type Opened struct {
	Account
	APIKey string `json:"api_key"`
}

var (
	usableID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)
	// reservedIDs would be taken for routes.
	reservedIDs = []string{"me", "children", "keys", "webhooks", "processors", "signup-link"}
)

// Open opens an account under a reseller.
func (d *Directory) Open(ctx context.Context, caller string, details Details) (Opened, error) {
	switch err := d.asReseller(caller); {
	case err != nil:
		return Opened{}, err
	case caller != Operator && (details.ID != "" || details.IsReseller):
		return Opened{}, inputerror.Forbidden.New("only the operator may set id or is_reseller")
	case details.ID != "" && (!usableID.MatchString(details.ID) || slices.Contains(reservedIDs, details.ID)):
		return Opened{}, inputerror.Invalid.New("id: must be up to 64 letters, digits, dots, dashes and underscores, and none of %s", strings.Join(reservedIDs, ", "))
	}
	a := Account{ID: cmp.Or(details.ID, newID("acct")), IsReseller: details.IsReseller, Billing: Billing{caller}}
	return d.open(ctx, a, details, inputerror.Conflict.New("id: there is such an account already"))
}

func (d *Directory) open(ctx context.Context, a Account, details Details, taken error) (opened Opened, err error) {
	r := record{Account: a}
	r.IsActive, r.CreatedAt = true, d.stamp()
	if err := r.set(details); err != nil {
		return opened, err
	}
	err = d.store.Change(ctx, a.ID, func(ctx context.Context) error {
		if _, ok := d.Get(a.ID); ok {
			return taken
		}
		// The key goes first: without its account it opens nothing, and a retry can succeed.
		key, err := d.issue(ctx, a.ID, KeyDetails{Description: "First key"})
		if err != nil {
			return err
		}
		opened = Opened{r.Account, key.Value}
		return d.accounts.Put(ctx, a.ID, "", r)
	})
	return opened, err
}

// Standing is what only an account's reseller may change. Nil leaves it as it is.
type Standing struct{ Suspended, Active *bool }

// Update has edit change an account's details.
func (d *Directory) Update(ctx context.Context, caller, id string, standing Standing, edit func(*Details) error) (Account, error) {
	if _, err := d.Managed(caller, id); err != nil {
		return Account{}, err
	}
	var r record
	err := d.store.Change(ctx, id, func(ctx context.Context) error {
		r, _ = d.accounts.Get(id, "")
		details := Details{Profile: r.Profile, IsReseller: r.IsReseller, IsActive: r.IsActive, IsSuspended: r.IsSuspended}
		err := edit(&details)
		suspended, active := *cmp.Or(standing.Suspended, &details.IsSuspended), *cmp.Or(standing.Active, &details.IsActive)
		switch {
		case err != nil:
			return err
		case id == caller && (suspended != r.IsSuspended || active != r.IsActive):
			return inputerror.Forbidden.New("only its reseller may suspend or disable an account")
		case details.IsReseller != r.IsReseller && (caller != Operator || id == Operator):
			return inputerror.Forbidden.New("only the operator may change is_reseller, and not its own")
		}
		if suspended || !active {
			r.Lapses++
		}
		r.IsReseller, r.IsSuspended, r.IsActive = details.IsReseller, suspended, active
		if err := r.set(details); err != nil {
			return err
		}
		return d.accounts.Put(ctx, id, "", r)
	})
	return r.Account, err
}

// set keeps the password unless the details have one.
func (r *record) set(details Details) error {
	var check inputerror.Check
	details.check(&check, "")
	details.Company.check(&check, "company.")
	n := len(details.Password)
	check.That(n <= maxPassword, "password", "must be at most %d bytes", maxPassword)
	if r.Profile = details.Profile; check.Err != nil || n == 0 {
		return check.Err
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(details.Password), passwordCost)
	r.PasswordHash = string(hash)
	return err
}

func (c Contact) check(check *inputerror.Check, prefix string) {
	check.Text(prefix+"name", c.Name, 200)
	check.Email(prefix+"email", c.Email)
	check.Text(prefix+"phone", c.Phone, 50)
}
