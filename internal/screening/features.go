package screening

import (
	"math"
	"time"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/velocity"
)

// features are what the models and the rules are told of a reservation.
type features struct {
	vector    scoring.Vector
	capped    []string // the counts that stopped at their limit
	countries rules.Countries
}

// computeFeatures depends only on the case, the config and the account's settings.
func (j *judge) computeFeatures(c *velocity.Case) features {
	j.placeAtListing(c)
	f := features{vector: scoring.Defaults()}
	v := &f.vector
	v[scoring.HasBookingData] = flag(c.Stay != nil)
	if c.Stay != nil {
		bookingFeatures(v, c.Stay, c.BookedAt, j.convert(c.Stay.Price, c.Stay.Currency))
	}
	idCheckFeatures(v, c.Summary)
	paymentFeatures(v, c.Summary)
	deviceFeatures(v, c.Summary)
	f.capped = velocityFeatures(v, c.Counters)
	listFeatures(v, c.Hits)
	v[scoring.WatchlistMatches] = float64(len(j.cfg.Screened.Guest(c.Reservation)))
	f.countries = j.contactFeatures(v, c)
	j.portalFeatures(v, c)
	return f
}

func bookingFeatures(v *scoring.Vector, stay *velocity.Stay, bookedAt time.Time, price float64) {
	local := bookedAt.In(event.Zone(stay.Zone))
	bookedOn := time.Date(local.Year(), local.Month(), local.Day(), 0, 0, 0, 0, time.UTC)
	nights := days(stay.CheckIn, stay.CheckOut)

	v[scoring.LeadTimeDays] = days(bookedOn, stay.CheckIn)
	v[scoring.Nights] = nights
	if !stay.NoGuests {
		v[scoring.GuestsCount] = float64(stay.Guests)
	}
	v[scoring.BookingHour] = float64(local.Hour())
	v[scoring.IsWeekendBooking] = flag(local.Weekday() == time.Saturday || local.Weekday() == time.Sunday)
	v[scoring.PriceTotal] = price
	v[scoring.PricePerNight] = math.Round(price/max(nights, 1)*100) / 100
	v[scoring.HasPhone] = flag(stay.HasPhone)
	if stay.NameWords > 0 {
		v[scoring.NameWordCount] = float64(stay.NameWords)
	}
}

// missingFeatures names those that a booking's source cannot give. The models
// take their defaults, and no rule matches on them.
func missingFeatures(stay *velocity.Stay) (names []string) {
	if stay != nil && stay.NoGuests {
		names = append(names, scoring.GuestsCount.String())
	}
	if stay != nil && stay.NoPrice {
		names = append(names, scoring.PriceTotal.String(), scoring.PricePerNight.String())
	}
	return names
}

// idCheckFeatures adds Latchkey's own checks to those that the booking states.
func idCheckFeatures(v *scoring.Vector, s *velocity.Summary) {
	var stated event.IDChecks
	if s.Stay != nil {
		stated = s.Stay.IDChecks
	}
	own, first, last := s.Steps.IDChecks, s.Steps.FirstRecognition, s.Steps.LastRecognition
	passed, failed := float64(stated.Passed+own.Passed), float64(stated.Failed+own.Failed)
	v[scoring.HasIDVData] = flag(stated != event.IDChecks{} || first != "")
	v[scoring.IDVAttemptCount] = passed + failed
	v[scoring.IDVSuccessCount] = passed
	v[scoring.IDVFailureCount] = failed
	v[scoring.IDVSuccessRatio] = share(passed, failed)
	v[scoring.HasIDVFailure] = flag(failed > 0)
	v[scoring.BlurredFrontCount] = float64(stated.BlurredFront + own.BlurredFront)
	v[scoring.BlurredBackCount] = float64(stated.BlurredBack + own.BlurredBack)

	v[scoring.FirstRecognitionValid], v[scoring.LastRecognitionValid] = flag(first == event.RecognitionValid), flag(last == event.RecognitionValid)
	v[scoring.FirstRecognitionStageValid], v[scoring.LastRecognitionStageValid] = flag(first == event.RecognitionStageValid), flag(last == event.RecognitionStageValid)
	v[scoring.FirstRecognitionUncertain], v[scoring.LastRecognitionUncertain] = flag(first == event.RecognitionUncertain), flag(last == event.RecognitionUncertain)
	v[scoring.FirstRecognitionUnknown], v[scoring.LastRecognitionUnknown] = flag(first == event.RecognitionUnknown), flag(last == event.RecognitionUnknown)
}

