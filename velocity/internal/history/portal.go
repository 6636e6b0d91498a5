package history

import (
	"strconv"
	"strings"

	"latchkey/event"
)

// SkipAttribute says, when it is true, that a booking does not wait for the guest portal.
const SkipAttribute = "skip_gp"

// MaxSourceLength is the most bytes of a source that the portal can have settings for.
const MaxSourceLength = 100

// Portal is what a reservation's events say of the guest portal.
type Portal struct {
	// Wanted is set for a confirmed booking that does not skip the portal.
	Wanted bool
	// Invited is set once there has been an invitation, or the wait was resumed.
	Invited bool
	// Waived is set while the wait has been called off.
	Waived bool
	// IDMissing says that it was completed without the ID that it asked for.
	IDMissing bool
}

// portalFacts are those that a history's Portal rests on.
type portalFacts struct {
	skip *Fact // the latest booking that says whether to skip: one that is silent changes nothing
	wait *Fact // the latest step that ends or starts the wait
}

// SourceKey returns a booking's source as the portal's settings spell it.
func SourceKey(source string) string {
	if len(source) > MaxSourceLength {
		return ""
	}
	return strings.ToLower(source)
}

// skipOf returns nil unless the attributes say one or the other. A record's cell may be text or a number.
func skipOf(attributes event.Attributes) *bool {
	switch v := attributes[SkipAttribute].Value().(type) {
	case bool:
		return new(v)
	case float64:
		return new(v != 0)
	case string:
		if on, err := strconv.ParseBool(v); err == nil {
			return new(on)
		}
	}
	return nil
}

// notePortalBooking needs the history's latest to be up to date.
func (snap *Snapshot) notePortalBooking(f *Fact) {
	p := &snap.portalFacts
	if f.Booking.Skip != nil && (p.skip == nil || compareBookings(f, p.skip) > 0) {
		p.skip = f
	}
	snap.Portal.Wanted = snap.Status() == event.StatusConfirmed && (p.skip == nil || !*p.skip.Booking.Skip)
}

func (snap *Snapshot) notePortalStep(f *Fact) {
	g, p := f.Guest, &snap.portalFacts
	snap.Portal.Invited, snap.Portal.IDMissing = snap.Portal.Invited || g.Invites, snap.Portal.IDMissing || g.IDMissing
	if (g.Invites || g.Waives) && (p.wait == nil || CompareFacts(f, p.wait) > 0) {
		p.wait, snap.Portal.Waived = f, g.Waives
	}
}

// AwaitsPortal reports whether a decision, which may be nil, waits for the guest.
func AwaitsPortal(d *event.Decision) bool { return d != nil && d.Features["portal_pending"] == 1 }
