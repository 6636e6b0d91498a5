package api

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"

	"latchkey/internal/web/httpjson"
)

// identifyRequest keeps the caller's own id if it is safe to repeat and to log.
func identifyRequest(next echo.HandlerFunc) echo.HandlerFunc {
	unsafe := func(r rune) bool {
		return (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && !strings.ContainsRune("-_.:=", r)
	}
	return func(c echo.Context) error {
		id := c.Request().Header.Get(echo.HeaderXRequestID)
		if id == "" || len(id) > 128 || strings.ContainsFunc(id, unsafe) {
			id = strconv.FormatUint(rand.Uint64()|1<<63, 16)
		}
		c.Response().Header()[echo.HeaderXRequestID] = []string{id}
		return next(c)
	}
}

// measure labels a request by its route's pattern, never by its URL. A route
// has no series until it is called.
func (h *handlers) measure(r route) echo.MiddlewareFunc {
	seconds := sync.OnceValue(func() prometheus.Observer { return h.Metrics.RequestSeconds.WithLabelValues(r.path, r.method) })
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			began := time.Now()
			err := next(c)
			status := c.Response().Status
			if err != nil {
				status, _, _ = httpjson.Explain(err)
			}
			seconds().Observe(time.Since(began).Seconds())
			h.Metrics.Requests.WithLabelValues(r.path, r.method, strconv.Itoa(status)).Inc()
			return err
		}
	}
}
