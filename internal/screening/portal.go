package screening

import (
	"time"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/velocity"
)

const (
	// PortalIDRule is the built-in rule for a portal that was completed without the ID that it asked for.
	PortalIDRule = "portal-id"
	// SkipAttribute says, when it is true, that a booking does not wait for the guest portal.
	SkipAttribute = velocity.SkipAttribute
	// MaxSourceLength is the most bytes of a source that the portal can have settings for.
	MaxSourceLength = velocity.MaxSourceLength
)

// SourceKey returns a booking's source as the portal's settings spell it.
func SourceKey(source string) string { return velocity.SourceKey(source) }

// PortalPending is the tag of the reservations that wait for their guests.
func PortalPending() Tag { return Tag{Kind: velocity.TagPortal, Name: "pending"} }

// StayEnd returns the end of the day of check-out, in the listing's zone.
func StayEnd(checkOut time.Time, zone string) time.Time {
	return sameClock(checkOut.UTC().AddDate(0, 0, 1), zone)
}

// portalFeatures starts a wait only at an event of the booking's own or an
// invitation, so that turning the portal on leaves what was verified alone.
func (j *judge) portalFeatures(v *scoring.Vector, c *velocity.Case) {
	switch p := c.Portal; {
	case c.Steps.PortalCompleted:
		v[scoring.PortalCompleted] = 1
	case j.portal != nil && p.Wanted && !p.Waived && j.portal(c.Account, c.Stay.Source, c.Stay.CheckOut, c.Stay.Zone):
		v[scoring.PortalPending] = flag(c.IsBooking || p.Invited || c.AwaitedPortal())
	}
}

// portalRules returns those that match. An ID that passes later, by any route, lifts it.
func portalRules(c *velocity.Case) []*rules.Rule {
	if !c.Portal.IDMissing || c.Steps.IDChecks.Passed > 0 {
		return nil
	}
	return []*rules.Rule{{Name: PortalIDRule, Outcome: event.Review, Reason: "the guest finished the portal without an ID that passed"}}
}
