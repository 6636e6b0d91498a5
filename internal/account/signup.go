package account

import (
	"context"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"latchkey/internal/infra/inputerror"
)

const linkLifetime = 7 * 24 * time.Hour

// Invitation is what a sign-up link states. Its subject is the id of the
// account that it opens, so it works once without being stored.
type Invitation struct {
	jwt.RegisteredClaims
	PMS          string `json:"pms"`
	Redirect     string `json:"redirect,omitempty"`
	HidePassword bool   `json:"hidepw,omitempty"`
}

var errLinkUsed = inputerror.Conflict.New("this sign-up link has been used")

// Invite returns the token of a sign-up link, and when it expires.
func (d *Directory) Invite(caller string, in Invitation) (token string, expires time.Time, err error) {
	if err := d.asReseller(caller); err != nil {
		return "", expires, err
	}
	in.Issuer, in.Subject, in.ExpiresAt = caller, newID("acct"), jwt.NewNumericDate(d.now().Add(linkLifetime))
	return d.links.Sign(in), in.ExpiresAt.UTC(), nil
}

// Invitation reads a token that can still be used.
func (d *Directory) Invitation(token string) (in Invitation, err error) {
	if err := d.links.Verify(token, &in, d.now); err != nil {
		return in, inputerror.Forbidden.New("this sign-up link %v", err)
	}
	if d.Admit(in.Issuer) != nil || d.asReseller(in.Issuer) != nil {
		return in, inputerror.Forbidden.New("whoever sent this sign-up link can no longer open accounts")
	}
	if _, used := d.Get(in.Subject); used {
		return in, errLinkUsed
	}
	return in, nil
}

// SignUp opens the account that an invitation is for.
func (d *Directory) SignUp(ctx context.Context, in Invitation, details Details) (Opened, error) {
	var check inputerror.Check
	check.That(details.Name != "", "name", "is required")
	check.That(details.Email != "", "email", "is required")
	check.That(details.Password != "" || in.HidePassword, "password", "is required")
	check.That(details.Password == "" || len(details.Password) >= 8, "password", "must have at least 8 characters")
	if check.Err != nil {
		return Opened{}, check.Err
	}
	return d.open(ctx, Account{ID: in.Subject, PMS: in.PMS, Billing: Billing{in.Issuer}}, details, errLinkUsed)
}
