// Package rest has the handlers of the API's routes for accounts, listings,
// reservations, lists and lookups, a file for each resource. A handler decodes its
// request, calls a service and encodes the reply. Package api lists their routes.
package rest

import (
	"sync/atomic"
	"time"

	"github.com/labstack/echo/v4"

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
	"latchkey/scoring/booking"
)

// Services are what the handlers call.
type Services struct {
	Screener *screening.Screener
	Weights  *settings.Weights
	Accounts *account.Directory
	Listings *listing.Catalog
	Lists    *lists.Keeper
	// Desk reads and changes reservations. Package api has released it under this name.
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

// Options are those of package api that the handlers need.
type Options struct {
	Config func() *config.Config
	// Services returns nil until Kafka has been reached.
	Services func() *Services
	// Ready says why the service is not ready, or returns nil.
	Ready func() error
	// PublicURL starts the links that are handed out. Empty uses the request's host.
	PublicURL string
	// AllowPrivateWebhooks says that the deliveries' guard is off.
	AllowPrivateWebhooks bool
	// Closing ends open streams when it is closed.
	Closing <-chan struct{}
	Now     func() time.Time
}

// Handlers is what the handlers share.
type Handlers struct {
	Options
	defaultWeights *booking.Weights
	monitors       atomic.Int64 // open streams
}

// New returns handlers that are ready to serve.
func New(opts Options) *Handlers {
	return &Handlers{Options: opts, defaultWeights: booking.DefaultWeights()}
}

const callerKey = "caller"

// SetCaller notes the key that a request was authenticated with.
func SetCaller(c echo.Context, key account.Key) { c.Set(callerKey, key) }

// callerOf returns the request's key, or the zero value if it has none.
func callerOf(c echo.Context) account.Key {
	key, _ := c.Get(callerKey).(account.Key)
	return key
}
