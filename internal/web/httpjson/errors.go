package httpjson

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"latchkey/internal/infra/inputerror"
)

// ErrorReply is the body of every error.
type ErrorReply struct {
	Error string `json:"error"`
}

// NotReady returns the error that is answered with 503.
func NotReady(reason error) error {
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

// Explain returns the answer for an error that was foreseen.
func Explain(err error) (status int, text string, foreseen bool) {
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

// ErrorHandler answers a handler's error as JSON. It logs the route's pattern and
// not the URL, which may hold an e-mail address.
func ErrorHandler(logger *slog.Logger) echo.HTTPErrorHandler {
	return func(err error, c echo.Context) {
		header := c.Response().Header()
		status, text, foreseen := Explain(err)
		if !foreseen {
			logger.Error("a request failed", "route", c.Path(), "request_id", header.Get(echo.HeaderXRequestID), "error", err)
		}
		if c.Response().Committed {
			return
		}
		if (status == http.StatusServiceUnavailable || status == http.StatusTooManyRequests) && header.Get(echo.HeaderRetryAfter) == "" {
			header.Set(echo.HeaderRetryAfter, strconv.Itoa(secondsToWait(err)))
		}
		_ = c.JSON(status, ErrorReply{text}) // It fails only if the client has gone.
	}
}

func secondsToWait(err error) int {
	if refused, ok := errors.AsType[*inputerror.Error](err); ok {
		return max(1, int(math.Ceil(refused.Wait.Seconds())))
	}
	return 1
}
