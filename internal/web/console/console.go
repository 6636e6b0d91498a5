// Package console is the reviewers' web console. It renders on the server, calls
// the same services as the API, and loads nothing from elsewhere.
//
// To add a page called NAME:
//   - Write a func(*request) error that ends in r.render("NAME", data), or for a
//     form in r.redirect(path, message), and list it in routes.go. An error that
//     it returns becomes an error page.
//   - Write templates/NAME.html, which defines "title" and "main" over that data.
//     Every form that posts holds {{csrf}}. The functions are in format.go, and
//     what templates/_*.html define is there for every page.
//   - If it needs more than static/console.css, write static/NAME.css or
//     static/NAME.js. A page called GROUP-NAME also gets GROUP's.
//
// The content security policy forbids inline scripts and style attributes, so
// charts are drawn with SVG attributes. A link, button, summary or field with
// data-key="x" answers to that key, and the help lists it by its data-help or its text.
package console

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
	// Services returns nil until the log has been reached.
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

type site struct {
	Options
	pages   map[string]*page
	assets  map[string]*asset
	origins *http.CrossOriginProtection
}

// New returns the handler for every path under [Root].
func New(opts Options) http.Handler {
	s := &site{Options: opts, assets: loadAssets(), origins: http.NewCrossOriginProtection()}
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
	for _, r := range routes() {
		if r.method == http.MethodGet {
			e.Match(reads, Root+r.path, s.serve(r))
		} else {
			e.Add(r.method, Root+r.path, s.serve(r))
		}
	}
	e.RouteNotFound("/*", s.serve(route{handle: func(*request) error { return echo.ErrNotFound }}))
	return e
}

// Routes lists every route as its method, a space and its pattern.
func Routes() (all []string) {
	for _, r := range routes() {
		all = append(all, r.method+" "+Root+r.path)
	}
	return all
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
