package processor

import (
	"errors"
	"fmt"
	"time"

	"latchkey/event"
)

// stripeEvent is the envelope. What data.object holds depends on Type.
type stripeEvent[T any] struct {
	ID      text `json:"id"`
	Type    text `json:"type"`
	Created text `json:"created"`
	Version text `json:"api_version"`
	Data    struct {
		Object   T `json:"object"`
		Previous struct {
			AmountRefunded text `json:"amount_refunded"`
		} `json:"previous_attributes"`
	} `json:"data"`
}

// refundsReleases reports whether the event's API version makes a refund of a
// hold that is cancelled, and of what a partial capture leaves.
func (e *stripeEvent[T]) refundsReleases() bool { return e.Version < "2025-03-31" }

// stripeObject holds what charges, intents, refunds and disputes share.
type stripeObject struct {
	ID       text     `json:"id"`
	Created  text     `json:"created"`
	Status   text     `json:"status"`
	Amount   text     `json:"amount"`
	Currency text     `json:"currency"`
	Customer text     `json:"customer"`
	Intent   text     `json:"payment_intent"`
	Metadata metadata `json:"metadata"`
}

// Stripe verifies a webhook's body, byte for byte as it was sent, against its
// Stripe-Signature header, and returns its notices: none for an event type of
// no interest. It reads every API version.
func Stripe(body []byte, signatureHeader, secret string, now time.Time) ([]Notice, error) {
	if err := verifyStripe(body, signatureHeader, secret, now); err != nil {
		return nil, err
	}
	envelope, err := decode[stripeEvent[struct{}]](body)
	if err != nil {
		return nil, err
	}
	switch envelope.Type {
	case "":
		return nil, errors.New("type: is required")
	case "charge.succeeded", "charge.captured", "charge.failed":
		return readStripe(body, chargeNotices)
	case "payment_intent.succeeded", "payment_intent.amount_capturable_updated", "payment_intent.payment_failed":
		return readStripe(body, intentNotices)
	case "setup_intent.succeeded", "setup_intent.setup_failed":
		return readStripe(body, setupNotices)
	case "checkout.session.completed", "checkout.session.expired",
		"checkout.session.async_payment_succeeded", "checkout.session.async_payment_failed":
		return readStripe(body, sessionNotices)
	case "charge.refunded":
		return readStripe(body, refundedChargeNotices)
	case "refund.created", "refund.updated", "refund.failed", "charge.refund.updated":
		return readStripe(body, refundNotices)
	case "charge.dispute.created", "charge.dispute.updated", "charge.dispute.closed",
		"charge.dispute.funds_withdrawn", "charge.dispute.funds_reinstated":
		return readStripe(body, disputeNotices)
	case "radar.early_fraud_warning.created", "radar.early_fraud_warning.updated":
		return readStripe(body, fraudWarningNotices)
	}
	return nil, nil
}

func readStripe[T any](body []byte, read func(*stripeEvent[T]) []Notice) ([]Notice, error) {
	e, err := decode[stripeEvent[T]](body)
	if err != nil {
		return nil, err
	}
	notices := read(e)
	for i := range notices {
		if notices[i].Checkout != nil {
			continue
		}
		if notices[i].Payment.EventID == "" {
			return nil, errors.New("data.object.id: is required")
		}
		if err := notices[i].normalize(event.SourceStripe); err != nil {
			return nil, fmt.Errorf("data.object: %w", err)
		}
	}
	return notices, nil
}

func (o *stripeObject) notice(kind, status string, at time.Time) Notice {
	n := Notice{Payment: event.Payment{EventType: kind, EventStatus: status, Timestamp: at, CustomerID: o.Customer.trimmed()}}
	setAmount(&n.Payment, o.Amount, o.Currency, stripeDecimals)
	n.label(o.Metadata)
	return n
}
