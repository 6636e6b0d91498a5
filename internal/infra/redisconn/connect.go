// Package redisconn connects to a real Redis (one server, a Sentinel's master or
// a Cluster), and checks that its settings are fit for Latchkey's state.
package redisconn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
)

// Commands are not retried. A broken connection may mean a restart that lost
// writes, and the consumer must see that and check the state.
const noRetries, redisTimeout = -1, 10 * time.Second

// Connect reads a redis:// or rediss:// URL. With master_name it names
// Sentinels, and with addr but no master_name the nodes of a Cluster. A lone
// address is asked what it is; if it does not answer, it is taken for one server.
func Connect(ctx context.Context, address string) (redis.UniversalClient, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "redis" && u.Scheme != "rediss" || u.User == nil && strings.Contains(address, "@") && !u.Query().Has("password") {
		// The parser's own message would repeat the password.
		return nil, errors.New("must be a redis:// or rediss:// URL, with special characters in its password escaped")
	}
	switch query := u.Query(); {
	case query.Has("master_name"):
		return sentinelClient(address)
	case query.Has("addr"):
		return clusterClient(address)
	}
	opts, err := redis.ParseURL(address)
	if err != nil {
		return nil, err
	}
	opts.MaxRetries, opts.ContextTimeoutEnabled, opts.ReadTimeout = noRetries, true, cmp.Or(opts.ReadTimeout, redisTimeout)
	client := redis.NewClient(opts)

	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	info := client.InfoMap(ctx)
	version := info.Item("Server", "redis_version")
	major, _, _ := strings.Cut(version, ".")
	if n, err := strconv.Atoi(major); err == nil && n < 7 {
		return nil, errors.Join(fmt.Errorf("needs Redis 7 or later, and this is %s", version), client.Close())
	}
	if info.Item("Cluster", "cluster_enabled") == "1" {
		client.Close()
		return clusterClient(address)
	}
	return client, nil
}

func sentinelClient(address string) (redis.UniversalClient, error) {
	opts, err := redis.ParseFailoverURL(address)
	if err != nil {
		return nil, err
	}
	opts.MaxRetries, opts.ContextTimeoutEnabled, opts.ReadTimeout = noRetries, true, cmp.Or(opts.ReadTimeout, redisTimeout)
	return redis.NewFailoverClient(opts), nil
}

func clusterClient(address string) (redis.UniversalClient, error) {
	opts, err := redis.ParseClusterURL(address)
	if err != nil {
		return nil, err
	}
	opts.MaxRetries, opts.ContextTimeoutEnabled, opts.ReadTimeout = noRetries, true, cmp.Or(opts.ReadTimeout, redisTimeout)
	return redis.NewClusterClient(opts), nil
}
