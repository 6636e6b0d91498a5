package provider

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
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

// pace keeps the calls to one server within a limit, across the instances that
// share a Redis. The calls of the last period are a sorted set, scored by time.
type pace struct {
	*Shared
	limit         Limit
	calls, paused string // keys
}

func (c *Client) paceOf(server *url.URL) pace {
	key := c.shared.Prefix + ":pace:1:" + c.terms.ID + ":" + strings.ToLower(server.Host)
	return pace{&c.shared, c.terms.Limit, key + ":calls", key + ":paused"}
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

// take enters a call before it counts, and withdraws one that is too many. So
// of those who race, no more than the limit go ahead.
func (p pace) take(ctx context.Context) (time.Duration, error) {
	now, period, id := p.Now().UnixMilli(), p.limit.Period+margin, rand.Text()
	if until, err := p.Redis.Get(ctx, p.paused).Int64(); err != nil && !errors.Is(err, redis.Nil) {
		return 0, err
	} else if until > now {
		return time.Duration(until-now) * time.Millisecond, nil
	}
	tx := p.Redis.TxPipeline()
	tx.ZRemRangeByScore(ctx, p.calls, "-inf", strconv.FormatInt(now-period.Milliseconds(), 10))
	tx.ZAdd(ctx, p.calls, redis.Z{Score: float64(now), Member: id})
	tx.Expire(ctx, p.calls, p.limit.Period+time.Minute)
	count := tx.ZCount(ctx, p.calls, "-inf", "+inf")
	oldest := tx.ZRangeByScoreWithScores(ctx, p.calls, &redis.ZRangeBy{Min: "-inf", Max: "+inf", Count: 1})
	if _, err := tx.Exec(ctx); err != nil || count.Val() <= int64(p.limit.Calls) {
		return 0, err
	}
	age := time.Duration(now-int64(oldest.Val()[0].Score)) * time.Millisecond
	return period - age, p.Redis.ZRem(ctx, p.calls, id).Err()
}

// hold lets nobody call for a time.
func (p pace) hold(ctx context.Context, pause time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, p.Timeout)
	defer cancel()
	if err := p.Redis.Set(ctx, p.paused, strconv.FormatInt(p.Now().Add(pause).UnixMilli(), 10), pause+time.Second).Err(); err != nil {
		return fmt.Errorf("noting a provider's pause: %w", err)
	}
	return nil
}
