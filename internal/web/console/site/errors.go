package site

import (
	"context"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/internal/infra/inputerror"
)

// fault is an error of the console's own. Any other that is no input error is an outage.
type fault struct{ error }

// ErrorPage is what a person is told of an error.
type ErrorPage struct {
	Title, Text string
	// Retry says that the same request may work in a moment.
	Retry bool
}

// Refused returns the status and the sentence for an error that is the user's to mend.
func Refused(err error) (status int, text string, ok bool) {
	r, ok := errors.AsType[*inputerror.Error](err)
	if !ok {
		return 0, "", false
	}
	return [...]int{
		inputerror.Invalid: http.StatusBadRequest, inputerror.Unauthenticated: http.StatusUnauthorized,
		inputerror.Forbidden: http.StatusForbidden, inputerror.NotFound: http.StatusNotFound, inputerror.Conflict: http.StatusConflict,
		inputerror.TooLarge: http.StatusRequestEntityTooLarge, inputerror.TooMany: http.StatusTooManyRequests,
	}[r.Kind], Sentence(r.Text), true
}

// Explain returns the status and the page for an error.
func Explain(err error) (int, ErrorPage) {
	if status, text, ok := Refused(err); ok && status == http.StatusNotFound {
		return status, ErrorPage{Title: "Not found", Text: text}
	} else if ok {
		return status, ErrorPage{Title: "That could not be done", Text: text}
	}
	if routing, ok := errors.AsType[*echo.HTTPError](err); ok {
		return routing.Code, ErrorPage{Title: "Not found", Text: "There is no page at this address."}
	}
	if _, ours := errors.AsType[fault](err); ours {
		return http.StatusInternalServerError, ErrorPage{Title: "Something went wrong", Text: "The server's log has the details."}
	}
	return http.StatusServiceUnavailable, ErrorPage{Title: "Latchkey is not ready", Text: "Kafka or Redis is away, or the state is catching up with Kafka.", Retry: true}
}

// fail logs the route's pattern and not the URL, which may hold a token.
func (s *server) fail(err error, c echo.Context) {
	status, shown := Explain(err)
	r, _ := c.Get(requestKey).(*Request)
	switch {
	case status == http.StatusInternalServerError:
		s.Logger.Error("a page failed", "route", c.Path(), "request_id", c.Response().Header().Get(echo.HeaderXRequestID), "error", err)
	case status == http.StatusServiceUnavailable && !errors.Is(err, context.Canceled):
		c.Response().Header().Set(echo.HeaderRetryAfter, "1")
		if r != nil && r.Operator {
			shown.Text += " " + Sentence(err.Error())
		}
	}
	shown.Retry = shown.Retry && c.Request().Method == http.MethodGet
	if c.Response().Committed || r != nil && r.ShowWithStatus(status, "error", shown) == nil {
		return
	}
	html, _ := s.execute("error", frame{Data: shown}) // With no body, the status still says what happened.
	_ = c.HTMLBlob(status, html)                      // It fails only if the client has gone.
}

// Bug marks an error as the console's own fault, and not the caller's or an outage.
func Bug(err error) error { return fault{err} }
