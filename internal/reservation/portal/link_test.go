package portal

import (
	"errors"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/account/listing"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
)

func TestLinkWorksUntilTheDayOfCheckOutEndsAtTheListing(t *testing.T) {
	var now time.Time
	clock := func() time.Time { return now }
	p := New(Options{Links: secret.Key("k").For("links"), Listings: listing.NewCatalog(settings.New(settings.Options{}), clock), Now: clock})
	for zone, end := range map[string]string{"": "2027-04-05T00:00:00Z", "Asia/Tokyo": "2027-04-04T15:00:00Z", "Pacific/Honolulu": "2027-04-05T10:00:00Z"} {
		r := &event.Reservation{AccountID: "a", ID: "pms/7 é", CheckOutDate: "2027-04-04", ListingTimezoneName: zone}
		token := strings.TrimPrefix(p.link("https://example.com/stays/", r), "https://example.com/stays/portal/")
		now, _ = time.Parse(time.RFC3339, end)
		if _, err := p.refOf(token); !errors.Is(err, ErrExpired) {
			t.Errorf("%s: at %s, got %v", zone, end, err)
		}
		now = now.Add(-time.Second)
		if ref, err := p.refOf(token); err != nil || ref != r.Subject() {
			t.Errorf("%s: a second earlier, got %v, %v", zone, ref, err)
		}
	}
}
