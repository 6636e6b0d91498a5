package strfraud_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

const review, flag = 0.13, 0.325

func with(r, more request) request {
	both := maps.Clone(r)
	maps.Copy(both, more)
	return both
}

func ordinaryStay() request {
	return request{"lead_time_days": 7, "nights": 3, "guests_count": 2, "price_total": 450}
}

// regular is the most reassuring history of that many bookings: all at one
// listing, and none of them lately.
func regular(bookings int) request {
	return request{"prior_res_same_email_90d": float64(bookings), "distinct_listings_90d": float64(min(bookings, 1))}
}

func TestRequestWithoutAWarningSignIsWellBelowReview(t *testing.T) {
	m := strfraud.Builtin()
	for _, r := range []request{{}, ordinaryStay(), {"lead_time_days": 90, "nights": 7, "guests_count": 5, "price_total": 2400}} {
		if p := probability(m, r); p > review/2 {
			t.Errorf("%v: %.3f", r, p)
		}
	}
}

func TestGraveSignIsEnoughAloneAndIsTheFirstReason(t *testing.T) {
	m := strfraud.Builtin()
	for _, c := range []struct {
		sign         string
		value, least float64
	}{
		{"has_chargeback", 1, flag},
		{"has_stolen_card_flag", 1, flag},
		{"has_fraudulent_flag", 1, flag},
		{"has_lost_card_flag", 1, review},
		{"has_highest_risk_flag", 1, review},
		{"has_blocklist_flag", 1, review},
		{"has_dispute", 1, review},
		{"idv_failure_count", 2, review},
		{"idv_failure_count", 3, flag},
		{"payment_failure_count", 5, flag},
		{"payment_risk_score", 8, flag},
		{"linked_chargebacks", 2, review},
		{"blacklist_count", 1, review},
		{"risk_color_numeric", 3, review},
	} {
		for _, stay := range []request{{}, ordinaryStay()} {
			r := with(stay, request{c.sign: c.value})
			if p, why := probability(m, r), codes(reasons(m, r)); p < c.least || slices.Index(why, c.sign) != 0 {
				t.Errorf("%v: %.3f for %v, want at least %v", r, p, why, c.least)
			}
		}
	}
}

func TestLesserSignRaisesTheRiskAlone(t *testing.T) {
	m := strfraud.Builtin()
	for _, sign := range []request{
		{"has_idv_failure": 1},
		{"multiple_cards_flag": 1},
		{"high_velocity_flag": 1},
		{"payment_failure_ratio": 1},
		{"stripe_decline_count": 3},
		{"stripe_fraud_numeric": 1},
		{"distinct_cards": 3},
		{"linked_chargebacks": 1},
		{"prior_res_same_device_30d": 3},
		{"prior_res_same_card_30d": 3},
		{"prior_res_same_email_30d": 5},
		{"prior_res_same_email_30d": 5, "prior_res_same_email_90d": 5, "distinct_listings_90d": 5},
	} {
		for _, stay := range []request{{}, ordinaryStay()} {
			if before, after := probability(m, stay), probability(m, with(stay, sign)); after < 1.2*before {
				t.Errorf("%v takes %v from %.3f to %.3f", sign, stay, before, after)
			}
		}
	}
}

func TestSeveralDeclinesOverSeveralCardsOnTheDayAreFlagged(t *testing.T) {
	m := strfraud.Builtin()
	// More declines, cards or guests, a higher price and no phone can only add
	// to the risk, so these are the mildest cases.
	mildest := request{"payment_failure_count": 3, "distinct_cards": 2, "has_phone": 1, "guests_count": 0}
	for history := range 100 {
		r := with(mildest, regular(history))
		if p := probability(m, r); p < flag {
			t.Fatalf("%v: %.3f", r, p)
		}
	}
}

func TestGoodRecordDoesNotExcuseAChargebackOrAStolenCard(t *testing.T) {
	m := strfraud.Builtin()
	spotless := request{"lead_time_days": 730, "has_phone": 1, "guests_count": 0, "payment_success_count": 1, "idv_success_count": 1}
	for _, sign := range []string{"has_chargeback", "has_stolen_card_flag", "has_fraudulent_flag"} {
		for history := range 100 {
			r := with(with(spotless, regular(history)), request{sign: 1})
			if p := probability(m, r); p < review {
				t.Fatalf("%v: %.3f", r, p)
			}
		}
	}
}

func drawValue(t *rapid.T, f scoring.Feature) float64 {
	return float64(rapid.OneOf(rapid.IntRange(0, 4), rapid.IntRange(-10, 5000)).Draw(t, f.String()))
}

func drawVector(t *rapid.T) scoring.Vector {
	v := scoring.Defaults()
	for _, f := range rapid.SliceOfN(rapid.SampledFrom(slices.Collect(scoring.Features())), 0, 40).Draw(t, "set") {
		v[f] = drawValue(t, f)
	}
	return v
}

func TestNoFeatureMovesTheRiskAgainstItsDirection(t *testing.T) {
	m := strfraud.Builtin()
	rapid.Check(t, func(t *rapid.T) {
		v := drawVector(t)
		before := m.Probability(&v)
		for f := range scoring.Features() {
			for _, more := range []float64{1, 2, 5, 100} {
				raised := v
				raised[f] += more
				if after := m.Probability(&raised); (after-before)*float64(f.Direction()) < 0 {
					t.Fatalf("%v more %v takes %v to %v", more, f, before, after)
				}
			}
		}
	})
}

func TestWithheldFeaturesChangeNothing(t *testing.T) {
	m := strfraud.Builtin()
	unused := []scoring.Feature{
		scoring.HasBookingData, scoring.HasIDVData, scoring.HasPaymentData, scoring.HasFingerprintData,
		scoring.HasVelocityData, scoring.PaymentEventCount, scoring.FingerprintCount, scoring.NameWordCount,
		scoring.Nights, scoring.BookingHour,
		scoring.VerificationStatusNumeric, scoring.EmailDomainFreq, scoring.BookingSourceFreq,
		scoring.FirstIDVStatusFreq, scoring.LastRecognitionValid, scoring.EarliestFPEngineStripe,
	}
	rapid.Check(t, func(t *rapid.T) {
		v := drawVector(t)
		before := m.Probability(&v)
		for _, f := range unused {
			if v[f] = drawValue(t, f); m.Probability(&v) != before {
				t.Fatalf("%v counts", f)
			}
		}
	})
}
