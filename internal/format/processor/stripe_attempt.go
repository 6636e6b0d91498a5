package processor

import (
	"cmp"
	"slices"
	"strconv"

	"latchkey/event"
)

type stripeIntent struct {
	stripeObject
	Capturable text `json:"amount_capturable"`
	Received   text `json:"amount_received"`
	// Charges, newest first, gave way to LatestCharge in version 2022-11-15.
	Charges struct {
		Data []stripeCharge `json:"data"`
	} `json:"charges"`
	LatestCharge text        `json:"latest_charge"`
	Error        stripeError `json:"last_payment_error"`
}

// stripeError says why a payment intent's or a setup intent's last attempt failed.
type stripeError struct {
	Charge      text         `json:"charge"`
	Code        text         `json:"code"`
	DeclineCode text         `json:"decline_code"`
	Message     text         `json:"message"`
	Method      stripeMethod `json:"payment_method"`
	Source      stripeSource `json:"source"`
}

func chargeNotices(e *stripeEvent[stripeCharge]) []Notice {
	c := &e.Data.Object
	kind, status := event.TypeCharge, event.StatusSuccess
	switch {
	case e.Type == "charge.failed":
		status = event.StatusFailure
	case e.Type == "charge.succeeded" && c.Captured == "false":
		kind = event.TypeAuthorization
	}
	n := c.notice(kind, status, unixTime(e.Created, c.Created))
	n.Opens = true
	n.identify(c.ID, c.Intent)
	c.describe(&n.Payment)
	if minorUnits(c.AmountCaptured) > 0 {
		setAmount(&n.Payment, c.AmountCaptured, c.Currency, stripeDecimals)
	}
	// The request's version decides whether there is a refund, and may be older than the webhook's.
	if kind == event.TypeCharge && (e.refundsReleases() || minorUnits(c.AmountRefunded) > 0) {
		noteRelease(&n.Payment, uncaptured(c.Amount, c.AmountCaptured), c.Currency)
	}
	return []Notice{n}
}

// intentNotices gives an attempt the identity that its charge's own event has.
func intentNotices(e *stripeEvent[stripeIntent]) []Notice {
	in := &e.Data.Object
	c := in.latest()
	kind, status, amount, withoutCharge := event.TypeCharge, event.StatusSuccess, in.Received, in.ID
	switch e.Type {
	case "payment_intent.amount_capturable_updated":
		if in.Capturable == "0" { // the hold has gone, and another event says how
			return nil
		}
		kind, amount = event.TypeAuthorization, in.Capturable
	case "payment_intent.payment_failed":
		// An intent can fail many times, and only the event tells those apart.
		c, status, amount, withoutCharge = in.failed(), event.StatusFailure, in.Amount, cmp.Or(e.ID, in.ID)
	}

	n := in.notice(kind, status, unixTime(e.Created, c.Created, in.Created))
	n.label(c.Metadata)
	n.identify(cmp.Or(c.ID, withoutCharge), in.ID)
	p := &n.Payment
	if minorUnits(amount) > 0 {
		setAmount(p, amount, in.Currency, stripeDecimals)
	}
	n.Opens = true
	c.describe(p)
	if status == event.StatusFailure {
		in.Error.describe(p)
	} else if kind == event.TypeCharge && e.refundsReleases() {
		noteRelease(p, uncaptured(in.Amount, in.Received), in.Currency)
	}
	return []Notice{n}
}

// uncaptured returns what a partial capture left of a hold, in minor units, or 0.
func uncaptured(held, captured text) int64 {
	if minorUnits(captured) == 0 {
		return 0
	}
	return max(minorUnits(held)-minorUnits(captured), 0)
}

// noteRelease tells a capture how large a refund Stripe makes of the rest of the hold.
func noteRelease(p *event.Payment, minor int64, currency text) {
	var rest event.Payment
	if setAmount(&rest, text(strconv.FormatInt(minor, 10)), currency, stripeDecimals); rest.Amount > 0 {
		setAttribute(p, attrReleased, rest.Amount)
	}
}

func (in *stripeIntent) latest() stripeCharge {
	if in.LatestCharge == "" && len(in.Charges.Data) > 0 {
		return in.Charges.Data[0]
	}
	return in.charge(in.LatestCharge)
}

// charge returns a bare id where the intent does not embed the charge.
func (in *stripeIntent) charge(id text) (c stripeCharge) {
	if i := slices.IndexFunc(in.Charges.Data, func(c stripeCharge) bool { return c.ID == id }); i >= 0 {
		return in.Charges.Data[i]
	}
	c.ID = id
	return c
}

// failed returns the charge of the attempt that failed, or an empty one. An
// attempt that stops at 3D Secure may make no charge. The latest is then an
// earlier attempt's, and taking its id would drop this one as a repeat.
func (in *stripeIntent) failed() stripeCharge {
	if in.Error.Charge != "" {
		return in.charge(in.Error.Charge)
	}
	c := in.latest()
	otherCard := c.Method != "" && in.Error.Method.ID != "" && c.Method != in.Error.Method.ID
	if otherCard || c.Status == "" && in.Error.Code == authenticationFailure {
		return stripeCharge{}
	}
	return c
}

const authenticationFailure = "payment_intent_authentication_failure"

// describe adds what an embedded charge, which says more, left out.
func (failure *stripeError) describe(p *event.Payment) {
	code := cmp.Or(failure.DeclineCode, failure.Code).trimmed()
	if p.ProcessorStatusCode == "" {
		p.ProcessorStatusCode = code
		if failure.Code == authenticationFailure || failure.Code == "setup_intent_authentication_failure" {
			p.ThreeDSecure = "failed"
		}
	}
	setOtherCodes(p, append(codesOf(p), code)...)
	p.ProcessorMessage = cmp.Or(p.ProcessorMessage, failure.Message.trimmed())
	if p.PaymentMethod == "" {
		failure.Source.describe(p)
		failure.Method.describe(p)
		failure.Method.Billing.describe(p)
	}
}
