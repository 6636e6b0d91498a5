package rest

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/labstack/echo/v4"
	"golang.org/x/text/unicode/norm"

	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/httpjson"
)

// requestTimeout leaves time to answer within the server's own time-outs.
const requestTimeout = 25 * time.Second

// request is a call to a route that needs the services.
type request struct {
	echo.Context
	*Services
	ctx    context.Context
	opts   *Options
	caller account.Key
	// check holds the first fault among the query's parameters.
	check inputerror.Check
}

// Loaded returns the services, or an error for the caller while they are starting.
func (h *Handlers) Loaded() (*Services, error) {
	if services := h.Services(); services != nil {
		return services, nil
	}
	return nil, httpjson.NotReady(errors.New("the accounts have not been read from Kafka yet"))
}

// Serve gives a handler the services, the caller and a deadline. A service's error that
// is not an input error is answered as an outage.
func (h *Handlers) Serve(handle func(*request) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		services, err := h.Loaded()
		if err != nil {
			return err
		}
		ctx, cancel := context.WithTimeout(c.Request().Context(), requestTimeout)
		defer cancel()
		c.Response().Header().Set(echo.HeaderCacheControl, "no-store")
		if err = handle(&request{Context: c, Services: services, ctx: ctx, opts: &h.Options, caller: callerOf(c)}); err == nil {
			return nil
		} else if _, _, foreseen := httpjson.Explain(err); !foreseen {
			return httpjson.NotReady(err)
		}
		return err
	}
}

// reply answers with a service's result, or returns its error.
func reply[T any](r *request, result T, err error) error {
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, result)
}

type messageReply struct {
	Message string `json:"message"`
}

// Param returns a part of the path, spelled as an event's id would be.
func Param(c echo.Context, name string) string {
	// echo routes on the escaped path only when it holds something like %2F.
	value := c.Param(name)
	if c.Request().URL.RawPath != "" {
		value, _ = url.PathUnescape(value)
	}
	return strings.ReplaceAll(norm.NFC.String(strings.TrimSpace(value)), "\u00a0", " ")
}

// body returns the request's JSON, taking none for an empty object.
func (r *request) body() ([]byte, error) {
	body, err := httpjson.ReadJSON(r)
	if err == nil && len(bytes.TrimSpace(body)) == 0 {
		body = []byte("{}")
	}
	return body, err
}

// decode reads the body into a struct.
func decode[T any](r *request) (v T, err error) {
	apply, err := patch[T](r)
	if err == nil {
		err = apply(&v)
	}
	return v, err
}

// patch returns a function that sets the fields that the body gives.
func patch[T any](r *request) (func(*T) error, error) {
	body, err := r.body()
	return func(v *T) error { return unmarshal(body, v) }, err
}

// unmarshal takes null for a missing value, as an event does.
func unmarshal[T any](body []byte, v *T) error {
	if err := json.Unmarshal(body, v, httpjson.LenientJSON, json.WithUnmarshalers(httpjson.SkipNulls)); err != nil {
		return inputerror.Invalid.New("%v", httpjson.ExplainJSON(err, "the body"))
	}
	return nil
}

// link returns the URL by which others reach a path.
func (r *request) link(path string) string {
	if r.opts.PublicURL != "" {
		return strings.TrimSuffix(r.opts.PublicURL, "/") + path
	}
	return r.Scheme() + "://" + r.Request().Host + path
}

// afresh starts the request's time again, after a body that may have been slow to arrive.
func (r *request) afresh() (context.Context, context.CancelFunc) {
	return context.WithTimeout(r.Request().Context(), requestTimeout)
}
