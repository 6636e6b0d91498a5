package api

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/scoring/booking"
)

// weights returns the defaults to a caller without a key, who has no account.
func (h *handlers) weights(c echo.Context) (*booking.Weights, error) {
	id := callerOf(c).AccountID
	if id == "" {
		return h.defaultWeights, nil
	}
	services, err := h.services()
	if err != nil {
		return nil, err
	}
	return services.Weights.Of(id), nil
}

func (h *handlers) saveWeights(c echo.Context, weights *booking.Weights) error {
	services, err := h.services()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(c.Request().Context(), lookupTimeout)
	defer cancel()
	if err := services.Weights.Save(ctx, callerOf(c).AccountID, weights); err != nil {
		return notReady(err)
	}
	return nil
}

func (h *handlers) resetWeights(c echo.Context) error {
	if err := h.saveWeights(c, nil); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
