package scoring

import "latchkey/event"

// Thresholds are the probabilities at which the tiers review and flag begin.
type Thresholds struct {
	Review float64
	Flag   float64
}

// DefaultThresholds returns the thresholds that apply unless others are set.
func DefaultThresholds() Thresholds { return Thresholds{Review: 0.13, Flag: 0.325} }

// Tier returns the band that a fraud probability falls in.
func (t Thresholds) Tier(probability float64) event.Tier {
	switch {
	case probability >= t.Flag:
		return event.TierFlag
	case probability >= t.Review:
		return event.TierReview
	}
	return event.TierAutoApprove
}
