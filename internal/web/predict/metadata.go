package predict

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/web/httpjson"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
)

type metadataReply struct {
	Models        map[string]modelInfo `json:"models"`
	ConfigVersion string               `json:"config_version"`
}

type modelInfo struct {
	Version    string        `json:"version"`
	Route      string        `json:"route"`
	Inputs     []string      `json:"inputs"`
	Classes    []string      `json:"classes"`
	MaxOutcome event.Outcome `json:"max_outcome"`
	References int           `json:"references,omitempty"`
	Shadow     bool          `json:"shadow,omitempty"`
}

// Metadata describes the models that are loaded.
func (h *Handlers) Metadata(c echo.Context) error {
	weights, err := h.Weights(c)
	if err != nil {
		return err
	}
	cfg := h.Config()
	tiers := httpjson.Texts(event.TierAutoApprove, event.TierReview, event.TierFlag)
	models := map[string]modelInfo{
		strfraud.Name: {Version: cfg.Model.Version(), Route: "/predict/str-fraud", Inputs: inputsOf(cfg.Model), Classes: tiers},
		booking.Name: {
			Version: weights.Version(), Route: "/bookings/analyze", Inputs: booking.Inputs(),
			Classes: httpjson.Texts(booking.Approve, booking.Review, booking.Hold, booking.Reject),
		},
		fraudshield.Name: {
			Version: cfg.Shield.Version(), Route: "/predict/fraud-shield", Inputs: fraudshield.Inputs(),
			Classes: httpjson.Texts(fraudshield.Safe.String(), fraudshield.Manual.String(), fraudshield.Fraud.String()),
		},
	}
	if cards := h.Cards(); cards != nil {
		models[cardknn.Name] = modelInfo{
			Version: cards.Version(), Route: "/fraud-score", Inputs: cardknn.Inputs(),
			Classes: httpjson.Texts("legit", "fraud"), References: cards.Len(),
		}
	}
	for name, info := range models {
		info.MaxOutcome = cfg.MaxOutcome[name]
		models[name] = info
	}
	if m := cfg.Challenger; m != nil {
		models[screening.Challenger] = modelInfo{Version: m.Version(), Inputs: inputsOf(m), Classes: tiers, MaxOutcome: event.Approve, Shadow: true}
	}
	return c.JSON(http.StatusOK, metadataReply{models, cfg.Version})
}

// inputsOf names every built-in feature, and then those of the config's own that a model reads.
func inputsOf(model *strfraud.Model) (names []string) {
	for f := range scoring.Features() {
		names = append(names, f.String())
	}
	return append(names, model.Own()...)
}
