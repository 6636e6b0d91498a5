package site

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
	"latchkey/velocity"
)

// CaseCode returns what people call a reservation.
func CaseCode(record *velocity.Record) string {
	if record.Reservation == nil {
		return record.Ref.Reservation
	}
	return cmp.Or(record.Reservation.ConfirmationCode, record.Ref.Reservation)
}

// HasChargeback reports whether any of a reservation's payments is a chargeback.
func HasChargeback(record *velocity.Record) bool {
	return slices.ContainsFunc(record.Payments, IsChargeback)
}

// CodeInWords turns an enumeration like STOLEN_CARD into "Stolen card".
func CodeInWords(code string) string {
	return strings.TrimSuffix(Sentence(strings.ToLower(strings.ReplaceAll(code, "_", " "))), ".")
}

// OutcomeInWords names an outcome for a sentence.
func OutcomeInWords(o event.Outcome) string {
	return map[event.Outcome]string{event.Approve: "approved", event.Review: "in review", event.Flag: "flagged", event.Decline: "declined"}[o]
}

// ModelTitles is in the order of the page.
func ModelTitles() [][2]string {
	return [][2]string{
		{strfraud.Name, "Rental-fraud model"},
		{screening.Challenger, "Challenger"},
		{booking.Name, "Booking checks"},
		{cardknn.Name, "Similar card payments"},
		{fraudshield.Name, "Payment pattern"},
	}
}

// ThresholdsInWords says at which risks a reservation is reviewed and flagged.
func ThresholdsInWords(t scoring.Thresholds) string {
	return fmt.Sprintf("Review from %.3g%%, flag from %.3g%%", 100*t.Review, 100*t.Flag)
}

// IsChargeback reports whether a payment event is a chargeback that did not fail.
func IsChargeback(p *event.Payment) bool {
	return p.EventType == event.TypeChargeback && p.EventStatus != event.StatusFailure
}
