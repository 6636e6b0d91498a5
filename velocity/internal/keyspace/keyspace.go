// Package keyspace names the keys of one generation of the state in Redis, and
// says how long they live.
package keyspace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"
)

// Space is one generation's keys.
type Space struct {
	// Client is a [redis.UniversalClient], which [Redis] gives its type back. If the field
	// had that type, Go would compile some 3,000 method wrappers of go-redis again in
	// every package that uses velocity's types.
	Client io.Closer
	// Prefix starts every key of the generation.
	Prefix string
	// Retention is how long a key outlasts its last use.
	Retention time.Duration
	Now       func() time.Time
}

// Redis returns the client that a [Space] holds.
func Redis(client io.Closer) redis.UniversalClient { return client.(redis.UniversalClient) }

// Pipeline starts a round trip.
func Pipeline(s *Space) redis.Pipeliner { return Redis(s.Client).Pipeline() }

// Key returns the name of one of an account's keys. Escaping keeps a colon in
// a name from reaching into another account, and a brace from picking a slot.
func (s *Space) Key(account, name string) string {
	return s.Prefix + url.QueryEscape(account) + ":" + name
}

// Lifetime returns how long to keep what was last of use at the given time.
func (s *Space) Lifetime(lastUse time.Time) time.Duration {
	return max(lastUse.Add(s.Retention).Sub(s.Now()).Round(time.Second), MinLifetime)
}

// Between is a range of scores with both its ends. A count of 0 is no limit.
func Between(low, high, count int64) *redis.ZRangeBy {
	return &redis.ZRangeBy{Min: strconv.FormatInt(low, 10), Max: strconv.FormatInt(high, 10), Count: count}
}

// MinLifetime keeps expired facts long enough for a rebuild to meet a later
// event that prolongs them.
const MinLifetime = 24 * time.Hour

// Prolong never shortens a key's life. GT alone would leave a new key without an expiry.
func Prolong(ctx context.Context, pipe redis.Pipeliner, key string, lifetime time.Duration) {
	pipe.ExpireNX(ctx, key, lifetime)
	pipe.ExpireGT(ctx, key, lifetime)
}

// Run sends a pipeline. go-redis reports only its first error, which may be a
// mere missing value.
func Run(ctx context.Context, pipe redis.Pipeliner, doing string) error {
	cmds, err := pipe.Exec(ctx)
	if errors.Is(err, redis.Nil) {
		err = nil
		for _, cmd := range cmds {
			if cmd.Err() != nil && !errors.Is(cmd.Err(), redis.Nil) {
				err = cmd.Err()
				break
			}
		}
	}
	if err != nil {
		return fmt.Errorf("%s in Redis: %w", doing, err)
	}
	return nil
}
