package booking

import (
	"math"
	"math/bits"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Level grades a flag's severity and a booking's risk.
type Level string

// The levels, from the mildest to the most severe.
const (
	Low      Level = "low"
	Medium   Level = "medium"
	High     Level = "high"
	Critical Level = "critical"
)

// Recommendation says what to do with a booking.
type Recommendation string

// The recommendations, one for each level of risk.
const (
	Approve Recommendation = "approve"
	Review  Recommendation = "review"
	Hold    Recommendation = "hold"
	Reject  Recommendation = "reject"
)

// The lowest score of each recommendation but Approve.
const (
	reviewFrom = 30
	holdFrom   = 60
	rejectFrom = 90
)

// slack lets decimal arithmetic decide a tie that binary would break at
// random: as floats, 3 × 33.3 is less than 99.9.
const slack = 1e-12

// Analysis is what the rules make of one booking.
type Analysis struct {
	// RiskScore runs from 0 to 100.
	RiskScore int   `json:"riskScore"`
	RiskLevel Level `json:"riskLevel"`
	// Flags is never nil.
	Flags          []Flag         `json:"flags"`
	Recommendation Recommendation `json:"recommendation"`
	// Confidence, from 0.5 to 1, grows with what is known of the guest.
	Confidence float64 `json:"confidence"`
}

// AppendJSON appends the analysis as JSON.
//
// Deprecated: Use [json.Marshal].
func (a *Analysis) AppendJSON(b []byte) []byte {
	encoded, _ := json.Marshal(a, jsontext.AllowInvalidUTF8(true)) // It fails only on a number that is not finite, and Analyze gives none.
	return append(b, encoded...)
}

// Flag is a rule that held.
type Flag struct {
	Type     string `json:"type"`
	Severity Level  `json:"severity"`
	// Description is the same for every booking, so it holds no personal data.
	Description string   `json:"description"`
	Evidence    Evidence `json:"evidence"`
	// Weight is the chance of fraud, from 0 to 1, that the score gave this flag.
	Weight float64 `json:"-"`
}

// Analyze applies the rules. It allocates only if a flag is raised, and
// changes none of its arguments. Nil lists are [DefaultLists].
func Analyze(s *Signals, lists Lists, weights *Weights) Analysis {
	flags := raised(s, lists)
	a := Analysis{RiskScore: score(weights.chance(flags)), Flags: []Flag{}}
	if flags != 0 {
		a.Flags = make([]Flag, 0, bits.OnesCount32(uint32(flags)))
		for i := range rules {
			if r := &rules[i]; flags.has(i) {
				a.Flags = append(a.Flags, Flag{r.name, r.severity, r.description, r.evidence(*s), weights.byRule[i]})
			}
		}
	}
	a.RiskLevel, a.Recommendation = grade(a.RiskScore)
	a.Confidence = confidence(s, a.Flags)
	return a
}

// score rounds a half up.
func score(chance float64) int { return int(math.Round(100 * (chance + slack))) }

func grade(score int) (Level, Recommendation) {
	switch {
	case score < reviewFrom:
		return Low, Approve
	case score < holdFrom:
		return Medium, Review
	case score < rejectFrom:
		return High, Hold
	}
	return Critical, Reject
}

// confidence adds whole hundredths, as 0.7 + 0.1 is not 0.8 in floats.
func confidence(s *Signals, flags []Flag) float64 {
	hundredths := 70
	if over(s.PreviousBookings, 0) {
		hundredths += 10
	}
	if s.Verification == Verified {
		hundredths += 10
	}
	if s.HasCardType {
		hundredths += 5
	}
	if s.IP.IsValid() {
		hundredths += 5
	}
	var low, critical bool
	for i := range flags {
		low = low || flags[i].Severity == Low
		critical = critical || flags[i].Severity == Critical
	}
	if low && critical {
		hundredths -= 20
	}
	return float64(hundredths) / 100
}
