package reservation

import (
	"strings"

	"latchkey/event"
	"latchkey/velocity"
)

// Payments are a reservation's payment events, by their attribute purpose.
type Payments struct {
	SecurityDeposit   Purpose `json:"security_deposit"`
	PaymentValidation Purpose `json:"payment_validation"`
	DamageWaiver      Purpose `json:"damage_waiver"`
	ExtraServices     Purpose `json:"extra_services"`
}

// Purpose holds the events of one purpose, oldest first, and repeats the
// main fields of the last one that succeeded or failed.
type Purpose struct {
	EventType   string           `json:"event_type,omitempty"`
	EventStatus string           `json:"event_status,omitempty"`
	Amount      float64          `json:"amount,omitempty"`
	Currency    string           `json:"currency,omitempty"`
	Events      []*event.Payment `json:"events"`
}

// PaymentsOf groups a record's payment events.
func PaymentsOf(record *velocity.Record) Payments {
	none := Purpose{Events: []*event.Payment{}}
	all := Payments{none, none, none, none}
	for _, p := range record.Payments {
		group := &all.PaymentValidation
		switch purpose, _ := p.Attributes["purpose"].Value().(string); strings.ToLower(purpose) {
		case "security_deposit":
			group = &all.SecurityDeposit
		case "damage_waiver":
			group = &all.DamageWaiver
		case "extra_services":
			group = &all.ExtraServices
		}
		group.Events = append(group.Events, p)
		if p.EventStatus == event.StatusSuccess || p.EventStatus == event.StatusFailure {
			group.EventType, group.EventStatus, group.Amount, group.Currency = p.EventType, p.EventStatus, p.Amount, p.Currency
		}
	}
	return all
}
