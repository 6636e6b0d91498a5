package api

import (
	"context"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/scoring/booking"
)

var errNoSettings = errors.New("the account's settings have not been read from Kafka yet")

// weights returns the defaults to a caller without a key, who has no account.
func (h *handlers) weights(c echo.Context) (*booking.Weights, error) {
	if keyOf(c) == "" {
		return h.defaultWeights, nil
	}
	store := h.Settings()
	if store == nil {
		return nil, notReady(errNoSettings)
	}
	return store.Weights(event.DefaultAccount), nil
}

func (h *handlers) saveWeights(c echo.Context, weights *booking.Weights) error {
	store := h.Settings()
	if store == nil {
		return notReady(errNoSettings)
	}
	ctx, cancel := context.WithTimeout(c.Request().Context(), lookupTimeout)
	defer cancel()
	if err := store.SaveWeights(ctx, event.DefaultAccount, weights); err != nil {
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
