package processor

import (
	"cmp"

	"latchkey/event"
)

type stripeCharge struct {
	stripeObject
	Captured       text `json:"captured"`
	AmountCaptured text `json:"amount_captured"`
	AmountRefunded text `json:"amount_refunded"`
	FailureCode    text `json:"failure_code"`
	FailureMessage text `json:"failure_message"`
	Descriptor     text `json:"calculated_statement_descriptor"`
	OwnDescriptor  text `json:"statement_descriptor"`
	ReceiptEmail   text `json:"receipt_email"`
	Outcome        struct {
		Network   text `json:"network_status"`
		Reason    text `json:"reason"`
		RiskLevel text `json:"risk_level"`
		Message   text `json:"seller_message"`
	} `json:"outcome"`
	Billing stripeBilling `json:"billing_details"`
	Method  text          `json:"payment_method"`
	Details stripeMethod  `json:"payment_method_details"`
	Source  stripeSource  `json:"source"`
	// Refunds is left out since version 2022-11-15.
	Refunds struct {
		Data []stripeFollowUp `json:"data"`
	} `json:"refunds"`
}

func (c *stripeCharge) describe(p *event.Payment) {
	p.ProcessorStatusCode = c.code()
	p.ProcessorMessage = cmp.Or(c.Outcome.Message, c.FailureMessage).trimmed()
	p.NetworkStatusCode = oneOf(c.Outcome.Network,
		"approved_by_network", "declined_by_network", "not_sent_to_network", "reversed_after_approval")
	p.ChargeDescriptor = cmp.Or(c.Descriptor, c.OwnDescriptor).trimmed()
	c.Source.describe(p)
	c.Details.describe(p)
	c.Billing.describe(p)
	p.BillingEmail = cmp.Or(p.BillingEmail, c.ReceiptEmail.trimmed())
}

// code has one field for two findings, so Radar's risk level takes it only from
// a reason that says nothing.
func (c *stripeCharge) code() string {
	reason := cmp.Or(c.Outcome.Reason, c.FailureCode).trimmed()
	switch reason {
	case "", "generic_decline", "card_declined", "rule":
		if level := oneOf(c.Outcome.RiskLevel, "elevated", "highest"); level != "" {
			return level + "_risk_level"
		}
	}
	return reason
}
