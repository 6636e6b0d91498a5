package overview

import (
	"cmp"
	"strings"

	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
)

// Reason puts the name of a reason's tag into a host's words. Unlike a
// decision's text, they hold for many reservations, and so quote no value.
func Reason(name string) string {
	source, code, _ := strings.Cut(name, "/")
	switch f, builtIn := scoring.Named(code); {
	case source == strfraud.Name && builtIn:
		text := topicOf(f)
		return strings.ToUpper(text[:1]) + text[1:]
	case source == booking.Name:
		return cmp.Or(booking.Describe(code), code)
	case source == cardknn.Name:
		return "A payment is like known fraudulent ones"
	case source == fraudshield.Name && code == fraudshield.Manual.String():
		return "A payment's amount, hour and history call for a check"
	case source == fraudshield.Name:
		return "A payment's amount, hour and history point to fraud"
	}
	return code
}

func topicOf(f scoring.Feature) string {
	if topic, ok := topics[f]; ok {
		return topic
	}
	switch _, most := f.Range(); {
	case most == 1 && f.Direction() > 0:
		return f.Reason(1, "")
	case most == 1 && f.Direction() < 0:
		return f.Reason(0, "")
	case most == 1:
		return "whether " + f.Reason(1, "")
	}
	// What is left are counts, whose texts begin with the number.
	return strings.TrimPrefix(f.Reason(2, ""), "2 ")
}

// topics has the features whose texts do not read well without their values.
var topics = map[scoring.Feature]string{
	scoring.LeadTimeDays:              "booked shortly before check-in",
	scoring.Nights:                    "the length of the stay",
	scoring.GuestsCount:               "many guests",
	scoring.BookingHour:               "the hour of the booking",
	scoring.IsWeekendBooking:          "the day of the booking",
	scoring.PriceTotal:                "the total price",
	scoring.PricePerNight:             "the price of a night",
	scoring.NameWordCount:             "the number of words in the guest's name",
	scoring.RiskColorNumeric:          "the risk colour",
	scoring.StripeFraudNumeric:        "Stripe's rating of the risk",
	scoring.VerificationStatusNumeric: "the verification status",
	scoring.IDVSuccessCount:           "few passed ID checks",
	scoring.IDVSuccessRatio:           "a low share of ID checks passed",
	scoring.PaymentSuccessCount:       "few successful payments",
	scoring.PaymentFailureRatio:       "a high share of payments declined",
	scoring.PaymentRiskScore:          "declines, cards and disputes taken together",
	scoring.PaymentEventCount:         "the number of payment events",
	scoring.HasBookingData:            "whether the booking is known",
	scoring.EmailDomainFreq:           "how common the e-mail domain is",
	scoring.BookingSourceFreq:         "how common the booking source is",
	scoring.FirstIDVStatusFreq:        "the first ID check's status",
	scoring.LastIDVStatusFreq:         "the last ID check's status",
}
