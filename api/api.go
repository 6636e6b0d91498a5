// Package api is Latchkey's HTTP interface: the table of routes, and the middleware
// that authenticates, limits and measures each request. The handlers are under
// internal/web. They answer from the same models and the same Redis as the stream's
// decisions, and what they are told goes to the same Kafka topics.
package api

import (
	"crypto/sha256"
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/metrics"
	"latchkey/internal/web/httpjson"
	"latchkey/internal/web/rest"
	"latchkey/scoring/cardknn"
)

// Options configure the API.
type Options struct {
	// Config returns the one in use.
	Config func() *config.Config
	// Cards returns nil until the references are loaded.
	Cards func() *cardknn.Index
	// Services returns nil until Kafka has been reached.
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
type Services = rest.Services

type handlers struct {
	Options
	keySum   [sha256.Size]byte
	rest     *rest.Handlers
	limiters sync.Map // by key id
}

func newHandlers(opts Options) *handlers {
	return &handlers{Options: opts, keySum: sha256.Sum256([]byte(opts.Key)), rest: rest.New(rest.Options{
		Config: opts.Config, Services: opts.Services, Ready: opts.Ready, PublicURL: opts.PublicURL,
		AllowPrivateWebhooks: opts.AllowPrivateWebhooks, Closing: opts.Closing, Now: opts.Now,
	})}
}

// New returns the handler for every route, with and without the prefix /v1.
func New(opts Options) http.Handler {
	h := newHandlers(opts)
	e := echo.New()
	e.HTTPErrorHandler = httpjson.ErrorHandler(opts.Logger)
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
		return httpjson.NotReady(err)
	}
	return c.JSON(http.StatusOK, statusReply{"ready"})
}
