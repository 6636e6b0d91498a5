package console

import (
	"context"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/internal/infra/inputerror"
)

// fault is an error of the console's own. Any other that is no refusal is an outage.
type fault struct{ error }

type errorPage struct {
	Title, Text string
	// Retry says that the same request may work in a moment.
	Retry bool
}

// refused returns the status and the sentence for an error that is the user's to mend.
func refused(err error) (status int, text string, ok bool) {
	r, ok := errors.AsType[*inputerror.Error](err)
	if !ok {
		return 0, "", false
	}
	return [...]int{
		inputerror.Invalid: http.StatusBadRequest, inputerror.Unauthenticated: http.StatusUnauthorized,
		inputerror.Forbidden: http.StatusForbidden, inputerror.NotFound: http.StatusNotFound, inputerror.Conflict: http.StatusConflict,
		inputerror.TooLarge: http.StatusRequestEntityTooLarge, inputerror.TooMany: http.StatusTooManyRequests,
	}[r.Kind], sentence(r.Text), true
}

func explain(err error) (int, errorPage) {
	if status, text, ok := refused(err); ok && status == http.StatusNotFound {
		return status, errorPage{Title: "Not found", Text: text}
	} else if ok {
		return status, errorPage{Title: "That could not be done", Text: text}
	}
	if routing, ok := errors.AsType[*echo.HTTPError](err); ok {
		return routing.Code, errorPage{Title: "Not found", Text: "There is no page at this address."}
	}
	if _, ours := errors.AsType[fault](err); ours {
		return http.StatusInternalServerError, errorPage{Title: "Something went wrong", Text: "The server's log has the details."}
	}
	return http.StatusServiceUnavailable, errorPage{Title: "Latchkey is not ready", Text: "Kafka or Redis is away, or the state is catching up with the log.", Retry: true}
}

// fail logs the route's pattern and not the URL, which may hold a token.
func (s *site) fail(err error, c echo.Context) {
	status, shown := explain(err)
	r, _ := c.Get(requestKey).(*request)
	switch {
	case status == http.StatusInternalServerError:
		s.Logger.Error("a page failed", "route", c.Path(), "request_id", c.Response().Header().Get(echo.HeaderXRequestID), "error", err)
	case status == http.StatusServiceUnavailable && !errors.Is(err, context.Canceled):
		c.Response().Header().Set(echo.HeaderRetryAfter, "1")
		if r != nil && r.operator {
			shown.Text += " " + sentence(err.Error())
		}
	}
	shown.Retry = shown.Retry && c.Request().Method == http.MethodGet
	if c.Response().Committed || r != nil && r.renderStatus(status, "error", shown) == nil {
		return
	}
	html, _ := s.execute("error", frame{Data: shown}) // With no body, the status still says what happened.
	_ = c.HTMLBlob(status, html)                      // It fails only if the client has gone.
}
