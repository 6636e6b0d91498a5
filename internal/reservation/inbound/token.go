package inbound

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"latchkey/internal/format/pms"
)

// Guesty issues five access tokens a day, so a token is kept on the settings
// topic, where it outlives a restart and serves every instance.
const (
	// tokenMargin is how long before it expires a token is replaced.
	tokenMargin = 5 * time.Minute
	// minTokenAge is how old a rejected token must be to be replaced. If Guesty
	// rejects every token, that uses four of the five.
	minTokenAge = 6 * time.Hour
	// tokenTimeout leaves time to store the token while the account's lock is held.
	tokenTimeout = 4 * time.Second
)

type storedToken struct {
	Sealed []byte `json:"sealed"`
	// Client is a hash of the credentials that the token was issued for.
	Client    string    `json:"client"`
	IssuedAt  time.Time `json:"issued_at"`
	ExpiresAt time.Time `json:"expires_at"`
}

// api returns the vendor's API as a connection's account reaches it.
func (r *Receiver) api(c *Connection) *pms.API {
	api := &pms.API{Vendor: c.vendor, Credentials: c.credentials, Transport: r.transport}
	api.Token = func(ctx context.Context, rejected string) (string, error) { return r.token(ctx, c, api, rejected) }
	return api
}

func (r *Receiver) token(ctx context.Context, c *Connection, api *pms.API, rejected string) (token string, err error) {
	if token = r.usableToken(c, rejected); token != "" {
		return token, nil
	}
	err = r.store.Change(ctx, c.account, func(ctx context.Context) error {
		if token = r.usableToken(c, rejected); token != "" {
			return nil // Another request has just got one.
		}
		asking, cancel := context.WithTimeout(ctx, tokenTimeout)
		defer cancel()
		fresh, lifetime, err := api.NewToken(asking)
		if err != nil {
			return err
		}
		token = fresh
		now := r.opts.Now().UTC()
		return r.tokens.Put(ctx, c.account, c.source.Name, storedToken{r.opts.Key.Seal(token), clientOf(c.credentials), now, now.Add(lifetime)})
	})
	return token, err
}

// usableToken returns the stored token, or "" if a new one is to be asked for.
func (r *Receiver) usableToken(c *Connection, rejected string) string {
	stored, _ := r.tokens.Get(c.account, c.source.Name)
	token, now := r.opts.Key.Open(stored.Sealed), r.opts.Now()
	expiring := now.After(stored.ExpiresAt.Add(-tokenMargin))
	if stored.Client != clientOf(c.credentials) || expiring || token == rejected && now.Sub(stored.IssuedAt) >= minTokenAge {
		return ""
	}
	return token
}

func clientOf(c pms.Credentials) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(c.BaseURL+" "+c.ClientID+" "+c.ClientSecret)))
}
