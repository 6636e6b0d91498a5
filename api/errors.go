package api

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"latchkey/internal/infra/inputerror"
)

type errorReply struct {
	Error string `json:"error"`
}

func notReady(reason error) error {
	return echo.NewHTTPError(http.StatusServiceUnavailable, "not ready: "+reason.Error())
}

func statusOf(kind inputerror.Kind) int {
	return [...]int{
		inputerror.Invalid: http.StatusBadRequest, inputerror.Unauthenticated: http.StatusUnauthorized,
		inputerror.Forbidden: http.StatusForbidden, inputerror.NotFound: http.StatusNotFound, inputerror.Conflict: http.StatusConflict,
		inputerror.TooLarge: http.StatusRequestEntityTooLarge, inputerror.TooMany: http.StatusTooManyRequests,
		inputerror.NotSetUp: http.StatusNotImplemented, inputerror.Upstream: http.StatusBadGateway,
	}[kind]
}

// explain returns the answer for an error that was foreseen.
func explain(err error) (status int, text string, foreseen bool) {
	if refused, ok := errors.AsType[*inputerror.Error](err); ok {
		return statusOf(refused.Kind), refused.Text, true
	}
	known, ok := errors.AsType[*echo.HTTPError](err)
	if !ok {
		return http.StatusInternalServerError, "internal error", false
	}
	if text = fmt.Sprint(known.Message); text == http.StatusText(known.Code) {
		text = strings.ToLower(text)
	}
	return known.Code, text, true
}

// fail logs the route's pattern and not the URL, which may hold an address.
func (h *handlers) fail(err error, c echo.Context) {
	header := c.Response().Header()
	status, text, foreseen := explain(err)
	if !foreseen {
		h.Logger.Error("a request failed", "route", c.Path(), "request_id", header.Get(echo.HeaderXRequestID), "error", err)
	}
	if c.Response().Committed {
		return
	}
	if (status == http.StatusServiceUnavailable || status == http.StatusTooManyRequests) && header.Get(echo.HeaderRetryAfter) == "" {
		header.Set(echo.HeaderRetryAfter, strconv.Itoa(secondsToWait(err)))
	}
	_ = c.JSON(status, errorReply{text}) // It fails only if the client has gone.
}

func secondsToWait(err error) int {
	if refused, ok := errors.AsType[*inputerror.Error](err); ok {
		return max(1, int(math.Ceil(refused.Wait.Seconds())))
	}
	return 1
}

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
