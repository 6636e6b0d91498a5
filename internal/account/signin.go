package account

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/crypto/bcrypt"

	"latchkey/internal/infra/inputerror"
)

// maxNamesakes bounds the passwords that one attempt is compared with, since
// accounts may share an address. The others sign in by their id.
const maxNamesakes = 4

var errWrongPassword = inputerror.Unauthenticated.New("the e-mail address or the password is wrong")

// Credentials are a key, or else a login and a password.
type Credentials struct {
	Key string
	// Login is an account's e-mail address, or its id.
	Login, Password string
	// Name is for the audit trail, and may be empty.
	Name string
	From netip.Addr
}

// SignIn returns the token of a new session.
func (s *Sessions) SignIn(ctx context.Context, c Credentials) (token string, err error) {
	var check inputerror.Check
	check.Text("name", c.Name, 60)
	check.That(!strings.ContainsFunc(c.Name, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }), "name", "must have no control characters")
	check.That(c.Key != "" || c.Login != "", "key", "is required, unless an e-mail address and a password are given")
	if check.Err != nil {
		return "", check.Err
	}
	account, way := "", byPassword
	if c.Key != "" {
		account, way, err = s.withKey(ctx, c)
	} else {
		account, err = s.withPassword(ctx, c)
	}
	if err != nil {
		return "", err
	}
	return s.tokens.Sign(s.begin(account, way, c.Name)), nil
}

// withKey admits a right key whatever has failed before, so that nobody can lock
// its holder out. The API would tell a guesser as much.
func (s *Sessions) withKey(ctx context.Context, c Credentials) (account, way string, err error) {
	if subtle.ConstantTimeCompare([]byte(hashOf(c.Key)), []byte(hashOf(s.operatorKey))) == 1 {
		return Operator, byOperatorKey, nil
	}
	key, err := s.directory.Authenticate(c.Key)
	if errors.Is(err, ErrWrongKey) {
		err = cmp.Or(s.attempts.spend(ctx, s.attempts.from(c.From)), err)
	} else if err == nil && key.SDK {
		err = inputerror.Forbidden.New("an SDK key is public, and does not open the console")
	}
	return key.AccountID, key.ID, err
}

// withPassword counts an attempt before it is tried, so that many at once gain nothing.
func (s *Sessions) withPassword(ctx context.Context, c Credentials) (string, error) {
	login := strings.ToLower(c.Login)
	budgets := []budget{s.attempts.from(c.From), s.attempts.at(login)}
	for _, b := range budgets {
		if err := s.attempts.spend(ctx, b); err != nil {
			return "", err
		}
	}
	namesakes := s.directory.accounts.Where(func(r record) bool {
		return r.PasswordHash != "" && (r.ID == c.Login || strings.ToLower(r.Email) == login)
	})
	if len(namesakes) == 0 {
		// The same work, so that the time taken does not tell who has an account.
		_, _ = bcrypt.GenerateFromPassword(nil, passwordCost)
	}
	slices.SortFunc(namesakes, func(a, b record) int { return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID)) })
	for _, r := range namesakes[:min(len(namesakes), maxNamesakes)] {
		// bcrypt would ignore whatever follows the longest password.
		if bcrypt.CompareHashAndPassword([]byte(r.PasswordHash), []byte(c.Password)) == nil && len(c.Password) <= maxPassword {
			return r.ID, cmp.Or(s.attempts.refund(ctx, budgets), s.directory.Admit(r.ID))
		}
	}
	return "", errWrongPassword
}
