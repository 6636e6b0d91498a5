// Package api is Latchkey's HTTP interface. Its handlers decode, call and
// encode; what they answer comes from the same models and the same Redis as
// the stream's decisions, and what they are told goes to the same log.
package api

import (
	"crypto/sha256"
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/account/lists"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/lookup"
	"latchkey/internal/lookup/adverse"
	"latchkey/internal/lookup/analysis"
	"latchkey/internal/lookup/background"
	"latchkey/internal/lookup/outside"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/erasure"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/reservation/inbound"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/reservation/notify"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/metrics"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
)

// Options configure the API.
type Options struct {
	// Config returns the one in use.
	Config func() *config.Config
	// Cards returns nil until the references are loaded.
	Cards func() *cardknn.Index
	// Services returns nil until the log has been reached.
	Services func() *Services
	// Ready says why the service is not ready, or returns nil.
	Ready func() error
	// Key is the operator's key, of the account named default.
	Key string
	// RequireKey asks for a key on the routes that hold no account's data too.
	RequireKey bool
	// RateLimit is the requests a second that one key may make. Zero is no limit.
	RateLimit int
	// PublicURL starts the links that are handed out. Empty uses the request's host.
	PublicURL string
	// AllowPrivateWebhooks says that the deliveries' guard is off.
	AllowPrivateWebhooks bool
	// Console answers every path under /console. It may be nil.
	Console http.Handler
	// Portal answers every path under /portal/. It may be nil.
	Portal http.Handler
	// ProbesOnly leaves out every route but /ready, /health and /metrics.
	ProbesOnly bool
	// Closing ends open streams when it is closed.
	Closing <-chan struct{}
	Metrics *metrics.Metrics
	Now     func() time.Time
	Logger  *slog.Logger
}

// Services are what the handlers call.
type Services struct {
	Screener   *screening.Screener
	Weights    *settings.Weights
	Accounts   *account.Directory
	Listings   *listing.Catalog
	Lists      *lists.Keeper
	Desk       *reservation.Service
	Presenter  *reservation.Presenter
	Intake     *intake.Intake
	Inbound    *inbound.Receiver
	Hooks      *notify.Hooks
	Deliveries *webhook.Log
	Reports    *lookup.Store
	Privacy    *erasure.Office
	Analyzer   *analysis.Analyzer
	Portal     *portal.Portal
	IDChecks   *idcheck.Checker
	Providers  outside.Providers
	News       *adverse.Searcher
	Background *background.Checks
}

type handlers struct {
	Options
	keySum         [sha256.Size]byte
	defaultWeights *booking.Weights
	monitors       atomic.Int64 // open streams
	limiters       sync.Map     // by key id
}

// New returns the handler for every route, with and without the prefix /v1.
func New(opts Options) http.Handler {
	h := &handlers{Options: opts, keySum: sha256.Sum256([]byte(opts.Key)), defaultWeights: booking.DefaultWeights()}
	e := echo.New()
	e.HTTPErrorHandler = h.fail
	e.Use(identifyRequest, middleware.RecoverWithConfig(middleware.RecoverConfig{
		DisableStackAll: true,
		LogErrorFunc:    func(_ echo.Context, err error, stack []byte) error { return fmt.Errorf("%w\n%s", err, stack) },
	}))
	for _, r := range h.routes() {
		if opts.ProbesOnly && r.access != probe {
			continue
		}
		for _, prefix := range []string{"", "/v1"} {
			e.Add(r.method, prefix+r.path, r.handle, h.measure(r), h.authenticate(r.access))
		}
	}
	if opts.Console != nil && !opts.ProbesOnly {
		for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost} {
			measure := h.measure(route{method: method, path: "/console"})
			e.Add(method, "/console", echo.WrapHandler(opts.Console), measure)
			e.Add(method, "/console/*", echo.WrapHandler(opts.Console), measure)
		}
	}
	if opts.Portal != nil && !opts.ProbesOnly {
		for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost} {
			e.Add(method, portal.Path+"*", echo.WrapHandler(opts.Portal), h.measure(route{method: method, path: "/portal"}))
		}
	}
	return e
}

type statusReply struct {
	Status string `json:"status"`
}

func (h *handlers) health(c echo.Context) error { return c.JSON(http.StatusOK, statusReply{"ok"}) }

func (h *handlers) ready(c echo.Context) error {
	if err := h.Ready(); err != nil {
		return notReady(err)
	}
	return c.JSON(http.StatusOK, statusReply{"ready"})
}
