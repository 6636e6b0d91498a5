package predict

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/screening"
	"latchkey/internal/web/httpjson"
	"latchkey/scoring"
)

type predictReply struct {
	FraudProbability float64    `json:"fraud_probability"`
	RiskTier         event.Tier `json:"risk_tier"`
	Action           string     `json:"action"`
	ThresholdInfo    struct {
		AutoApproveMax float64 `json:"auto_approve_max"`
		ReviewMin      float64 `json:"review_min"`
		FlagMin        float64 `json:"flag_min"`
	} `json:"threshold_info"`
}

type invalidReply struct {
	Error   string      `json:"error"`
	Details []violation `json:"details"`
}

// violation is a validation error as Pydantic 2 reports it, which is what
// clients of this route expect.
type violation struct {
	Loc  []string `json:"loc"`
	Msg  string   `json:"msg"`
	Type string   `json:"type"`
}

// RentalFraud answers POST /predict/str-fraud.
func (h *Handlers) RentalFraud(c echo.Context) error {
	body, err := httpjson.ReadBody(c)
	if err != nil {
		return err
	}
	cfg := h.Config()
	features, violations := parseFeatures(body)
	own, ownViolations := parseOwnFeatures(body, cfg.Book.Own())
	violations = append(violations, ownViolations...)
	if violations != nil {
		return c.JSON(http.StatusBadRequest, invalidReply{"Invalid input", violations})
	}
	p := screening.Predict(cfg, &features, own...)
	reply := predictReply{FraudProbability: p.Probability, RiskTier: p.Tier, Action: action(p.Tier)}
	info, thresholds := &reply.ThresholdInfo, cfg.Thresholds
	info.AutoApproveMax, info.ReviewMin, info.FlagMin = thresholds.Review, thresholds.Review, thresholds.Flag
	return c.JSON(http.StatusOK, &reply)
}

func action(tier event.Tier) string {
	switch tier {
	case event.TierFlag:
		return "Flag for immediate attention - high risk"
	case event.TierReview:
		return "Human review required"
	}
	return "Automatic approval - low risk"
}

// parseFeatures leaves a feature that is absent or null at its default, and
// reports every one that is wrong, in the order of the feature table.
func parseFeatures(body []byte) (scoring.Vector, []violation) {
	features := scoring.Defaults()
	if body = bytes.TrimSpace(body); len(body) == 0 || string(body) == "null" {
		return features, nil
	}
	wrong := map[scoring.Feature]violation{}
	err := codec.WalkJSON(body, func(name string, v codec.Value) {
		f, ok := scoring.Named(name)
		if !ok {
			return
		}
		delete(wrong, f)
		var c complaint
		if features[f], c = rangedValue(f, v); c.kind != "" {
			wrong[f] = violation{[]string{name}, c.msg, c.kind}
		}
	})
	switch {
	case errors.Is(err, codec.ErrNotObject):
		return features, []violation{{[]string{}, "Input should be an object", "model_type"}}
	case err != nil:
		return features, []violation{{[]string{}, "I" + strings.TrimPrefix(err.Error(), "i"), "json_invalid"}}
	case len(wrong) == 0:
		return features, nil
	}
	var violations []violation
	for _, f := range slices.Sorted(maps.Keys(wrong)) {
		violations = append(violations, wrong[f])
	}
	return features, violations
}

// parseOwnFeatures reads those that the config defines. One that is absent is missing.
func parseOwnFeatures(body []byte, names []string) (own []float64, violations []violation) {
	if len(names) == 0 {
		return nil, nil
	}
	own = slices.Repeat([]float64{math.NaN()}, len(names))
	// parseFeatures reports a body that is no JSON object.
	_ = codec.WalkJSON(body, func(name string, v codec.Value) {
		if i := slices.Index(names, name); i >= 0 {
			var c complaint
			if own[i], c = featureValue(v); c.kind != "" {
				violations = append(violations, violation{[]string{name}, c.msg, c.kind})
			}
		}
	})
	return own, violations
}

func rangedValue(f scoring.Feature, v codec.Value) (x float64, wrong complaint) {
	if x, wrong = featureValue(v); wrong.kind != "" {
		return 0, wrong
	}
	least, most := f.Range()
	return x, pydanticRange(x, least, most)
}

// featureValue takes booleans and numbers in strings, as Pydantic does.
func featureValue(v codec.Value) (x float64, wrong complaint) {
	switch v.Form {
	case codec.Bool:
		if v.Text == "true" {
			x = 1
		}
	case codec.Number, codec.Text:
		if x, wrong = pydanticFloat(v.Text); wrong.kind != "" {
			return 0, wrong
		}
	default:
		return 0, notAFloat()
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, notFinite()
	}
	return x, wrong
}
