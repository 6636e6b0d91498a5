package api

import (
	"strconv"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
)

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
				status, _, _ = explain(err)
			}
			seconds().Observe(time.Since(began).Seconds())
			h.Metrics.Requests.WithLabelValues(r.path, r.method, strconv.Itoa(status)).Inc()
			return err
		}
	}
}
