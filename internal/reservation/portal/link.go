package portal

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/golang-jwt/jwt/v5"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/secret"
	"latchkey/internal/reservation/idcheck"
)

// Path starts every page's.
const Path = "/portal/"

// Why a link opens nothing.
var (
	ErrForged  = inputerror.NotFound.New("the link is not valid")
	ErrExpired = inputerror.NotFound.New("the link has expired")
	// ErrClosed is the same for a cancelled or erased booking and a suspended account.
	ErrClosed = inputerror.NotFound.New("the booking is no longer open")
)

// link is the same each time, until the check-out changes.
func (p *Portal) link(origin string, r *event.Reservation) string {
	claims := jwt.RegisteredClaims{Issuer: r.AccountID, Subject: r.ID, ExpiresAt: jwt.NewNumericDate(p.closes(r))}
	return strings.TrimSuffix(origin, "/") + Path + p.opts.Links.Sign(claims)
}

// Origin starts the links that are made outside a request.
func (p *Portal) Origin() string { return cmp.Or(p.opts.PublicURL, p.opts.ListenURL) }

func (p *Portal) refOf(token string) (event.Ref, error) {
	var claims jwt.RegisteredClaims
	if err := p.opts.Links.Verify(token, &claims, p.opts.Now); errors.Is(err, secret.ErrExpired) {
		return event.Ref{}, ErrExpired
	} else if err != nil {
		return event.Ref{}, ErrForged
	}
	return event.Ref{Account: claims.Issuer, Reservation: claims.Subject}, nil
}

// Warning says what an account's portal lacks to work in full, or is "".
func (p *Portal) Warning(account string) string {
	stored, _ := p.Settings.table.Get(account, "")
	var on []Screen
	for _, c := range slices.Concat(stored.BySource, stored.Repeat) {
		on = append(on, c.Screens...)
	}
	if len(on) == 0 {
		return ""
	}
	var faults []string
	for _, document := range []string{idcheck.Passport, idcheck.Licence} {
		if err := p.opts.IDChecks.CanRead(document); err != nil && slices.Contains(on, IDVerification) {
			faults = append(faults, "a document that cannot be read is only kept, and goes to review: "+err.Error())
		}
	}
	if p.opts.Mailer == nil && !p.opts.HasMessageHook(account) {
		faults = append(faults, noChannel)
	}
	if p.opts.PublicURL == "" {
		faults = append(faults, "the server has no --public-url, so links in invitations start with "+p.opts.ListenURL)
	}
	return strings.Join(faults, "; ")
}
