package processor

import (
	"cmp"

	"latchkey/event"
)

// stripeMethod is a payment method, or a charge's details of one.
type stripeMethod struct {
	ID          text          `json:"id"`
	Type        text          `json:"type"`
	Card        stripeCard    `json:"card"`
	CardPresent stripeCard    `json:"card_present"`
	Billing     stripeBilling `json:"billing_details"`
}

type stripeCard struct {
	Brand       text         `json:"brand"`
	Funding     text         `json:"funding"`
	Country     text         `json:"country"`
	IIN         text         `json:"iin"`
	Last4       text         `json:"last4"`
	Month       text         `json:"exp_month"`
	Year        text         `json:"exp_year"`
	Fingerprint text         `json:"fingerprint"`
	Holder      text         `json:"cardholder_name"`
	Checks      stripeChecks `json:"checks"`
	ThreeDS     struct {
		Result        text `json:"result"`
		Authenticated text `json:"authenticated"`
	} `json:"three_d_secure"`
}

type stripeChecks struct {
	CVC        text `json:"cvc_check"`
	PostalCode text `json:"address_postal_code_check"`
	Line1      text `json:"address_line1_check"`
}

// stripeSource is a card as Stripe gave it before payment methods.
type stripeSource struct {
	stripeCard
	stripeChecks
	Object         text       `json:"object"`
	Wrapped        stripeCard `json:"card"`
	ZipCheck       text       `json:"address_zip_check"`
	Name           text       `json:"name"`
	Line1          text       `json:"address_line1"`
	Line2          text       `json:"address_line2"`
	City           text       `json:"address_city"`
	State          text       `json:"address_state"`
	PostalCode     text       `json:"address_zip"`
	BillingCountry text       `json:"address_country"`
}

type stripeBilling struct {
	Name    text          `json:"name"`
	Email   text          `json:"email"`
	Phone   text          `json:"phone"`
	Address stripeAddress `json:"address"`
}

type stripeAddress struct {
	Line1      text `json:"line1"`
	Line2      text `json:"line2"`
	City       text `json:"city"`
	State      text `json:"state"`
	PostalCode text `json:"postal_code"`
	Country    text `json:"country"`
}

func (m *stripeMethod) describe(p *event.Payment) {
	switch m.Type {
	case "us_bank_account", "ach_debit", "ach_credit_transfer":
		p.PaymentMethod = "ach"
	default:
		cmp.Or(m.Card, m.CardPresent).describe(p)
	}
}

func (s *stripeSource) describe(p *event.Payment) {
	if s.Object != "card" { // a bank account has a last4 and a fingerprint too
		s.Wrapped.describe(p)
		return
	}
	card := s.stripeCard
	card.Holder = s.Name
	card.Checks = stripeChecks{CVC: s.CVC, PostalCode: s.ZipCheck, Line1: s.stripeChecks.Line1}
	card.describe(p)
	stripeBilling{Name: s.Name, Address: stripeAddress{
		Line1: s.Line1, Line2: s.Line2, City: s.City, State: s.State, PostalCode: s.PostalCode, Country: s.BillingCountry,
	}}.describe(p)
}

func (c stripeCard) describe(p *event.Payment) {
	if c == (stripeCard{}) {
		return
	}
	p.PaymentMethod = "card"
	if c.Brand != "" {
		p.CardProvider = cmp.Or(brand(c.Brand), "other")
	}
	p.CardType = oneOf(c.Funding, "credit", "debit", "prepaid")
	p.CardCountry = letters(c.Country, 2)
	p.CardIIN, p.CardLast4 = digits(c.IIN, 4, 8), digits(c.Last4, 4, 4)
	p.CardExpiryMonth, p.CardExpiryYear = expiry(c.Month, c.Year)
	p.CardFingerprint = c.Fingerprint.trimmed()
	p.NameOnCard = cmp.Or(c.Holder.trimmed(), p.NameOnCard)
	p.CardCVCCheck = stripeCheck(c.Checks.CVC)
	p.CardPostalCodeCheck = stripeCheck(c.Checks.PostalCode)
	p.CardLine1Check = stripeCheck(c.Checks.Line1)
	p.ThreeDSecure = cmp.Or(c.threeDSecure(), p.ThreeDSecure)
}

func (c stripeCard) threeDSecure() string {
	if c.ThreeDS.Result == "" && c.ThreeDS.Authenticated == "true" {
		return "authenticated"
	}
	return oneOf(c.ThreeDS.Result,
		"attempt_acknowledged", "authenticated", "exempted", "failed", "not_supported", "processing_error")
}

func stripeCheck(result text) string {
	if result == "unchecked" {
		return "unavailable"
	}
	return oneOf(result, "pass", "fail", "unavailable")
}

func (b stripeBilling) describe(p *event.Payment) {
	if b == (stripeBilling{}) {
		return
	}
	p.BillingName, p.BillingEmail, p.BillingPhone = b.Name.trimmed(), b.Email.trimmed(), b.Phone.trimmed()
	p.BillingAddress = joined(", ", b.Address.Line1, b.Address.Line2)
	p.BillingCity, p.BillingStateCode = b.Address.City.trimmed(), b.Address.State.trimmed()
	p.BillingPostalCode, p.BillingCountryCode = b.Address.PostalCode.trimmed(), letters(b.Address.Country, 2)
	if p.PaymentMethod == "card" { // Stripe's forms put the cardholder's name here
		p.NameOnCard = cmp.Or(p.NameOnCard, p.BillingName)
	}
}
