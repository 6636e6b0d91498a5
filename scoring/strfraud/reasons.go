package strfraud

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"latchkey/event"
	"latchkey/scoring"
)

const (
	maxReasons = 5
	// A reason must add this much to the log-odds, which is about a tenth to
	// the odds, and this share of what the weightiest adds.
	minWeight, minShare = 0.1, 0.05
)

// Reasons returns up to five features that raise v's risk, weightiest first.
// A weight is the feature's exact SHAP value, in log-odds. A text quotes the
// value in v, before any clamping or conversion, with amounts in currency.
func (m *Model) Reasons(v *scoring.Vector, currency string, own ...float64) []event.Reason {
	row := m.row(make([]float64, 0, 128), v, own)
	contributions, _ := m.trees.Explain(row)
	var raising []int
	var weights scoring.Vector
	for i, c := range m.columns {
		switch f := c.feature; {
		case contributions[i] < minWeight:
		case c.own != builtIn:
			raising = append(raising, i)
		case !atItsSafest(f, v[f]) && !neverTried(f, v) && !notKnownYet(f, v):
			raising, weights[f] = append(raising, i), contributions[i]
		}
	}
	slices.SortStableFunc(raising, func(a, b int) int { return cmp.Compare(contributions[b], contributions[a]) })

	reasons := make([]event.Reason, 0, maxReasons)
	for _, i := range raising {
		c, least := m.columns[i], minShare*contributions[raising[0]]
		if len(reasons) == maxReasons || contributions[i] < least {
			break
		}
		reason := event.Reason{Source: Name, Code: c.name, Weight: contributions[i]}
		switch {
		case c.own != builtIn:
			reason.Text = ownReason(c.name, row[i])
		case slices.ContainsFunc(restated(c.feature), func(fact scoring.Feature) bool { return weights[fact] >= least }):
			continue
		default:
			reason.Text = c.feature.Reason(v[c.feature], currency)
		}
		reasons = append(reasons, reason)
	}
	return reasons
}

func ownReason(name string, x float64) string {
	if math.IsNaN(x) {
		return name + " is missing"
	} else if math.Abs(x) < 1 {
		return name + " is " + strconv.FormatFloat(x, 'g', 3, 64)
	}
	return name + " is " + strings.TrimSuffix(strconv.FormatFloat(x, 'f', 2, 64), ".00")
}

// restated returns the facts that f sums up. Beside one of them, f would take a
// reason's place and tell a host nothing new.
func restated(f scoring.Feature) []scoring.Feature {
	switch f {
	case scoring.HasIDVFailure:
		return []scoring.Feature{scoring.IDVFailureCount}
	case scoring.MultipleCardsFlag:
		return []scoring.Feature{scoring.DistinctCards}
	case scoring.HighVelocityFlag, scoring.PriorSameEmail90d:
		return []scoring.Feature{scoring.PriorSameEmail30d}
	case scoring.DistinctListings90d:
		return []scoring.Feature{scoring.DistinctListings24h}
	case scoring.PricePerNight:
		return []scoring.Feature{scoring.PriceTotal}
	case scoring.StripeDeclineCount, scoring.PaymentFailureRatio:
		return []scoring.Feature{scoring.PaymentFailureCount}
	case scoring.StripeFraudNumeric:
		return []scoring.Feature{scoring.HasHighestRiskFlag}
	case scoring.PaymentRiskScore:
		return []scoring.Feature{
			scoring.PaymentFailureCount, scoring.DistinctCards, scoring.HasDispute, scoring.HasChargeback,
			scoring.HasStolenCardFlag, scoring.HasFraudulentFlag, scoring.HasLostCardFlag,
			scoring.HasHighestRiskFlag, scoring.HasBlocklistFlag,
		}
	}
	return nil
}

// atItsSafest reports whether no other value of f could mean less risk. SHAP
// may credit such a value with part of an interaction, but "no chargeback" is
// no reason to give a host.
func atItsSafest(f scoring.Feature, x float64) bool {
	least, most := f.Range()
	return f.Direction() > 0 && x <= least || f.Direction() < 0 && x >= most
}

// notKnownYet reports whether f has its default for want of a booking, or of an
// e-mail address. A lead time of 0 then does not mean "booked on the day of check-in".
func notKnownYet(f scoring.Feature, v *scoring.Vector) bool {
	if f == scoring.PriorSameEmail90d && v[f] == 0 && v[scoring.HasVelocityData] == 0 {
		return true
	}
	return v[scoring.HasBookingData] == 0 && v[f] == f.Default() && f != scoring.PaymentSuccessCount
}

// neverTried reports whether f counts successes at something that was not
// attempted. "No passed ID checks" means nothing to a host who runs none.
func neverTried(f scoring.Feature, v *scoring.Vector) bool {
	return f == scoring.IDVSuccessCount && v[f]+v[scoring.IDVFailureCount] == 0 ||
		f == scoring.PaymentSuccessCount && v[f]+v[scoring.PaymentFailureCount] == 0
}
