package screening

import (
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

// Listing is what screening takes from a stored listing. The zero value is a
// listing that is not stored.
type Listing struct {
	Zone string
	// CheckIn is the local time of day at which guests arrive, or nil.
	CheckIn *time.Duration
}

// placeAtListing fills in what the reservation leaves to its listing: the time
// zone, and the time of check-in.
func (j *judge) placeAtListing(c *velocity.Case) {
	if j.listing == nil || c.Stay == nil {
		return
	}
	l := j.listing(c.Account, c.Stay.ListingID)
	if l == (Listing{}) {
		return
	}
	summary, stay := *c.Summary, *c.Stay // Copies, as both belong to the reservation's history.
	c.Summary, summary.Stay = &summary, &stay
	if stay.Zone == "" {
		if stay.Zone = l.Zone; stay.Floating {
			stay.Arrives = sameClock(stay.Arrives.UTC(), stay.Zone)
		}
	}
	if stay.Arrives.IsZero() && l.CheckIn != nil {
		stay.Arrives = sameClock(stay.CheckIn.UTC().Add(*l.CheckIn), stay.Zone)
	}
}

// sameClock returns the moment at which a zone's clocks show what t does.
func sameClock(t time.Time, zone string) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, event.Zone(zone))
}
