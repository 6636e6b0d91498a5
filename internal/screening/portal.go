package screening

import (
	"time"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/velocity"
)

// PortalIDRule is the built-in rule for a portal that was completed without the ID that it asked for.
const PortalIDRule = "portal-id"

// PortalPending is the tag of the reservations that wait for their guests.
func PortalPending() velocity.Label {
	return velocity.Label{Kind: velocity.LabelPortal, Name: "pending"}
}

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
