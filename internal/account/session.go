package account

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
)

// SessionLifetime is how long a sign-in lasts: a long shift.
const SessionLifetime = 12 * time.Hour

// The ways in that are not a stored key, which goes by its id.
const (
	byOperatorKey = "operator"
	byPassword    = "password"
)

// Session is a sign-in to the console. It is a signed token and is stored
// nowhere, so it works on every instance and outlasts the loss of Redis.
type Session struct {
	jwt.RegisteredClaims
	// Name is what the person called themselves. Nothing vouches for it.
	Name string `json:"name,omitempty"`
	Way  string `json:"way"`
	// Proof stands for the key or the password as it was at sign-in.
	Proof string `json:"proof"`
}

// Account returns the id of the account that is signed in.
func (s Session) Account() string { return s.Subject }

// Author returns who the audit trail names: the key's id as in the API, after any name.
func (s Session) Author() string {
	if s.Name == "" {
		return s.Way
	}
	return s.Name + " (" + s.Way + ")"
}

// ended is a session that was signed out of. It is kept until it would have expired.
type ended struct {
	ID      string    `json:"id"`
	Expires time.Time `json:"expires"`
}

// Sessions signs people in and out.
type Sessions struct {
	directory              *Directory
	operatorKey            string
	ended                  *settings.Table[ended]
	tokens, passes, proofs secret.Key
	attempts               attempts
}

// SessionOptions are what sessions need besides the accounts.
type SessionOptions struct {
	Secret      secret.Key
	OperatorKey string
	// Redis counts failed attempts, under keys that start with Prefix.
	Redis  redisconn.Client
	Prefix string
}

// NewSessions adds its table to the directory's store.
func NewSessions(d *Directory, opts SessionOptions) *Sessions {
	return &Sessions{
		directory: d, operatorKey: opts.OperatorKey, ended: settings.NewTable[ended](d.store, "ended-session", nil),
		tokens: opts.Secret.For("sessions 1"), passes: opts.Secret.For("passes 1"), proofs: opts.Secret.For("proofs"),
		attempts: attempts{redis: opts.Redis, prefix: opts.Prefix, names: opts.Secret.For("attempts")},
	}
}

// proof changes whenever a way in is replaced or has been shut, so that opening
// it again revives no session. It is empty while the way is shut.
func (s *Sessions) proof(account, way string) string {
	r, _ := s.directory.accounts.Get(account, "")
	var held string
	switch way {
	case byOperatorKey:
		held = s.operatorKey
	case byPassword:
		held = r.PasswordHash
	default:
		if k, _ := s.directory.keys.Get(account, way); k.Enabled {
			held = fmt.Sprint(k.Hash, " ", k.Lapses)
		}
	}
	if held == "" || s.directory.Admit(account) != nil {
		return ""
	}
	return base64.RawURLEncoding.EncodeToString(s.proofs.For(fmt.Sprint(r.Lapses, " ", held))[:16])
}

func (s *Sessions) begin(account, way, name string) Session {
	session := Session{Name: name, Way: way, Proof: s.proof(account, way)}
	session.ID, session.Subject, session.ExpiresAt = rand.Text(), account, jwt.NewNumericDate(s.directory.now().Add(SessionLifetime))
	return session
}

func (s *Sessions) verify(key secret.Key, token string) (session Session, ok bool) {
	if key.Verify(token, &session, s.directory.now) != nil {
		return Session{}, false
	}
	_, signedOut := s.ended.Get(session.Account(), session.ID)
	return session, !signedOut && session.Proof != "" && session.Proof == s.proof(session.Account(), session.Way)
}

// Resume returns the session of a token that is still good.
func (s *Sessions) Resume(token string) (Session, error) {
	if session, ok := s.verify(s.tokens, token); ok {
		return session, nil
	}
	return Session{}, inputerror.Unauthenticated.New("the session has ended")
}

// SignOut ends a session on every instance, for whoever holds a copy of its token too.
func (s *Sessions) SignOut(ctx context.Context, session Session) error {
	var expired []string
	for _, e := range s.ended.Of(session.Account()) {
		if e.Expires.Before(s.directory.now()) {
			expired = append(expired, e.ID)
		}
	}
	return s.ended.Write(ctx, session.Account(), expired, map[string]ended{session.ID: {session.ID, session.ExpiresAt.UTC()}})
}

// Pass returns a token for a link that signs the operator in. It lasts as long as a session.
func (s *Sessions) Pass() string { return s.passes.Sign(s.begin(Operator, byOperatorKey, "")) }

// Redeem returns the token of a new session for a pass.
func (s *Sessions) Redeem(pass string) (string, error) {
	if _, ok := s.verify(s.passes, pass); !ok {
		return "", inputerror.Unauthenticated.New("this link has expired, or is not from this server")
	}
	return s.tokens.Sign(s.begin(Operator, byOperatorKey, "")), nil
}
