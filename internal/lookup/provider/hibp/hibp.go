// Package hibp asks Have I Been Pwned which breaches hold an e-mail address.
// The protocol is at https://haveibeenpwned.com/API/v3.
package hibp

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"latchkey/internal/lookup/provider"
)

// ID is the provider's name in flags.
const ID = "hibp"

const publicURL = "https://haveibeenpwned.com/api/v3"

// Breach is one in which the address was exposed.
type Breach struct {
	Name         string   `json:"name"`
	Title        string   `json:"title"`
	Domain       string   `json:"domain"`
	BreachDate   string   `json:"breach_date"`
	PwnCount     int64    `json:"pwn_count"`
	DataClasses  []string `json:"data_classes"`
	IsVerified   bool     `json:"is_verified"`
	IsFabricated bool     `json:"is_fabricated"`
	IsSpamList   bool     `json:"is_spam_list"`
	IsMalware    bool     `json:"is_malware"`
	IsStealerLog bool     `json:"is_stealer_log"`
	// Attribution names whoever supplied the breach, where they have asked for it.
	Attribution string          `json:"attribution,omitempty"`
	Source      provider.Source `json:"source"`
}

// model is a [Breach] as the provider spells it.
type model struct {
	Name, Title, Domain, BreachDate                               string
	PwnCount                                                      int64
	DataClasses                                                   []string
	IsVerified, IsFabricated, IsSpamList, IsMalware, IsStealerLog bool
	Attribution                                                   string
	Source                                                        provider.Source `json:"-"`
}

// Client is safe for concurrent use.
type Client struct {
	setting provider.Setting
	client  *provider.Client
}

// New keeps to the limit of the smallest subscription, unless the setting has another.
func New(shared provider.Shared, setting provider.Setting) *Client {
	return &Client{setting, provider.NewClient(shared, provider.Terms{
		ID: ID, Title: "Have I Been Pwned", Lifetime: time.Hour,
		Limit: cmp.Or(setting.Limit, provider.Limit{Calls: 10, Period: time.Minute}),
	})}
}

// Breaches returns those that hold an address, the latest first.
func (c *Client) Breaches(ctx context.Context, email string) ([]Breach, error) {
	// PathEscape would leave a plus, which the server may take for a space.
	account := strings.ReplaceAll(url.QueryEscape(strings.ToLower(email)), "+", "%20")
	return provider.Ask(ctx, c.client, provider.Request{
		URL:    c.setting.Under(publicURL, "/breachedaccount/"+account, url.Values{"truncateResponse": {"false"}}),
		Accept: "application/json", Trusted: true, Secret: http.Header{"Hibp-Api-Key": {c.setting.Key}},
	}, read)
}

func read(reply provider.Reply) ([]Breach, error) {
	if reply.Absent() {
		return []Breach{}, nil
	} else if reply.Status == http.StatusUnauthorized {
		return nil, errors.New("it refused the key in --hibp-key")
	}
	var models []model
	if err := reply.Decode(&models); err != nil {
		return nil, err
	} else if models == nil || slices.ContainsFunc(models, func(m model) bool { return m.Name == "" }) {
		return nil, provider.ErrUndocumented
	}
	breaches := make([]Breach, len(models))
	for i, m := range models {
		m.DataClasses = append([]string{}, m.DataClasses...)
		m.Source = provider.Source{Name: "Have I Been Pwned", URL: "https://haveibeenpwned.com", License: "CC BY 4.0"}
		breaches[i] = Breach(m)
	}
	slices.SortStableFunc(breaches, func(a, b Breach) int { return cmp.Compare(b.BreachDate, a.BreachDate) })
	return breaches, nil
}
