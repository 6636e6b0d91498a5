package builtin

import "latchkey/scoring"

// A topic is features that a caller tends to know all or none of.
type topic struct {
	// facts are what the model should rest on, and what reasons should name.
	facts []scoring.Feature
	// summaries restate the facts. The model must heed one that comes alone.
	summaries []scoring.Feature
}

// stay is what almost every caller knows.
func stay() topic {
	return topic{
		facts:     []scoring.Feature{scoring.LeadTimeDays, scoring.GuestsCount, scoring.PriceTotal, scoring.HasPhone},
		summaries: []scoring.Feature{scoring.PricePerNight},
	}
}

// evidence is the rest of what the model may use. A feature that is in no topic
// keeps its default in every example, so no tree can test it. Those are
// bookkeeping, which says more about the sender than the guest, and features
// for which the simulator has no story.
func evidence() []topic {
	return []topic{
		{
			facts: []scoring.Feature{
				scoring.PaymentSuccessCount, scoring.PaymentFailureCount, scoring.DistinctCards,
				scoring.HasChargeback, scoring.HasDispute, scoring.StripeFraudNumeric,
				scoring.HasStolenCardFlag, scoring.HasFraudulentFlag, scoring.HasLostCardFlag,
				scoring.HasHighestRiskFlag, scoring.HasBlocklistFlag,
				scoring.InsufficientFundsCount, scoring.DoNotHonorCount,
			},
			summaries: []scoring.Feature{
				scoring.PaymentRiskScore, scoring.PaymentFailureRatio, scoring.MultipleCardsFlag, scoring.StripeDeclineCount,
			},
		},
		{
			facts:     []scoring.Feature{scoring.IDVSuccessCount, scoring.IDVFailureCount, scoring.BlurredFrontCount, scoring.BlurredBackCount},
			summaries: []scoring.Feature{scoring.HasIDVFailure},
		},
		{facts: []scoring.Feature{scoring.DistinctFingerprints, scoring.DistinctIPs}},
		{
			facts: []scoring.Feature{
				scoring.PriorSameEmail30d, scoring.PriorSameEmail90d, scoring.DistinctListings90d,
				scoring.PriorSamePhone30d, scoring.PriorSameCard30d, scoring.PriorSameDevice30d,
				scoring.PriorSameIP24h, scoring.LinkedChargebacks,
			},
			// A caller of the published API does not know the second.
			summaries: []scoring.Feature{scoring.HighVelocityFlag, scoring.DistinctListings24h},
		},
	}
}

// alarms are signs that neither a good payment nor a long history undoes.
func alarms() []scoring.Feature {
	return []scoring.Feature{
		scoring.HasChargeback, scoring.HasDispute, scoring.StripeFraudNumeric,
		scoring.HasStolenCardFlag, scoring.HasFraudulentFlag, scoring.HasLostCardFlag,
		scoring.HasHighestRiskFlag, scoring.HasBlocklistFlag, scoring.IDVFailureCount,
		scoring.BlacklistCount, scoring.RiskColorNumeric,
	}
}

// signs mean something without the rest of their topic, so a caller may send
// one alone. A sign is there when its first feature is set.
func signs() [][]scoring.Feature {
	return [][]scoring.Feature{
		{scoring.PaymentFailureCount},
		{scoring.MultipleCardsFlag},
		{scoring.StripeDeclineCount},
		{scoring.HighVelocityFlag},
		{scoring.PriorSameEmail30d},
		{scoring.PriorSameEmail30d, scoring.PriorSameEmail90d, scoring.DistinctListings90d},
		{scoring.PriorSamePhone30d, scoring.PriorSameEmail90d},
		{scoring.PriorSameCard30d, scoring.PriorSameEmail90d},
		{scoring.PriorSameDevice30d, scoring.PriorSameEmail90d},
		{scoring.LinkedChargebacks, scoring.PriorSameEmail90d},
	}
}
