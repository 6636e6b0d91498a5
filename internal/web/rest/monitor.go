package rest

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

const (
	maxMonitors = 1000
	// Reading Redis, and not the topic, lets a stream resume from any revision on
	// any instance, and costs nothing while nobody watches.
	monitorInterval = 200 * time.Millisecond
	heartbeat       = 15 * time.Second
)

// Monitor streams a booking's decisions as server-sent events, each with its
// revision as its id. It starts with the current one, or after Last-Event-ID.
// A booking that has not arrived yet is waited for.
func (h *Handlers) Monitor(c echo.Context) error {
	sent := int64(-1) // the last revision that the client has
	if text := c.Request().Header.Get("Last-Event-ID"); text != "" {
		var err error
		if sent, err = strconv.ParseInt(text, 10, 64); err != nil || sent < 0 {
			return echo.NewHTTPError(http.StatusBadRequest, "Last-Event-ID: must be a revision")
		}
	}
	defer h.monitors.Add(-1)
	if h.monitors.Add(1) > maxMonitors {
		c.Response().Header().Set("Retry-After", "10")
		return echo.NewHTTPError(http.StatusTooManyRequests, fmt.Sprintf("this instance has reached the limit of %d open streams", maxMonitors))
	}
	decisions, err := h.readDecisions(c)
	if err != nil {
		return err
	}
	if sent < 0 {
		sent = 0
		if n := len(decisions); n > 0 {
			sent = decisions[n-1].Revision - 1
		}
	}

	s := openStream(c.Response(), h.Now)
	for s.send(decisions, &sent) == nil && h.pause(c.Request().Context()) {
		// While the state is away there is nothing to send, and the stream waits.
		decisions, _ = h.readDecisions(c)
	}
	return nil
}

// pause reports whether to go on.
func (h *Handlers) pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
	case <-h.Closing:
	case <-time.After(monitorInterval):
		return true
	}
	return false
}

type stream struct {
	w        *echo.Response
	now      func() time.Time
	lastSent time.Time
}

func openStream(w *echo.Response, now func() time.Time) *stream {
	w.Header().Set(echo.HeaderContentType, "text/event-stream")
	w.Header().Set(echo.HeaderCacheControl, "no-store")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds events back
	// The server's read time-out would end the request.
	_ = http.NewResponseController(w.Writer).SetReadDeadline(time.Time{})
	return &stream{w: w, now: now}
}

// send writes the decisions after a revision, or else a comment now and then,
// which keeps proxies from closing the stream and finds a client that has gone.
func (s *stream) send(decisions []*event.Decision, sent *int64) error {
	var text []byte
	for _, d := range decisions {
		if d.Revision > *sent {
			data, err := codec.JSON(d)
			if err != nil {
				return err
			}
			text, *sent = fmt.Appendf(text, "id: %d\ndata: %s\n\n", d.Revision, data), d.Revision
		}
	}
	if text == nil {
		if s.now().Sub(s.lastSent) < heartbeat {
			return nil
		}
		text = []byte(": waiting\n\n")
	}
	s.lastSent = s.now()
	control := http.NewResponseController(s.w.Writer)
	_ = control.SetWriteDeadline(time.Now().Add(heartbeat)) // Not every writer has deadlines.
	if _, err := s.w.Write(text); err != nil {
		return err
	}
	return control.Flush()
}
