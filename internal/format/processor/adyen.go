package processor

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"latchkey/event"
)

type adyenBatch struct {
	Items []struct {
		Item adyenItem `json:"NotificationRequestItem"`
	} `json:"notificationItems"`
}

type adyenItem struct {
	PSPReference      text `json:"pspReference"`
	OriginalReference text `json:"originalReference"`
	MerchantAccount   text `json:"merchantAccountCode"`
	MerchantReference text `json:"merchantReference"`
	Amount            struct {
		Value    text `json:"value"`
		Currency text `json:"currency"`
	} `json:"amount"`
	EventCode text `json:"eventCode"`
	Success   text `json:"success"`

	// The signature does not cover these.
	EventDate text            `json:"eventDate"`
	Method    text            `json:"paymentMethod"`
	Reason    text            `json:"reason"`
	Data      map[string]text `json:"additionalData"`
}

// Adyen verifies a standard webhook in JSON and returns a notice for each item
// of interest. Unless every item verifies, it returns none.
func Adyen(body []byte, hexKey string) ([]Notice, error) {
	key, err := hex.DecodeString(hexKey)
	if err != nil || len(key) == 0 {
		return nil, fmt.Errorf("%w: no HMAC key in hexadecimal is set", ErrSignature)
	}
	batch, err := decode[adyenBatch](body)
	if err != nil {
		return nil, err
	}
	if len(batch.Items) == 0 {
		return nil, fmt.Errorf("%w: notificationItems: must hold a signed item", ErrSignature)
	}
	for i := range batch.Items {
		if err := batch.Items[i].Item.verify(key); err != nil {
			return nil, fmt.Errorf("notificationItems[%d]: %w", i, err)
		}
	}
	var notices []Notice
	for i := range batch.Items {
		it := &batch.Items[i].Item
		kind, status := it.meaning()
		if kind == "" {
			continue
		}
		n, err := it.notice(kind, status)
		if err != nil {
			return nil, fmt.Errorf("notificationItems[%d]: %w", i, err)
		}
		notices = append(notices, n)
	}
	return notices, nil
}

// meaning returns no type for an item of no interest. Success tells the outcome
// of a request only: REFUND_FAILED and its like come with success true.
func (it *adyenItem) meaning() (kind, status string) {
	outcome := event.StatusFailure
	if it.Success == "true" {
		outcome = event.StatusSuccess
	}
	switch it.EventCode {
	case "AUTHORISATION":
		return event.TypeAuthorization, outcome
	case "CAPTURE", "CAPTURE_FAILED":
		// The card was approved already. A capture fails for the merchant's reasons or technical ones.
		if it.EventCode == "CAPTURE_FAILED" || outcome == event.StatusFailure {
			return event.TypeCharge, event.StatusWarning
		}
		return event.TypeCharge, outcome
	case "REFUND", "REFUND_WITH_DATA":
		return event.TypeRefund, outcome
	case "REFUND_FAILED", "REFUNDED_REVERSED":
		return event.TypeRefund, event.StatusFailure
	case "CANCEL_OR_REFUND":
		if it.Data["modification.action"] == "refund" {
			return event.TypeRefund, outcome
		}
	case "NOTIFICATION_OF_FRAUD", "REQUEST_FOR_INFORMATION":
		return event.TypeDispute, event.StatusWarning
	case "NOTIFICATION_OF_CHARGEBACK":
		return event.TypeChargeback, event.StatusWarning
	case "CHARGEBACK", "SECOND_CHARGEBACK", "PREARBITRATION_LOST":
		return event.TypeChargeback, event.StatusSuccess
	case "CHARGEBACK_REVERSED", "PREARBITRATION_WON":
		return event.TypeChargeback, event.StatusFailure
	}
	return "", ""
}

func (it *adyenItem) notice(kind, status string) (Notice, error) {
	if it.PSPReference == "" {
		return Notice{}, errors.New("pspReference: is required")
	}
	n := Notice{
		Payment:   event.Payment{EventType: kind, EventStatus: status, Timestamp: isoTime(it.EventDate)},
		Reference: usableID(it.MerchantReference.trimmed()),
		Opens:     it.EventCode == "AUTHORISATION",
	}
	p, id, payment := &n.Payment, it.PSPReference, it.OriginalReference
	p.ProcessorMessage = it.Reason.trimmed()
	switch it.EventCode {
	case "AUTHORISATION":
		payment = cmp.Or(payment, id)
		it.describeAttempt(p)
		n.attribute(attrOutcomeType, it.outcomeType())
	case "NOTIFICATION_OF_FRAUD":
		p.ProcessorStatusCode = "fraudulent"
	case "SECOND_CHARGEBACK", "PREARBITRATION_LOST":
		// A dispute keeps one reference, and a loss after a reversal is no repeat.
		id += ":" + it.EventCode
	}
	n.identify(id, payment, it.PSPReference)
	n.label(it.metadata())
	n.dueBy(isoTime(it.Data["defensePeriodEndsAt"]))
	setAmount(p, it.Amount.Value, it.Amount.Currency, adyenDecimals)
	err := n.normalize(event.SourceAdyen)
	return n, err
}

// outcomeType gives the result of Adyen's risk check in Stripe's words, or "".
// A refusal that the check did not cause may be the issuer's or a fault in the request.
func (it *adyenItem) outcomeType() string {
	switch result, approved := oneOf(it.Data["fraudResultType"], "green", "amber", "red"), it.Success == "true"; {
	case result == "green" && approved:
		return "authorized"
	case result == "amber" && approved:
		return "manual_review"
	case result == "red" && !approved:
		return "blocked"
	}
	return ""
}

func (it *adyenItem) metadata() metadata {
	m := metadata{}
	for name, value := range it.Data {
		if key, ok := strings.CutPrefix(name, "metadata."); ok {
			m[key] = value
		}
	}
	return m
}
