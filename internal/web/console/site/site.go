// Package site is what the console's pages share: the session, forms and their CSRF
// tokens, the layout, error pages, the templates and the static files.
package site

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/account/lists"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/deadletter"
	"latchkey/internal/reservation/erasure"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/reservation/notify"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/web/upload"
)

// Root is the path that the console is served under.
const Root = "/console"

// Options configure the console.
type Options struct {
	// Config returns the one in use.
	Config func() *config.Config
	// Services returns nil until Kafka has been reached.
	Services func() *Services
	// Ready says why the service is not ready, or returns nil.
	Ready func() error
	// PublicURL is how others reach the server. It may be empty.
	PublicURL string
	// AllowPrivateWebhooks says that the deliveries' guard is off.
	AllowPrivateWebhooks bool
	Now                  func() time.Time
	Logger               *slog.Logger
}

// Services are what the pages call.
type Services struct {
	Screener     *screening.Screener
	Accounts     *account.Directory
	Sessions     *account.Sessions
	Listings     *listing.Catalog
	Lists        *lists.Keeper
	Reservations *reservation.Service
	Presenter    *reservation.Presenter
	Hooks        *notify.Hooks
	Deliveries   *webhook.Log
	Privacy      *erasure.Office
	Portal       *portal.Portal
	IDChecks     *idcheck.Checker
	Weights      *settings.Weights
	Uploads      *upload.Service
	// DeadLetters are those of all accounts.
	DeadLetters *deadletter.Lookout
	// Lag returns how many records, of all accounts, wait to be screened.
	Lag func() int64
	// Secret is the same on every instance.
	Secret secret.Key
}

type server struct {
	Options
	pages   map[string]*page
	assets  map[string]*asset
	origins *http.CrossOriginProtection
}

// Handler serves some routes, the static files, and an error page for any other path under [Root].
func Handler(opts Options, routes []Route) http.Handler {
	s := &server{Options: opts, assets: loadAssets(), origins: http.NewCrossOriginProtection()}
	s.pages = s.loadPages()
	if public, err := url.Parse(opts.PublicURL); err == nil && public.Host != "" {
		_ = s.origins.AddTrustedOrigin(public.Scheme + "://" + public.Host) // It has both parts, and no other.
	}
	e := echo.New()
	e.HTTPErrorHandler = s.fail
	e.Use(protect, middleware.RecoverWithConfig(middleware.RecoverConfig{
		DisableStackAll: true,
		LogErrorFunc:    func(_ echo.Context, err error, stack []byte) error { return fault{fmt.Errorf("%w\n%s", err, stack)} },
	}))
	reads := []string{http.MethodGet, http.MethodHead}
	e.Match(reads, Root+"/static/:name", s.serveAsset)
	for _, r := range routes {
		if r.Method == http.MethodGet {
			e.Match(reads, Root+r.Path, s.serve(r))
		} else {
			e.Add(r.Method, Root+r.Path, s.serve(r))
		}
	}
	e.RouteNotFound("/*", s.serve(Route{Handle: func(*Request) error { return echo.ErrNotFound }}))
	return e
}

func protect(next echo.HandlerFunc) echo.HandlerFunc {
	policy := strings.Join([]string{
		"default-src 'none'", "script-src 'self'", "style-src 'self'", "img-src 'self'", "connect-src 'self'",
		"form-action 'self'", "base-uri 'none'", "frame-ancestors 'none'",
	}, "; ")
	return func(c echo.Context) error {
		header := c.Response().Header()
		header.Set(echo.HeaderContentSecurityPolicy, policy)
		header.Set(echo.HeaderXFrameOptions, "DENY")
		header.Set(echo.HeaderXContentTypeOptions, "nosniff")
		header.Set(echo.HeaderReferrerPolicy, "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set(echo.HeaderCacheControl, "no-store")
		return next(c)
	}
}
