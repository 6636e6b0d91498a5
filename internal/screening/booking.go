package screening

import (
	"strings"
	"time"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/velocity"
)

func (j *judge) bookingOpinion(c *velocity.Case, features *scoring.Vector) opinion {
	signals := booking.Signals{EmailDomain: c.Contact.EmailDomain, IP: c.Contact.IP}
	guestSignals(&signals, c)
	j.staySignals(&signals, c, features)
	paymentSignals(&signals, c, features)

	weights := j.weights(c.Account)
	analysis := booking.Analyze(&signals, j.cfg.Lists, weights)
	verdict := event.ModelScore{
		Version: weights.Version(), Score: float64(analysis.RiskScore) / 100,
		Outcome: bookingOutcome(analysis.Recommendation), Label: string(analysis.Recommendation),
	}
	for _, f := range analysis.Flags {
		verdict.Flags = append(verdict.Flags, f.Type)
	}
	return opinion{booking.Name, verdict, func() (reasons []event.Reason) {
		for _, f := range analysis.Flags {
			// Reasons are read in a row, so none starts with a capital.
			text := strings.ToLower(f.Description[:1]) + f.Description[1:]
			reasons = append(reasons, event.Reason{Source: booking.Name, Code: f.Type, Text: text, Weight: f.Weight})
		}
		return reasons
	}}
}

func bookingOutcome(r booking.Recommendation) event.Outcome {
	switch r {
	case booking.Review:
		return event.Review
	case booking.Hold:
		return event.Flag
	case booking.Reject:
		return event.Decline
	}
	return event.Approve
}

// supplied returns one of the reservation's attributes, or else what Latchkey knows.
func supplied[T int | float64](stay *velocity.Stay, attribute string, known booking.Optional[T]) booking.Optional[T] {
	if x, ok := stay.Kept[attribute]; ok {
		return booking.Some(T(x))
	}
	return known
}

func guestSignals(s *booking.Signals, c *velocity.Case) {
	stay := c.Stay
	if priors := c.Counters.Email90d.N; c.Counters.ByEmail {
		s.PreviousBookings = booking.Some(priors)
		s.CancellationRate = booking.Some(float64(c.Counters.Canceled90d) / float64(max(priors, 1)))
	}
	s.PreviousBookings = supplied(stay, attrPreviousBookings, s.PreviousBookings)
	s.CancellationRate = supplied(stay, attrCancellationRate, s.CancellationRate)

	if registered, ok := stay.Kept[attrRegistrationDate]; ok {
		s.AccountAge = booking.Some(max(c.BookedAt.Sub(time.Unix(int64(registered), 0)), 0))
	}
	switch status, ok := stay.Kept[attrVerification]; {
	case ok:
		s.Verification = verifications[int(status)]
	case stay.IDChecks.Passed > 0:
		s.Verification = booking.Verified
	case stay.IDChecks.Failed > 0:
		s.Verification = booking.Unverified
	}
	if stay.FingerprintLength > 0 {
		s.DeviceLength = booking.Some(stay.FingerprintLength)
	}
	s.DeviceSuspicious = stay.Kept[attrDeviceSuspicious] > 0

	s.HostProperties = supplied(stay, attrHostProperties, s.HostProperties)
	s.HostRating = supplied(stay, attrHostRating, s.HostRating)
	s.HostResponseRate = supplied(stay, attrHostResponseRate, s.HostResponseRate)
}

func (j *judge) staySignals(s *booking.Signals, c *velocity.Case, features *scoring.Vector) {
	stay, rates := c.Stay, j.cfg.Rates
	if !stay.NoPrice {
		s.Amount = booking.Some(rates.Rescale(features[scoring.PriceTotal]))
		s.PricePerNight = booking.Some(rates.Rescale(features[scoring.PricePerNight]))
	}
	if !stay.NoGuests {
		s.Guests = booking.Some(stay.Guests)
	}
	s.AveragePrice = booking.Some(rates.Rescale(j.convert(stay.Kept[attrAveragePrice], stay.Currency)))
	s.Nights = booking.Some(int(features[scoring.Nights]))

	// A booking entered days after its check-in is paperwork, and not haste.
	if stay.Arrives.IsZero() {
		s.LastMinute = features[scoring.LeadTimeDays] == 0
	} else if hours := stay.Arrives.Sub(c.BookedAt).Hours(); hours > -24 {
		s.HoursToCheckIn, s.LastMinute = booking.Some(hours), hours < 24
	}
}

// paymentSignals counts one success at most: a deposit and three instalments
// are not four attempts to get one payment through.
func paymentSignals(s *booking.Signals, c *velocity.Case, features *scoring.Vector) {
	declines := int(features[scoring.PaymentFailureCount])
	s.PreviousDeclines = booking.Some(declines)
	s.PaymentAttempts = booking.Some(declines + min(int(features[scoring.PaymentSuccessCount]), 1))
	s.CardCountry, s.BillingCountry, s.HasCardType = c.Billing.CardCountry, c.Billing.BillingCountry, c.Billing.CardProvider != ""
}
