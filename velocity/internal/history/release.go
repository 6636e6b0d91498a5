package history

import (
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/smallset"
)

// Before its API version 2025-03-31, Stripe makes a refund for a hold that is
// cancelled, and for what a partial capture leaves. Such a release returns no
// money, and looks like any refund. Only the charge's other events tell the two
// apart, and those may come later, so it is settled here and not on arrival.
const (
	// refundOfAttribute names the charge of a refund that may be a release.
	refundOfAttribute = "refund_of"
	// releasedAttribute is the amount that a capture released by such a refund.
	releasedAttribute = "released_amount"

	// releaseDelay bounds the time between a capture and its release. Stripe makes both at once.
	releaseDelay = time.Hour
)

// refundedCharge has the identities that the hold and the capture of a refund's charge would have.
type refundedCharge struct {
	Hold    Identity `cbor:"1,keyasint"`
	Capture Identity `cbor:"2,keyasint"`
}

func refundedChargeOf(p *event.Payment) *refundedCharge {
	charge, _ := p.Attributes[refundOfAttribute].Value().(string)
	if charge == "" || p.EventType != event.TypeRefund || p.EventStatus != event.StatusSuccess {
		return nil
	}
	succeeded := func(kind string) Identity {
		return IdentityOf(&event.Payment{
			AccountID: p.AccountID, EventSource: p.EventSource, EventID: charge, EventType: kind, EventStatus: event.StatusSuccess,
		})
	}
	return &refundedCharge{succeeded(event.TypeAuthorization), succeeded(event.TypeCharge)}
}

// countReleases returns how many of some refunds are releases. A charge has at most one.
func countReleases(refunds []Identity, payments map[Identity]*Fact) int {
	var released smallset.Set[Identity]
	for _, id := range refunds {
		refund := payments[id]
		charge := refund.Payment.RefundOf
		if charge == nil {
			continue
		}
		capture := payments[charge.Capture]
		cancelled := capture == nil && payments[charge.Hold] != nil
		remainder := capture != nil && capture.Payment.Released > 0 && capture.Payment.Released == refund.Payment.Amount &&
			refund.At <= capture.At+releaseDelay.Microseconds()
		if cancelled || remainder {
			released.Add(charge.Capture)
		}
	}
	return released.Size()
}
