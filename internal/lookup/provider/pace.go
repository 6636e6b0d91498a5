package provider

import (
	"context"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	// margin lengthens a limit's period, because calls do not all take as long to arrive.
	margin = 200 * time.Millisecond
	// usualPause follows a 429 that names no time.
	usualPause   = 10 * time.Second
	longestPause = time.Hour
)

// Limit allows so many calls in any period of one length.
type Limit struct {
	Calls  int
	Period time.Duration
}

// UnmarshalText reads a limit such as 50/1m.
func (l *Limit) UnmarshalText(text []byte) (err error) {
	calls, period, _ := strings.Cut(string(text), "/")
	l.Calls, _ = strconv.Atoi(calls)
	if l.Period, err = time.ParseDuration(period); err != nil || l.Calls < 1 || l.Calls > 100_000 || l.Period < time.Second || l.Period > 24*time.Hour {
		return fmt.Errorf("must be 1 to 100000 calls in a period of 1s to 24h, such as 50/1m, got %q", text)
	}
	return nil
}

// Limiter counts the calls of all instances. It is an interface so that the
// providers' packages do not import go-redis, which slows the compiling of each.
type Limiter interface {
	// Take counts a call and returns zero, or else returns how long to wait.
	Take(ctx context.Context, server string, limit int, period time.Duration, now time.Time) (time.Duration, error)
	// Hold makes Take refuse every call to a server for a time.
	Hold(ctx context.Context, server string, pause time.Duration, now time.Time) error
}

// pace keeps the calls to one server within a limit.
type pace struct {
	*Shared
	limit  Limit
	server string
}

func (c *Client) paceOf(server *url.URL) pace {
	return pace{&c.shared, c.terms.Limit, c.terms.ID + ":" + strings.ToLower(server.Host)}
}

// await takes a turn, or else returns how long it is until one may be free.
func (p pace) await(ctx context.Context) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, p.Patience+p.Timeout)
	defer cancel()
	for left := p.Patience; ; {
		wait, err := p.take(ctx)
		if err != nil {
			return 0, fmt.Errorf("counting the calls to a provider: %w", err)
		} else if wait == 0 || wait > left {
			return wait, nil
		}
		time.Sleep(wait)
		left -= wait
	}
}

func (p pace) take(ctx context.Context) (time.Duration, error) {
	return p.Limiter.Take(ctx, p.server, p.limit.Calls, p.limit.Period+margin, p.Now())
}

// hold lets nobody call for a time.
func (p pace) hold(ctx context.Context, pause time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, p.Timeout)
	defer cancel()
	if err := p.Limiter.Hold(ctx, p.server, pause, p.Now()); err != nil {
		return fmt.Errorf("noting a provider's pause: %w", err)
	}
	return nil
}
