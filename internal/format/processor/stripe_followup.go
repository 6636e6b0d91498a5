package processor

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"latchkey/event"
)

// stripeFollowUp is a refund, a dispute or an early fraud warning.
type stripeFollowUp struct {
	stripeObject
	Charge    text `json:"charge"`
	Reason    text `json:"reason"`
	FraudType text `json:"fraud_type"`
	Evidence  struct {
		DueBy text `json:"due_by"`
	} `json:"evidence_details"`
}

// refundNotices names the refund's charge, since only that charge's events tell
// a refund from the release of a hold, unless the hold has expired.
func refundNotices(e *stripeEvent[stripeFollowUp]) []Notice {
	r := &e.Data.Object
	if r.Reason == "expired_uncaptured_charge" {
		return nil
	}
	n := r.refund(e.Created)
	n.attribute(attrRefundOf, usableID(string(r.Charge)))
	return []Notice{n}
}

// refund takes a pending refund as made, so that its settling is a repeat.
func (r *stripeFollowUp) refund(told text) Notice {
	status, at := event.StatusSuccess, unixTime(r.Created, told)
	if r.Status == "failed" || r.Status == "canceled" {
		status, at = event.StatusFailure, unixTime(told, r.Created)
	}
	n := r.notice(event.TypeRefund, status, at)
	n.identify(r.ID, r.Intent, r.Charge)
	n.Payment.ProcessorStatusCode, n.Payment.ProcessorMessage = oneOf(r.Reason, "fraudulent"), r.Reason.trimmed()
	return n
}

func refundedChargeNotices(e *stripeEvent[stripeCharge]) []Notice {
	c := &e.Data.Object
	if c.Captured == "false" { // a released hold, such as a deposit, returns no money
		return nil
	}
	var released int64
	if e.refundsReleases() {
		released = uncaptured(c.Amount, c.AmountCaptured)
	}
	refunds := c.Refunds.Data
	switch oldest := len(refunds) - 1; {
	case oldest >= 0 && released > 0 && minorUnits(refunds[oldest].Amount) == released:
		refunds = refunds[:oldest]
	case oldest < 0 && released > 0 && minorUnits(c.AmountRefunded) == released:
		return nil
	case oldest < 0:
		refunds = []stripeFollowUp{unlistedRefund(c, e.Data.Previous.AmountRefunded)}
	}
	// All are reported: the list does not say which is new, and the rest are repeats.
	var notices []Notice
	for _, r := range slices.Backward(refunds) {
		r.Charge, r.Intent = c.ID, cmp.Or(r.Intent, c.Intent)
		r.Currency, r.Customer = cmp.Or(r.Currency, c.Currency), c.Customer
		n := r.refund(e.Created)
		n.label(c.Metadata)
		notices = append(notices, n)
	}
	return notices
}

// unlistedRefund names a refund by the running total, which differs for each
// partial refund and is the same for each repeat.
func unlistedRefund(c *stripeCharge, before text) (r stripeFollowUp) {
	total := minorUnits(c.AmountRefunded)
	r.Amount = text(strconv.FormatInt(total-minorUnits(before), 10))
	if c.ID != "" {
		r.ID = c.ID + ":refunded:" + text(strconv.FormatInt(total, 10))
	}
	return r
}

func disputeNotices(e *stripeEvent[stripeFollowUp]) []Notice {
	d := &e.Data.Object
	kind, status := event.TypeChargeback, event.StatusWarning
	switch {
	case d.Status == "warning_closed":
		kind, status = event.TypeDispute, event.StatusInfo
	case strings.HasPrefix(string(d.Status), "warning_"):
		kind = event.TypeDispute
	case d.Status == "lost":
		status = event.StatusSuccess
	case d.Status == "won" || d.Status == "prevented":
		status = event.StatusFailure
	}
	// Any event of an open dispute may come first, so all carry its opening time.
	at := unixTime(d.Created, e.Created)
	if closed := unixTime(e.Created); status != event.StatusWarning && closed.After(at) {
		at = closed
	}
	n := d.notice(kind, status, at)
	n.identify(cmp.Or(d.ID, d.Charge), d.Intent, d.Charge) // early disputes had no id
	// The reason is only the cardholder's claim. As a code, "fraudulent" would
	// flag the guest even when the dispute is won.
	n.Payment.ProcessorMessage = d.Reason.trimmed()
	n.dueBy(unixTime(d.Evidence.DueBy))
	return []Notice{n}
}

// fraudWarningNotices takes an issuer's report of fraud for a dispute: it is no
// attempt to pay, and no money has gone back.
func fraudWarningNotices(e *stripeEvent[stripeFollowUp]) []Notice {
	w := &e.Data.Object
	n := w.notice(event.TypeDispute, event.StatusWarning, unixTime(w.Created, e.Created))
	n.identify(w.ID, w.Intent, w.Charge)
	n.Payment.ProcessorStatusCode, n.Payment.ProcessorMessage = "fraudulent", w.FraudType.trimmed()
	return []Notice{n}
}
