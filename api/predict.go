package api

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/codec"
	"latchkey/internal/screening"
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

func (h *handlers) predict(c echo.Context) error {
	body, err := readBody(c)
	if err != nil {
		return err
	}
	features, violations := parseFeatures(body)
	if violations != nil {
		return c.JSON(http.StatusBadRequest, invalidReply{"Invalid input", violations})
	}
	p := screening.Predict(h.Config, &features)
	reply := predictReply{FraudProbability: p.Probability, RiskTier: p.Tier, Action: action(p.Tier)}
	info, thresholds := &reply.ThresholdInfo, h.Config.Thresholds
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
		var kind, msg string
		if features[f], kind, msg = featureValue(f, v); kind != "" {
			wrong[f] = violation{[]string{name}, msg, kind}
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

// featureValue takes booleans and numbers in strings, as Pydantic does.
func featureValue(f scoring.Feature, v codec.Value) (x float64, kind, msg string) {
	switch v.Form {
	case codec.Bool:
		if v.Text == "true" {
			x = 1
		}
	case codec.Number, codec.Text:
		var err error
		x, err = strconv.ParseFloat(strings.TrimSpace(v.Text), 64)
		if errors.Is(err, strconv.ErrSyntax) || strings.ContainsAny(v.Text, "xX") {
			return 0, "float_parsing", "Input should be a valid number, unable to parse string as a number"
		}
	default:
		return 0, "float_type", "Input should be a valid number"
	}
	switch least, most := f.Range(); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0, "finite_number", "Input should be a finite number"
	case x < least:
		return 0, "greater_than_equal", "Input should be greater than or equal to " + strconv.FormatFloat(least, 'f', -1, 64)
	case x > most:
		return 0, "less_than_equal", "Input should be less than or equal to " + strconv.FormatFloat(most, 'f', -1, 64)
	}
	return x, "", ""
}
