package server

import (
	"cmp"
	"errors"
	"net/url"
	"time"

	"github.com/redis/go-redis/v9"
)

// newRedisClient reads a redis:// or rediss:// URL. With master_name it names
// Sentinels, and with addr but no master_name the nodes of a Cluster.
//
// Commands are not retried. A broken connection may mean a restart that lost
// writes, and the consumer must see that and check the state.
func newRedisClient(address string) (redis.UniversalClient, error) {
	const noRetries, timeout = -1, 10 * time.Second
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "redis" && u.Scheme != "rediss" {
		// The parser's own message would repeat the password.
		return nil, errors.New("must be a redis:// or rediss:// URL, with special characters in its password escaped")
	}
	switch query := u.Query(); {
	case query.Has("master_name"):
		opts, err := redis.ParseFailoverURL(address)
		if err != nil {
			return nil, err
		}
		opts.MaxRetries, opts.ContextTimeoutEnabled, opts.ReadTimeout = noRetries, true, cmp.Or(opts.ReadTimeout, timeout)
		return redis.NewFailoverClient(opts), nil
	case query.Has("addr"):
		opts, err := redis.ParseClusterURL(address)
		if err != nil {
			return nil, err
		}
		opts.MaxRetries, opts.ContextTimeoutEnabled, opts.ReadTimeout = noRetries, true, cmp.Or(opts.ReadTimeout, timeout)
		return redis.NewClusterClient(opts), nil
	default:
		opts, err := redis.ParseURL(address)
		if err != nil {
			return nil, err
		}
		opts.MaxRetries, opts.ContextTimeoutEnabled, opts.ReadTimeout = noRetries, true, cmp.Or(opts.ReadTimeout, timeout)
		return redis.NewClient(opts), nil
	}
}
