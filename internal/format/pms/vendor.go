// Package pms speaks to property-management systems. It authenticates their
// webhooks and, where a webhook carries only an id, fetches the reservation
// from the vendor's API. What comes out is JSON for the vendor's preset to map.
package pms

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// Vendor names a property-management system by its preset.
type Vendor string

// The vendors. Other is any other sender, whose webhooks are mapped as they come.
const (
	Other     Vendor = ""
	Hostaway  Vendor = "hostaway"
	Guesty    Vendor = "guesty"
	Mews      Vendor = "mews"
	Cloudbeds Vendor = "cloudbeds-api"
)

// Vendors lists all but [Other].
func Vendors() []Vendor { return []Vendor{Hostaway, Guesty, Mews, Cloudbeds} }

// VendorOf returns the vendor whose webhooks a preset maps.
func VendorOf(preset string) Vendor {
	if _, ok := profiles[Vendor(preset)]; ok {
		return Vendor(preset)
	}
	return Other
}

// profile is what differs between vendors, other than the shapes of their JSON.
type profile struct {
	title   string
	baseURL string // empty if nothing is ever fetched
	// patience is how long the vendor waits for the answer to a webhook.
	patience time.Duration
	// apiFields are the credentials that its API takes.
	apiFields []string
}

var profiles = map[Vendor]profile{
	Other:     {title: "the sender"},
	Hostaway:  {title: "Hostaway"},
	Guesty:    {"Guesty", "https://open-api.guesty.com", 15 * time.Second, []string{"client_id", "client_secret"}},
	Mews:      {"Mews", "https://api.mews.com", 5 * time.Second, []string{"client_token", "access_token"}},
	Cloudbeds: {"Cloudbeds", "https://api.cloudbeds.com", 2 * time.Second, []string{"api_key"}},
}

// Title is the vendor's name in a sentence.
func (v Vendor) Title() string { return profiles[v].title }

// Patience is how long a vendor whose webhooks need a fetch waits for an answer.
func (v Vendor) Patience() time.Duration { return profiles[v].patience }

// SignsWebhooks is true of a vendor that issues the secret itself. The others send one that they are given.
func (v Vendor) SignsWebhooks() bool { return v == Guesty }

// NeedsURLToken is true of a vendor that can send a secret nowhere but in the URL.
func (v Vendor) NeedsURLToken() bool { return v == Mews || v == Cloudbeds }

// Credentials are what an account gives for one source. They are stored as JSON.
type Credentials struct {
	// Secret authenticates the webhooks. The rest is for the vendor's API.
	Secret       string `json:"secret,omitempty"`
	ClientID     string `json:"client_id,omitempty"`
	ClientSecret string `json:"client_secret,omitempty"`
	ClientToken  string `json:"client_token,omitempty"`
	AccessToken  string `json:"access_token,omitempty"`
	APIKey       string `json:"api_key,omitempty"`
	// BaseURL stands for the vendor's own, to reach a sandbox.
	BaseURL string `json:"base_url,omitempty"`
}

const minSecretBytes, maxCredentialBytes = 16, 512

type credential struct{ field, value string }

func (c Credentials) forAPI() []credential {
	return []credential{
		{"client_id", c.ClientID},
		{"client_secret", c.ClientSecret},
		{"client_token", c.ClientToken},
		{"access_token", c.AccessToken},
		{"api_key", c.APIKey},
	}
}

// CanFetch reports whether there are credentials for the vendor's API.
func (c Credentials) CanFetch() bool {
	return cmp.Or(c.ClientID, c.ClientSecret, c.ClientToken, c.AccessToken, c.APIKey) != ""
}

// Check names the first field that is missing, malformed or of no use to the
// vendor. It never quotes a value.
func (v Vendor) Check(c Credentials) error {
	for _, given := range append(c.forAPI(), credential{"secret", c.Secret}, credential{"base_url", c.BaseURL}) {
		if len(given.value) > maxCredentialBytes || strings.ContainsFunc(given.value, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return fmt.Errorf("%s: must be at most %d ASCII characters, without spaces", given.field, maxCredentialBytes)
		}
	}
	if v.SignsWebhooks() {
		if _, err := standardwebhooks.NewWebhook(c.Secret); err != nil {
			return errors.New("secret: must be the signing secret that Guesty gives for the webhook's URL, like whsec_…")
		}
	} else if len(c.Secret) < minSecretBytes {
		return fmt.Errorf("secret: must have at least %d characters; leave it out to have one made", minSecretBytes)
	}
	return cmp.Or(v.checkAPIFields(c), v.checkBaseURL(c.BaseURL))
}

func (v Vendor) checkAPIFields(c Credentials) error {
	// Guesty's webhooks say enough to be screened without its API.
	optional := v == Guesty && !c.CanFetch()
	for _, given := range c.forAPI() {
		switch taken := slices.Contains(profiles[v].apiFields, given.field); {
		case !taken && given.value != "":
			return fmt.Errorf("%s: is of no use with %s", given.field, v.Title())
		case taken && given.value == "" && !optional:
			return fmt.Errorf("%s: is required, to fetch reservations from %s", given.field, v.Title())
		}
	}
	return nil
}

func (v Vendor) checkBaseURL(text string) error {
	if text == "" {
		return nil
	} else if profiles[v].baseURL == "" {
		return fmt.Errorf("base_url: is of no use with %s, from which nothing is fetched", v.Title())
	}
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(text, "?#") {
		return fmt.Errorf("base_url: must be a URL without a user or a query, like %s", profiles[v].baseURL)
	}
	return nil
}
