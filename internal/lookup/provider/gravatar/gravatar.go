// Package gravatar finds the public profile of an e-mail address, and the
// accounts that its owner has verified there. The protocol is at
// https://docs.gravatar.com/api/profiles/rest-api.
package gravatar

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"latchkey/internal/lookup/provider"
)

// ID is the provider's name in flags.
const ID = "gravatar"

const publicURL = "https://api.gravatar.com/v3"

// Presence is what is known of an address.
type Presence struct {
	Found bool `json:"found"`
	// Profile is nil unless one was found.
	Profile  *Profile        `json:"profile"`
	Accounts []Account       `json:"accounts"`
	Source   provider.Source `json:"source"`
}

// Profile is what its owner wrote, and nobody has checked.
type Profile struct {
	DisplayName string `json:"display_name"`
	ProfileURL  string `json:"profile_url"`
	AvatarURL   string `json:"avatar_url"`
	Location    string `json:"location"`
	JobTitle    string `json:"job_title"`
	Company     string `json:"company"`
	// RegistrationDate is given only to a caller with a key.
	RegistrationDate string `json:"registration_date,omitempty"`
}

// Account is one on another service.
type Account struct {
	Service string `json:"service"`
	Label   string `json:"label"`
	URL     string `json:"url"`
}

// Client is safe for concurrent use.
type Client struct {
	setting provider.Setting
	client  *provider.Client
}

// New returns a client, which needs no key but may ask more often with one.
func New(shared provider.Shared, setting provider.Setting) *Client {
	limit := provider.Limit{Calls: 100, Period: time.Hour}
	if setting.Key != "" {
		limit.Calls = 1000
	}
	return &Client{setting, provider.NewClient(shared, provider.Terms{
		ID: ID, Title: "Gravatar", Limit: cmp.Or(setting.Limit, limit), Lifetime: time.Hour, Pause: untilReset,
	})}
}

func untilReset(reply provider.Reply, now time.Time) time.Duration {
	reset, err := strconv.ParseInt(reply.Header.Get("X-RateLimit-Reset"), 10, 64)
	if err != nil || reply.Status != http.StatusTooManyRequests {
		return 0
	}
	return time.Unix(reset, 0).Sub(now)
}

// Presence sends only the hash of the address.
func (c *Client) Presence(ctx context.Context, email string) (Presence, error) {
	path := fmt.Sprintf("/profiles/%x", sha256.Sum256([]byte(strings.ToLower(email))))
	req := provider.Request{URL: c.setting.Under(publicURL, path, nil), Accept: "application/json", Trusted: true}
	if c.setting.Key != "" {
		req.Secret = http.Header{"Authorization": {"Bearer " + c.setting.Key}}
	}
	return provider.Ask(ctx, c.client, req, read)
}

func read(reply provider.Reply) (Presence, error) {
	p := Presence{Accounts: []Account{}, Source: provider.Source{Name: "Gravatar", URL: "https://gravatar.com"}}
	if reply.Absent() {
		return p, nil
	} else if reply.Status == http.StatusUnauthorized {
		return p, errors.New("it wants a valid key in --gravatar-key")
	}
	var body struct {
		Profile
		Hash     string `json:"hash"`
		Accounts []struct {
			Service string `json:"service_type"`
			Label   string `json:"service_label"`
			URL     string `json:"url"`
			Hidden  bool   `json:"is_hidden"`
		} `json:"verified_accounts"`
	}
	if err := reply.Decode(&body); err != nil {
		return p, err
	} else if body.Hash == "" {
		return p, provider.ErrUndocumented
	}
	body.ProfileURL, body.AvatarURL = provider.WebLink(body.ProfileURL), provider.WebLink(body.AvatarURL)
	p.Found, p.Profile = true, &body.Profile
	for _, a := range body.Accounts {
		if !a.Hidden {
			p.Accounts = append(p.Accounts, Account{a.Service, a.Label, provider.WebLink(a.URL)})
		}
	}
	return p, nil
}