func paymentFeatures(v *scoring.Vector, s *velocity.Summary) {
	refunds := 0
	for _, tally := range s.Payments {
		if tally.Type == event.TypeRefund && tally.Status != event.StatusFailure {
			refunds += tally.Count
		}
		v[scoring.PaymentEventCount] += float64(tally.Count)
		outcomeFeatures(v, tally)
		codeFeatures(v, tally)
	}
	for _, tally := range s.OtherCodes {
		codeFeatures(v, tally)
	}
	v[scoring.PaymentEventCount] -= float64(s.Releases)
	v[scoring.HasRefund] = flag(refunds > s.Releases)
	v[scoring.HasPaymentData] = flag(len(s.Payments) > 0)
	v[scoring.PaymentFailureRatio] = share(v[scoring.PaymentFailureCount], v[scoring.PaymentSuccessCount])
	v[scoring.DistinctCards] = float64(s.Cards)
	v[scoring.MultipleCardsFlag] = flag(s.Cards >= 2)

	codeFlags := v[scoring.HasStolenCardFlag] + v[scoring.HasFraudulentFlag] + v[scoring.HasLostCardFlag] +
		v[scoring.HasHighestRiskFlag] + v[scoring.HasBlocklistFlag]
	v[scoring.PaymentRiskScore] = v[scoring.PaymentFailureCount] + float64(max(s.Cards-1, 0)) +
		2*v[scoring.HasDispute] + 3*codeFlags + 5*v[scoring.HasChargeback]
}

func outcomeFeatures(v *scoring.Vector, t velocity.Tally) {
	n, failed := float64(t.Count), t.Status == event.StatusFailure
	switch {
	case t.IsAttempt() && t.Status == event.StatusSuccess:
		v[scoring.PaymentSuccessCount] += n
	case t.IsAttempt() && failed:
		v[scoring.PaymentFailureCount] += n
		if t.Source == event.SourceStripe {
			v[scoring.StripeDeclineCount] += n
		}
	case t.Type == event.TypeChargeback && !failed:
		v[scoring.HasChargeback] = 1
	case t.Type == event.TypeDispute && !failed:
		v[scoring.HasDispute] = 1
	}
}

// codeFeatures reads Stripe's decline codes and the reasons of its outcomes.
func codeFeatures(v *scoring.Vector, t velocity.Tally) {
	switch t.Code {
	case "stolen_card", "pickup_card":
		v[scoring.HasStolenCardFlag] = 1
	case "lost_card":
		v[scoring.HasLostCardFlag] = 1
	case "fraudulent":
		v[scoring.HasFraudulentFlag] = 1
	case "merchant_blacklist", "blocklist":
		v[scoring.HasBlocklistFlag] = 1
	case "highest_risk_level":
		v[scoring.HasHighestRiskFlag], v[scoring.StripeFraudNumeric] = 1, 2
	case "elevated_risk_level":
		v[scoring.StripeFraudNumeric] = max(v[scoring.StripeFraudNumeric], 1)
	case "insufficient_funds":
		v[scoring.InsufficientFundsCount] += float64(t.Count)
	case "do_not_honor":
		v[scoring.DoNotHonorCount] += float64(t.Count)
	}
}

func deviceFeatures(v *scoring.Vector, s *velocity.Summary) {
	v[scoring.DistinctIPs] = float64(s.IPs)
	if s.Fingerprints == 0 {
		return
	}
	v[scoring.HasFingerprintData] = 1
	v[scoring.FingerprintCount] = float64(s.Fingerprints)
	v[scoring.DistinctFingerprints] = float64(s.Devices)
	for _, engine := range s.Engines {
		has, _ := engineFeatures(engine)
		v[has] = 1
	}
	_, earliest := engineFeatures(s.FirstEngine)
	v[earliest] = 1
}

func engineFeatures(engine string) (has, earliest scoring.Feature) {
	switch engine {
	case "stripe":
		return scoring.HasStripeFP, scoring.EarliestFPEngineStripe
	case "fpjspro":
		return scoring.HasFPJSProFP, scoring.EarliestFPEngineFPJSPro
	case "guesty":
		return scoring.HasDefaultFP, scoring.EarliestFPEngineGuesty
	}
	return scoring.HasDefaultFP, scoring.EarliestFPEngineUnknown
}

func velocityFeatures(v *scoring.Vector, c velocity.Counters) (capped []string) {
	capped = []string{}
	set := func(f scoring.Feature, count velocity.Count) {
		v[f] = float64(count.N)
		if count.Capped {
			capped = append(capped, f.String())
		}
	}
	set(scoring.PriorSameEmail30d, c.Email30d)
	set(scoring.PriorSameEmail90d, c.Email90d)
	set(scoring.DistinctListings90d, c.Listings90d)
	set(scoring.DistinctListings24h, c.Listings24h)
	set(scoring.PriorSamePhone30d, c.Phone30d)
	set(scoring.PriorSameCard30d, c.Card30d)
	set(scoring.PriorSameDevice30d, c.Device30d)
	set(scoring.PriorSameIP24h, c.IP24h)
	set(scoring.LinkedChargebacks, c.Chargebacks)
	v[scoring.HasVelocityData] = flag(c.ByEmail)
	v[scoring.HighVelocityFlag] = flag(c.Email30d.N >= 3)
	return capped
}

func days(from, to time.Time) float64 { return float64(to.Unix()-from.Unix()) / (24 * 60 * 60) }

func share(part, rest float64) float64 {
	if part == 0 {
		return 0
	}
	return part / (part + rest)
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
