package event

import (
	"cmp"
	"slices"
	"time"
)

// Cause says what brought a decision about.
type Cause string

// The causes of a decision.
const (
	CauseReservation Cause = "reservation"
	CausePayment     Cause = "payment"
	CauseGuest       Cause = "guest"
	CauseRescreen    Cause = "rescreen"
	CauseReview      Cause = "review"
)

// Outcome says what to do with a reservation.
type Outcome string

// The outcomes, from the mildest to the most severe.
const (
	Approve Outcome = "approve"
	Review  Outcome = "review"
	Flag    Outcome = "flag"
	Decline Outcome = "decline"
)

// Compare returns a negative number if o is milder than other, and a positive
// one if it is more severe.
func (o Outcome) Compare(other Outcome) int {
	order := []Outcome{Approve, Review, Flag, Decline}
	return slices.Index(order, o) - slices.Index(order, other)
}

// Tier is the band that a fraud probability falls in.
type Tier string

// The risk tiers, from the lowest to the highest.
const (
	TierAutoApprove Tier = "auto_approve"
	TierReview      Tier = "review"
	TierFlag        Tier = "flag"
)

// Decision is Latchkey's answer for a reservation at one revision. It holds
// no name, address, phone or card. [DecisionSchema] documents each field.
type Decision struct {
	DecisionID       string                `json:"decision_id"`
	AccountID        string                `json:"account_id"`
	ReservationID    string                `json:"reservation_id"`
	Revision         int64                 `json:"revision"`
	Cause            Cause                 `json:"cause"`
	EventID          string                `json:"event_id"`
	EventTime        time.Time             `json:"event_time"`
	TriggeredBy      string                `json:"triggered_by,omitempty"`
	DecidedAt        time.Time             `json:"decided_at"`
	Outcome          Outcome               `json:"outcome"`
	FraudProbability float64               `json:"fraud_probability"`
	RiskTier         Tier                  `json:"risk_tier"`
	Reasons          []Reason              `json:"reasons"`
	Features         map[string]float64    `json:"features"`
	Capped           []string              `json:"capped"`
	Models           map[string]ModelScore `json:"models"`
	ConfigVersion    string                `json:"config_version"`
	Supervised       Outcome               `json:"supervised,omitempty"`
	Reopened         bool                  `json:"reopened,omitempty"`
	Unsupervised     Outcome               `json:"unsupervised,omitempty"`
	Missing          []string              `json:"missing,omitempty"`
	BusinessRules    []string              `json:"business_rules,omitempty"`
	ShadowRules      []string              `json:"shadow_rules,omitempty"`
	ShadowOutcome    Outcome               `json:"shadow_outcome,omitempty"`
	Erased           bool                  `json:"erased,omitempty"`
}

// Automatic returns the outcome that the rules and the models gave, whatever a person has said.
func (d *Decision) Automatic() Outcome { return cmp.Or(d.Unsupervised, d.Outcome) }

// Subject returns the reservation that was decided.
func (d *Decision) Subject() Ref { return Ref{d.AccountID, d.ReservationID} }

// Reason is one thing that raised a reservation's risk.
type Reason struct {
	Source string  `json:"source"`
	Code   string  `json:"code"`
	Text   string  `json:"text"`
	Weight float64 `json:"weight"`
}

// Verdict is the earlier name of [ModelScore].
//
// Deprecated: Use [ModelScore].
type Verdict = ModelScore

// ModelScore is one model's own view, before its max_outcome applies.
type ModelScore struct {
	Version string  `json:"version"`
	Score   float64 `json:"score"`
	Outcome Outcome `json:"outcome"`
	// Label is the model's own word for its verdict, if it has one.
	Label string `json:"label,omitempty"`
	// Flags are the rules that matched, for a model made of rules.
	Flags []string `json:"flags,omitempty"`
}
