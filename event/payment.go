package event

import (
	"cmp"
	"time"
)

// The types of a payment event.
const (
	TypeAuthorization = "authorization"
	TypeCharge        = "charge"
	TypeRefund        = "refund"
	TypeDispute       = "dispute"
	TypeChargeback    = "chargeback"
)

// The statuses of a payment event.
const (
	StatusInfo    = "info"
	StatusWarning = "warning"
	StatusSuccess = "success"
	StatusFailure = "failure"
)

// The sources of a payment event.
const (
	SourceAdyen  = "adyen"
	SourceStripe = "stripe"
	SourceOther  = "other"
)

// Payment is something that a processor reports about a reservation's money.
// [PaymentSchema] documents each field.
type Payment struct {
	ReservationID       string     `json:"reservation_id"`
	AccountID           string     `json:"account_id,omitempty"`
	EventSource         string     `json:"event_source"`
	EventID             string     `json:"event_id"`
	EventType           string     `json:"event_type"`
	EventStatus         string     `json:"event_status"`
	Timestamp           time.Time  `json:"timestamp,omitzero"`
	CustomerID          string     `json:"customer_id,omitempty"`
	ProcessorStatusCode string     `json:"processor_status_code,omitempty"`
	ProcessorMessage    string     `json:"processor_message,omitempty"`
	NetworkStatusCode   string     `json:"network_status_code,omitempty"`
	ThreeDSecure        string     `json:"three_d_secure,omitempty"`
	Amount              float64    `json:"amount,omitempty"`
	Currency            string     `json:"currency,omitempty"`
	ChargeDescriptor    string     `json:"charge_descriptor,omitempty"`
	NameOnCard          string     `json:"name_on_card,omitempty"`
	PaymentMethod       string     `json:"payment_method,omitempty"`
	CardType            string     `json:"card_type,omitempty"`
	CardProvider        string     `json:"card_provider,omitempty"`
	CardCountry         string     `json:"card_country,omitempty"`
	CardIIN             string     `json:"card_iin,omitempty"`
	CardLast4           string     `json:"card_last4,omitempty"`
	CardExpiryMonth     string     `json:"card_expiry_month,omitempty"`
	CardExpiryYear      string     `json:"card_expiry_year,omitempty"`
	CardFingerprint     string     `json:"card_fingerprint,omitempty"`
	CardCVCCheck        string     `json:"card_cvc_check,omitempty"`
	CardPostalCodeCheck string     `json:"card_postal_code_check,omitempty"`
	CardLine1Check      string     `json:"card_line1_check,omitempty"`
	BillingCountryCode  string     `json:"billing_country_code,omitempty"`
	BillingAddress      string     `json:"billing_address,omitempty"`
	BillingCity         string     `json:"billing_city,omitempty"`
	BillingStateCode    string     `json:"billing_state_code,omitempty"`
	BillingPostalCode   string     `json:"billing_postal_code,omitempty"`
	BillingPhone        string     `json:"billing_phone,omitempty"`
	BillingEmail        string     `json:"billing_email,omitempty"`
	BillingName         string     `json:"billing_name,omitempty"`
	IPAddress           string     `json:"ip_address,omitempty"`
	UserAgent           string     `json:"user_agent,omitempty"`
	Attributes          Attributes `json:"attributes,omitempty"`
	Missing             Missing    `json:"missing_fields,omitempty"`
	FraudLabel          bool       `json:"fraud_label,omitempty"`
}

// Subject implements [Event].
func (p *Payment) Subject() Ref { return Ref{p.AccountID, p.ReservationID} }

// Time implements [Event].
func (p *Payment) Time() time.Time { return p.Timestamp }

// Normalize implements [Event].
func (p *Payment) Normalize() error {
	p.AccountID = cmp.Or(p.AccountID, DefaultAccount)
	if len(p.CardExpiryYear) == 2 {
		p.CardExpiryYear = "20" + p.CardExpiryYear
	}

	if p.Missing != nil {
		p.standAlone()
	}

	var c checker
	c.required("reservation_id", p.ReservationID)
	c.required("event_source", p.EventSource)
	c.required("event_id", p.EventID)
	c.required("event_type", p.EventType)
	c.required("event_status", p.EventStatus)
	c.id("reservation_id", p.ReservationID)
	c.id("account_id", p.AccountID)
	c.id("event_id", p.EventID)
	c.oneOf("event_source", &p.EventSource, SourceAdyen, SourceStripe, SourceOther)
	c.oneOf("event_type", &p.EventType, TypeAuthorization, TypeCharge, TypeRefund, TypeDispute, TypeChargeback)
	c.oneOf("event_status", &p.EventStatus, StatusInfo, StatusWarning, StatusSuccess, StatusFailure)
	c.instant("timestamp", &p.Timestamp)
	c.oneOf("network_status_code", &p.NetworkStatusCode,
		"approved_by_network", "declined_by_network", "not_sent_to_network", "reversed_after_approval")
	c.oneOf("three_d_secure", &p.ThreeDSecure,
		"attempt_acknowledged", "authenticated", "exempted", "failed", "not_supported", "processing_error")
	c.amount("amount", p.Amount)
	c.letters("currency", &p.Currency, 3)
	c.oneOf("payment_method", &p.PaymentMethod, "card", "ach")
	c.oneOf("card_type", &p.CardType, "credit", "debit", "prepaid")
	c.oneOf("card_provider", &p.CardProvider,
		"visa", "mastercard", "amex", "discover", "jcb", "diners", "maestro", "unionpay", "other")
	c.letters("card_country", &p.CardCountry, 2)
	c.length("card_iin", p.CardIIN, 4, 8)
	c.padded("card_last4", &p.CardLast4, 4)
	c.padded("card_expiry_month", &p.CardExpiryMonth, 2)
	c.length("card_expiry_year", p.CardExpiryYear, 4, 4)
	c.oneOf("card_cvc_check", &p.CardCVCCheck, "pass", "fail", "unavailable")
	c.oneOf("card_postal_code_check", &p.CardPostalCodeCheck, "pass", "fail", "unavailable")
	c.oneOf("card_line1_check", &p.CardLine1Check, "pass", "fail", "unavailable")
	c.letters("billing_country_code", &p.BillingCountryCode, 2)
	return c.err
}

// standAlone gives a payment without a reservation a subject of its own to be
// decided under, which its refunds and disputes share by payment_reference.
func (p *Payment) standAlone() {
	reference, _ := p.Attributes["payment_reference"].Value().(string)
	own := "payment:" + cmp.Or(reference, p.EventID)
	p.Missing = p.Missing.among(optionalField{"reservation_id", p.ReservationID == "" || p.ReservationID == own})
	if p.Missing != nil {
		p.ReservationID = own
	}
}

func (*Payment) isEvent() {}
