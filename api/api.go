// Package api is Latchkey's HTTP interface. Its handlers decode, call and
// encode; what they answer comes from the same models and the same Redis as
// the stream's decisions.
package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"latchkey/internal/config"
	"latchkey/internal/screening"
	"latchkey/internal/settings"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
)

const maxBodySize = 1 << 20

// Options configure the API.
type Options struct {
	Config *config.Config
	// Cards returns nil until the references are loaded.
	Cards func() *cardknn.Index
	// Screener and Settings return nil until the log has been reached.
	Screener func() *screening.Screener
	Settings func() *settings.Store
	// Ready says why the service is not ready, or returns nil.
	Ready func() error
	// Key is the key of the account named default.
	Key string
	// RequireKey asks for the key on the routes that hold no account's data too.
	RequireKey bool
	// ProbesOnly leaves out every route but /ready and /health.
	ProbesOnly bool
	// Closing ends open streams when it is closed.
	Closing <-chan struct{}
	Now     func() time.Time
	Logger  *slog.Logger
}

type handlers struct {
	Options
	keySum         [sha256.Size]byte
	defaultWeights *booking.Weights
	monitors       atomic.Int64 // open streams
}

// New returns the handler for every route, with and without the prefix /v1.
func New(opts Options) http.Handler {
	h := &handlers{Options: opts, keySum: sha256.Sum256([]byte(opts.Key)), defaultWeights: booking.DefaultWeights()}
	e := echo.New()
	e.HTTPErrorHandler = h.fail
	e.Use(middleware.RecoverWithConfig(middleware.RecoverConfig{
		DisableStackAll: true,
		LogErrorFunc:    func(_ echo.Context, err error, stack []byte) error { return fmt.Errorf("%w\n%s", err, stack) },
	}))

	open, keyed := h.authenticate(opts.RequireKey), h.authenticate(true)
	bookings := &bookingHandlers{lists: opts.Config.Lists, weights: h.weights, save: h.saveWeights}
	probe := []string{http.MethodGet, http.MethodHead}
	for _, prefix := range []string{"", "/v1"} {
		e.Match(probe, prefix+"/health", h.health, open)
		e.Match(probe, prefix+"/ready", h.ready, open)
		if opts.ProbesOnly {
			continue
		}
		e.POST(prefix+"/predict/str-fraud", h.predict, open)
		e.POST(prefix+"/fraud-score", fraudScore(opts.Cards), open)
		e.POST(prefix+"/predict/fraud-shield", fraudShield(opts.Config.Shield), open)
		e.POST(prefix+"/bookings/analyze", bookings.analyze, open)
		e.POST(prefix+"/bookings/analyze/batch", bookings.analyzeBatch, open)
		e.GET(prefix+"/metadata", h.metadata, open)
		e.POST(prefix+"/bookings/train", bookings.train, keyed)
		e.DELETE(prefix+"/bookings/train", h.resetWeights, keyed)
		e.GET(prefix+"/reservations/:id/decisions", h.decisions, keyed)
		e.GET(prefix+"/bookings/:id/monitor", h.monitor, keyed)
		e.GET(prefix+"/velocity", h.velocity, keyed)
	}
	return e
}

// authenticate refuses a wrong key even where none is required.
func (h *handlers) authenticate(required bool) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			key := keyOf(c)
			if key == "" {
				if required {
					return echo.NewHTTPError(http.StatusUnauthorized, "the x-api-key header is required")
				}
				return next(c)
			}
			if sum := sha256.Sum256([]byte(key)); subtle.ConstantTimeCompare(sum[:], h.keySum[:]) != 1 {
				return echo.NewHTTPError(http.StatusUnauthorized, "the API key is wrong")
			}
			return next(c)
		}
	}
}

func keyOf(c echo.Context) string { return c.Request().Header.Get("X-Api-Key") }

type statusReply struct {
	Status string `json:"status"`
}

type errorReply struct {
	Error string `json:"error"`
}

func (h *handlers) health(c echo.Context) error { return c.JSON(http.StatusOK, statusReply{"ok"}) }

func (h *handlers) ready(c echo.Context) error {
	if err := h.Ready(); err != nil {
		return notReady(err)
	}
	return c.JSON(http.StatusOK, statusReply{"ready"})
}

func notReady(reason error) error {
	return echo.NewHTTPError(http.StatusServiceUnavailable, "not ready: "+reason.Error())
}

// fail logs the route's pattern and not the URL, which may hold an address.
func (h *handlers) fail(err error, c echo.Context) {
	status, reply := http.StatusInternalServerError, errorReply{"internal error"}
	if known, ok := errors.AsType[*echo.HTTPError](err); ok {
		status, reply.Error = known.Code, fmt.Sprint(known.Message)
		if reply.Error == http.StatusText(status) {
			reply.Error = strings.ToLower(reply.Error)
		}
	} else {
		h.Logger.Error("a request failed", "route", c.Path(), "error", err)
	}
	if !c.Response().Committed {
		if status == http.StatusServiceUnavailable {
			c.Response().Header().Set("Retry-After", "1")
		}
		_ = c.JSON(status, reply) // It fails only if the client has gone.
	}
}

func readBody(c echo.Context) ([]byte, error) {
	errTooLarge := func() error {
		return echo.NewHTTPError(http.StatusRequestEntityTooLarge, "the request is over the limit of 1 MiB")
	}
	req := c.Request()
	if req.ContentLength > maxBodySize {
		return nil, errTooLarge()
	}
	// One read of the right size is much of a scoring route's speed. A length is
	// only a claim until the bytes arrive, so a large one is not allocated at once.
	var body []byte
	var err error
	if size := req.ContentLength; size >= 0 && size <= 16<<10 {
		body = make([]byte, size)
		_, err = io.ReadFull(req.Body, body)
	} else {
		body, err = io.ReadAll(http.MaxBytesReader(c.Response().Writer, req.Body, maxBodySize))
	}
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, errTooLarge()
	} else if err != nil {
		return nil, echo.NewHTTPError(http.StatusBadRequest, "the request's body could not be read")
	}
	return body, nil
}
