package codec

import (
	"errors"
	"time"

	"latchkey/event"
)

// decisionFrom reads a decision by field name, so that one written by an
// earlier or a later release is read too.
func decisionFrom(datum any) (*event.Decision, error) {
	d := &event.Decision{
		DecisionID:       get[string](datum, "decision_id"),
		AccountID:        get[string](datum, "account_id"),
		ReservationID:    get[string](datum, "reservation_id"),
		Revision:         get[int64](datum, "revision"),
		Cause:            event.Cause(get[string](datum, "cause")),
		EventID:          get[string](datum, "event_id"),
		EventTime:        time.UnixMicro(get[int64](datum, "event_time")).UTC(),
		TriggeredBy:      get[string](get[any](datum, "triggered_by"), "string"),
		DecidedAt:        time.UnixMicro(get[int64](datum, "decided_at")).UTC(),
		Outcome:          event.Outcome(get[string](datum, "outcome")),
		Supervised:       event.Outcome(get[string](get[any](datum, "supervised"), "string")),
		Erased:           get[bool](datum, "erased"),
		Reopened:         get[bool](datum, "reopened"),
		Unsupervised:     event.Outcome(get[string](get[any](datum, "unsupervised"), "string")),
		ShadowOutcome:    event.Outcome(get[string](get[any](datum, "shadow_outcome"), "string")),
		Missing:          texts(datum, "missing"),
		BusinessRules:    texts(datum, "business_rules"),
		ShadowRules:      texts(datum, "shadow_rules"),
		FraudProbability: get[float64](datum, "fraud_probability"),
		RiskTier:         event.Tier(get[string](datum, "risk_tier")),
		Reasons:          []event.Reason{},
		Features:         map[string]float64{},
		Capped:           append([]string{}, texts(datum, "capped")...),
		Models:           map[string]event.ModelScore{},
		ConfigVersion:    get[string](datum, "config_version"),
	}
	for _, r := range get[[]any](datum, "reasons") {
		d.Reasons = append(d.Reasons, event.Reason{
			Source: get[string](r, "source"), Code: get[string](r, "code"),
			Text: get[string](r, "text"), Weight: get[float64](r, "weight"),
		})
	}
	for name, value := range get[map[string]any](datum, "features") {
		d.Features[name], _ = value.(float64)
	}
	for name, v := range get[map[string]any](datum, "models") {
		d.Models[name] = event.ModelScore{
			Version: get[string](v, "version"), Score: get[float64](v, "score"),
			Outcome: event.Outcome(get[string](v, "outcome")),
			Label:   get[string](get[any](v, "label"), "string"), Flags: texts(v, "flags"),
		}
	}
	return d, checkDecision(d)
}

func checkDecision(d *event.Decision) error {
	if d.DecisionID == "" || d.ReservationID == "" || d.Revision < 1 {
		return errors.New("not a decision")
	}
	return nil
}

// get returns a record's field, or the zero value if it has no such field.
func get[T any](record any, name string) T {
	fields, _ := record.(map[string]any)
	value, _ := fields[name].(T)
	return value
}

func texts(record any, name string) (texts []string) {
	for _, value := range get[[]any](record, name) {
		text, _ := value.(string)
		texts = append(texts, text)
	}
	return texts
}
