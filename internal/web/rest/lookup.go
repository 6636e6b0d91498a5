package rest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"
	"golang.org/x/text/unicode/norm"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/web/httpjson"
	"latchkey/velocity"
)

const lookupTimeout = 5 * time.Second

// readState calls read with a deadline. Without state there is no answer, never an empty one.
func readState[T any](h *Handlers, c echo.Context, read func(context.Context, *screening.Screener) (T, error)) (found T, err error) {
	ctx, cancel := context.WithTimeout(c.Request().Context(), lookupTimeout)
	defer cancel()
	err = velocity.ErrStateLost
	// A Redis that has gone back still names its state, until a rebuild begins.
	if trouble := h.Ready(); errors.Is(trouble, velocity.ErrStateLost) || errors.Is(trouble, velocity.ErrRebuilding) {
		err = trouble
	} else if services := h.Services(); services != nil {
		found, err = read(ctx, services.Screener)
	}
	if err != nil && !errors.Is(err, velocity.ErrNotIdentifier) {
		return found, httpjson.NotReady(err)
	}
	return found, err
}

// readDecisions returns those of the reservation in the path.
func (h *Handlers) readDecisions(c echo.Context) ([]*event.Decision, error) {
	ref := event.Ref{Account: callerOf(c).AccountID, Reservation: Param(c, "id")}
	return readState(h, c, func(ctx context.Context, s *screening.Screener) ([]*event.Decision, error) {
		return s.Decisions(ctx, ref)
	})
}

type velocityReply struct {
	Kind     velocity.Kind  `json:"kind"`
	At       time.Time      `json:"at"`
	Counters map[string]int `json:"counters"`
	Capped   []string       `json:"capped"`
}

// Velocity answers GET /velocity.
func (h *Handlers) Velocity(c echo.Context) error {
	kind, value, err := identifierParam(c)
	if err != nil {
		return err
	}
	at := h.Now()
	if text := c.QueryParam("at"); text != "" {
		if at, err = event.ParseTime(restoreOffset(text), time.UTC); err != nil {
			return echo.NewHTTPError(http.StatusBadRequest, "at: "+err.Error())
		}
	}
	found, err := readState(h, c, func(ctx context.Context, s *screening.Screener) (screening.Velocity, error) {
		return s.Velocity(ctx, callerOf(c).AccountID, kind, value, at)
	})
	if errors.Is(err, velocity.ErrNotIdentifier) {
		return echo.NewHTTPError(http.StatusBadRequest, fmt.Sprintf("%s: %v", kind, err))
	} else if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, velocityReply{kind, at.UTC().Truncate(time.Microsecond), found.Counters, found.Capped})
}

func identifierParam(c echo.Context) (kind velocity.Kind, value string, err error) {
	given := 0
	for _, k := range velocity.Kinds() {
		for _, v := range c.QueryParams()[string(k)] {
			kind, value, given = k, v, given+1
		}
	}
	if given != 1 {
		return "", "", echo.NewHTTPError(http.StatusBadRequest, "give exactly one of email, phone, card, device and ip")
	}
	return kind, norm.NFC.String(restorePlus(string(kind), value)), nil
}

// restorePlus undoes the usual slip of a plus that was not escaped, and so
// arrives as a space.
func restorePlus(kind, value string) string {
	switch {
	case kind == "email":
		return strings.ReplaceAll(strings.TrimSpace(value), " ", "+")
	case kind == "phone" && strings.HasPrefix(value, " "):
		return "+" + strings.TrimLeft(value, " +")
	}
	return value
}
