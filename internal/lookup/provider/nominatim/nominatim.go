// Package nominatim finds a postal address on OpenStreetMap. The protocol is at
// https://nominatim.org/release-docs/latest/api/Search/, and the public
// server's terms at https://operations.osmfoundation.org/policies/nominatim/.
package nominatim

import (
	"cmp"
	"context"
	"net/url"
	"strings"
	"sync"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup/provider"
)

// ID is the provider's name in flags.
const ID = "nominatim"

const publicURL = "https://nominatim.openstreetmap.org"

// Client is safe for concurrent use.
type Client struct {
	setting provider.Setting
	client  *provider.Client
	// zones is loaded by the first address that is found.
	zones func() (timeZones, error)
}

// New keeps to the public server's limit, unless the setting has another.
func New(shared provider.Shared, setting provider.Setting) *Client {
	return &Client{setting, provider.NewClient(shared, provider.Terms{
		ID: ID, Title: "Nominatim", Limit: cmp.Or(setting.Limit, provider.Limit{Calls: 1, Period: time.Second}), Lifetime: 24 * time.Hour,
	}), sync.OnceValues(loadTimeZones)}
}

// Find returns the best match for an address, or an [inputerror.NotFound].
func (c *Client) Find(ctx context.Context, address string) (Place, error) {
	// The terms forbid asking the same again, and the search ignores case and spacing.
	text := strings.ToLower(strings.Join(strings.Fields(address), " "))
	place, err := provider.Ask(ctx, c.client, provider.Request{Accept: "application/json", Trusted: true, URL: c.setting.Under(publicURL, "/search", url.Values{
		"q": {text}, "format": {"jsonv2"}, "addressdetails": {"1"}, "limit": {"1"}, "accept-language": {"en"},
	})}, read)
	if err != nil {
		return Place{}, err
	} else if place == nil {
		return Place{}, inputerror.NotFound.New("OpenStreetMap has no such address, though it may exist")
	}
	// Nominatim gives no time zone.
	zones, err := c.zones()
	if err != nil {
		return Place{}, err
	}
	place.Timezone = zones.nameAt(place.Geo.Longitude, place.Geo.Latitude)
	return *place, nil
}
