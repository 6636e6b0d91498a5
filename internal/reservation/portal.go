package reservation

import (
	"latchkey/event"
	"latchkey/scoring"
	"latchkey/velocity"
)

// PortalView is where a guest stands in the portal. What there is none of is nil.
type PortalView struct {
	URL        *string
	Status     string
	LastScreen *string
}

// At returns a presenter whose links start with origin.
func (p *Presenter) At(origin string) *Presenter {
	at := *p
	at.Origin = origin
	return &at
}

// AwaitsPortal reports whether a decision, which may be nil, waits for the guest.
func AwaitsPortal(d *event.Decision) bool {
	return d != nil && d.Features[scoring.PortalPending.String()] == 1
}

func (p *Presenter) portal(record *velocity.Record) PortalView {
	if p.Portal == nil {
		return PortalView{Status: "DISABLED"}
	}
	return p.Portal(record, p.Origin)
}
