package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"

	"github.com/labstack/echo/v4"
	"golang.org/x/time/rate"

	"latchkey/event"
	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/rest"
)

// access says who may call a route. A wrong key is refused on all of them.
type access uint8

const (
	probe       access = iota // anyone, unless a key is required; never limited
	stateless                 // anyone, unless a key is required
	public                    // anyone: it has its own proof, or needs none
	private                   // an account's key
	guestFacing               // that, or an SDK key with the reservation's token
)

const (
	keyHeader, tokenHeader = "X-Api-Key", "X-Guest-Token"
	// A key that has been idle may spend so many seconds of its limit at once.
	burstSeconds = 5
)

func (h *handlers) authenticate(access access) echo.MiddlewareFunc {
	required := access >= private || access != public && h.RequireKey
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			if access == guestFacing {
				c.Response().Header().Set(echo.HeaderAccessControlAllowOrigin, "*")
			}
			value := c.Request().Header.Get(keyHeader)
			if value == "" {
				if required {
					return inputerror.Unauthenticated.New("the x-api-key header is required")
				}
				return next(c)
			}
			key, err := h.keyWith(value)
			if err == nil && key.SDK {
				err = h.admitGuest(c, access, key)
			}
			// Where the key could be left out, a limit on it would stop nobody.
			if err == nil && required && access != probe {
				err = h.limit(key)
			}
			if err != nil {
				return err
			}
			rest.SetCaller(c, key)
			return next(c)
		}
	}
}

func (h *handlers) keyWith(value string) (account.Key, error) {
	if sum := sha256.Sum256([]byte(value)); subtle.ConstantTimeCompare(sum[:], h.keySum[:]) == 1 {
		return account.Key{ID: "operator", AccountID: account.Operator}, nil
	}
	services, err := h.rest.Loaded()
	if err != nil {
		return account.Key{}, err
	}
	return services.Accounts.Authenticate(value)
}

func (h *handlers) admitGuest(c echo.Context, access access, key account.Key) error {
	if access != guestFacing {
		return inputerror.Forbidden.New("an SDK key reaches only guest-facing routes")
	}
	ref := event.Ref{Account: key.AccountID, Reservation: rest.Param(c, "id")}
	return h.Services().Presenter.CheckToken(c.Request().Header.Get(tokenHeader), ref)
}

func (h *handlers) limit(key account.Key) error {
	if h.RateLimit == 0 {
		return nil
	}
	found, ok := h.limiters.Load(key.ID)
	if !ok {
		found, _ = h.limiters.LoadOrStore(key.ID, rate.NewLimiter(rate.Limit(h.RateLimit), burstSeconds*h.RateLimit))
	}
	if found.(*rate.Limiter).AllowN(h.Now(), 1) {
		return nil
	}
	return inputerror.TooMany.New("this key has passed its limit of %d requests a second", h.RateLimit)
}

// preflight lets a page on any site call a guest-facing route. No cookie is involved.
func preflight(c echo.Context) error {
	header := c.Response().Header()
	header.Set(echo.HeaderAccessControlAllowOrigin, "*")
	header.Set(echo.HeaderAccessControlAllowHeaders, keyHeader+", "+tokenHeader+", "+echo.HeaderContentType)
	header.Set(echo.HeaderAccessControlMaxAge, "3600")
	return c.NoContent(http.StatusNoContent)
}
