package rest

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/internal/web/httpjson"
	"latchkey/scoring/booking"
)

// Weights returns the defaults to a caller without a key, who has no account.
func (h *Handlers) Weights(c echo.Context) (*booking.Weights, error) {
	id := callerOf(c).AccountID
	if id == "" {
		return h.defaultWeights, nil
	}
	services, err := h.Loaded()
	if err != nil {
		return nil, err
	}
	return services.Weights.Of(id), nil
}

// SaveWeights replaces the booking rules' weights of the caller's account. Nil restores the defaults.
func (h *Handlers) SaveWeights(c echo.Context, weights *booking.Weights) error {
	services, err := h.Loaded()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(c.Request().Context(), lookupTimeout)
	defer cancel()
	if err := services.Weights.Save(ctx, callerOf(c).AccountID, weights); err != nil {
		return httpjson.NotReady(err)
	}
	return nil
}

// ResetWeights answers DELETE /bookings/train.
func (h *Handlers) ResetWeights(c echo.Context) error {
	if err := h.SaveWeights(c, nil); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
