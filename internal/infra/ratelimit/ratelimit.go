// Package ratelimit counts the calls to a server across the instances that
// share a Redis. The calls of the last period are a sorted set, scored by time.
package ratelimit

import (
	"context"
	"crypto/rand"
	"errors"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/internal/infra/redisconn"
)

// Limiter keeps its keys under Prefix. It is safe for concurrent use.
type Limiter struct {
	Redis  redisconn.Client
	Prefix string
}

func (l Limiter) key(server, what string) string { return l.Prefix + ":pace:1:" + server + ":" + what }

// Take counts a call and returns zero, or else returns how long it is until one
// may be allowed. It enters the call before it counts, and withdraws one that
// is too many, so of the callers that race no more than the limit go ahead.
func (l Limiter) Take(ctx context.Context, server string, limit int, period time.Duration, at time.Time) (time.Duration, error) {
	now, calls, id := at.UnixMilli(), l.key(server, "calls"), rand.Text()
	if until, err := redisconn.Commands(l.Redis).Get(ctx, l.key(server, "paused")).Int64(); err != nil && !errors.Is(err, redis.Nil) {
		return 0, err
	} else if until > now {
		return time.Duration(until-now) * time.Millisecond, nil
	}
	tx := redisconn.Commands(l.Redis).TxPipeline()
	tx.ZRemRangeByScore(ctx, calls, "-inf", strconv.FormatInt(now-period.Milliseconds(), 10))
	tx.ZAdd(ctx, calls, redis.Z{Score: float64(now), Member: id})
	tx.Expire(ctx, calls, period+time.Minute)
	count := tx.ZCount(ctx, calls, "-inf", "+inf")
	oldest := tx.ZRangeByScoreWithScores(ctx, calls, &redis.ZRangeBy{Min: "-inf", Max: "+inf", Count: 1})
	if _, err := tx.Exec(ctx); err != nil || count.Val() <= int64(limit) {
		return 0, err
	}
	age := time.Duration(now-int64(oldest.Val()[0].Score)) * time.Millisecond
	return period - age, redisconn.Commands(l.Redis).ZRem(ctx, calls, id).Err()
}

// Hold makes Take refuse every call to a server for a time.
func (l Limiter) Hold(ctx context.Context, server string, pause time.Duration, at time.Time) error {
	return redisconn.Commands(l.Redis).Set(ctx, l.key(server, "paused"), strconv.FormatInt(at.Add(pause).UnixMilli(), 10), pause+time.Second).Err()
}
