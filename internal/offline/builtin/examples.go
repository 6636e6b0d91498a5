package builtin

import (
	"math/rand/v2"

	"latchkey/internal/offline/boost"
	"latchkey/scoring"
)

// examples returns each decision as the stream made it, and each reservation
// as callers who know less might describe it.
func examples(histories []history) boost.Dataset {
	t := teller{random: rand.New(rand.NewPCG(trainingSeed, 0))}
	var data boost.Dataset
	for f := range scoring.Features() {
		data.Features = append(data.Features, f.String())
	}
	for _, h := range histories {
		for _, v := range t.versions(h) {
			forgetSingles(&v)
			capHistory(&v)
			data.Rows = append(data.Rows, v[:])
			data.Labels = append(data.Labels, h.story.Fraud())
			data.Weights = append(data.Weights, weight(&v))
		}
	}
	return data
}

// forgetSingles makes one card, device or IP address look like none. It shows
// only that the sender reports them.
func forgetSingles(v *scoring.Vector) {
	for _, f := range []scoring.Feature{scoring.DistinctCards, scoring.DistinctFingerprints, scoring.DistinctIPs} {
		if v[f] == 1 {
			v[f] = 0
		}
	}
}

// capHistory makes all busy offices look alike. There are few of them, so the
// trees would otherwise learn each one's luck by its size.
func capHistory(v *scoring.Vector) {
	for _, f := range []scoring.Feature{
		scoring.PriorSameEmail30d, scoring.PriorSameEmail90d, scoring.DistinctListings90d, scoring.DistinctListings24h,
		scoring.PriorSamePhone30d, scoring.PriorSameCard30d, scoring.PriorSameDevice30d, scoring.PriorSameIP24h,
	} {
		v[f] = min(v[f], 20)
	}
}

// weight draws the few trees to the cases that two features decide together,
// which greedy splits are slow to find. It does not look at the label, so the
// odds that there are to learn stay as they were.
func weight(v *scoring.Vector) float64 {
	shared := max(v[scoring.PriorSamePhone30d], v[scoring.PriorSameCard30d], v[scoring.PriorSameDevice30d])
	paid, declines := v[scoring.PaymentSuccessCount] > 0, v[scoring.PaymentFailureCount]
	switch {
	case paid && declines == 1: // most often a mistyped card
		return 10
	case paid && declines > 1:
		return 3
	case shared > v[scoring.PriorSameEmail90d]: // shared across addresses
		return 3
	}
	return 1
}
