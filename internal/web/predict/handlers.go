// Package predict has the handlers that score a request with one model and store
// nothing of it. Each route keeps the request and reply of the service that it replaces.
package predict

import (
	"github.com/labstack/echo/v4"

	"latchkey/internal/screening/config"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
)

// Handlers answer the routes that need the config or an account's weights.
type Handlers struct {
	// Config returns the one in use.
	Config func() *config.Config
	// Cards returns nil until the references are loaded.
	Cards func() *cardknn.Index
	// Weights returns the booking rules' weights of the caller's account, and
	// saveWeights replaces them. An error from either is the request's answer.
	Weights     func(echo.Context) (*booking.Weights, error)
	SaveWeights func(echo.Context, *booking.Weights) error
}
