package processor

import (
	"cmp"
	"strconv"
	"strings"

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
		Type      text `json:"type"`
		RiskScore text `json:"risk_score"`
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
	p.ProcessorMessage = cmp.Or(c.Outcome.Message, c.FailureMessage).trimmed()
	p.NetworkStatusCode = oneOf(c.Outcome.Network,
		"approved_by_network", "declined_by_network", "not_sent_to_network", "reversed_after_approval")
	p.ChargeDescriptor = cmp.Or(c.Descriptor, c.OwnDescriptor).trimmed()
	c.Source.describe(p)
	c.Details.describe(p)
	c.Billing.describe(p)
	p.BillingEmail = cmp.Or(p.BillingEmail, c.ReceiptEmail.trimmed())

	p.ProcessorStatusCode = c.code()
	codes := []string{c.riskCode()}
	if c.isBlockedByRule(p) {
		codes = append(codes, "blocklist")
	}
	setOtherCodes(p, codes...)
	setAttribute(p, attrOutcomeType, c.Outcome.Type.trimmed())
	if score, err := strconv.ParseFloat(c.Outcome.RiskScore.trimmed(), 64); err == nil && score >= 0 && score <= 100 {
		setAttribute(p, attrRiskScore, score)
	}
}

// code is the reason for the outcome. Radar's risk level takes the place of one that says nothing.
func (c *stripeCharge) code() string {
	reason := cmp.Or(c.Outcome.Reason, c.FailureCode).trimmed()
	if isVague(reason) || reason == "rule" {
		return cmp.Or(c.riskCode(), reason)
	}
	return reason
}

func (c *stripeCharge) riskCode() string {
	if level := oneOf(c.Outcome.RiskLevel, "elevated", "highest"); level != "" {
		return level + "_risk_level"
	}
	return ""
}

// isBlockedByRule reports whether a Radar rule of the merchant's stopped the
// charge, which says as much as their block list does. One that followed a failed
// check of the CVC or the postal code does not count, as honest guests mistype those.
func (c *stripeCharge) isBlockedByRule(p *event.Payment) bool {
	reason := c.Outcome.Reason.trimmed()
	byRule := reason == "rule" || isVague(reason) && c.riskCode() != "highest_risk_level"
	mistyped := strings.HasPrefix(string(c.FailureCode), "incorrect_") || p.CardCVCCheck == "fail" || p.CardPostalCodeCheck == "fail"
	return c.Outcome.Type == "blocked" && byRule && !mistyped
}
