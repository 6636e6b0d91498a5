package velocity

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/keyspace"
)

// leaseTime is how long a rebuild outlasts the process that was running it.
const leaseTime = 6 * time.Second

// ErrRebuilding means that another process is rebuilding the state.
var ErrRebuilding = errors.New("another instance is rebuilding the state in Redis")

// Rebuild replaces the generation named stale, which may be empty, with a new
// one that fill is given to restore. One process rebuilds at a time; the others
// get [ErrRebuilding], and then the state that it built.
func (s *Store) Rebuild(ctx context.Context, stale string, fill func(context.Context, *State) error) (*State, error) {
	state := s.state(strings.ToLower(rand.Text()[:8]))
	ctx, release, err := s.lease(ctx, state.generation)
	if err != nil {
		return nil, err
	}
	defer release()

	switch current, err := s.Current(ctx); {
	case err == nil && current.generation != stale:
		return current, nil
	case err != nil && !errors.Is(err, ErrStateLost):
		return nil, err
	}
	for _, step := range []func() error{
		func() error { return keyspace.Redis(s.client).Set(ctx, s.headKey(), s.head(unbuilt), 0).Err() },
		func() error { return s.sweep(ctx) },
		func() error { return state.writeCheckpoints(ctx) },
		func() error { return fill(ctx, state) },
		func() error { return s.renew(ctx, state.generation) },
		// XX fails if Redis was emptied a moment ago.
		func() error {
			return keyspace.Redis(s.client).SetXX(ctx, s.headKey(), s.head(state.generation), 0).Err()
		},
	} {
		if err := step(); err != nil {
			return nil, fmt.Errorf("rebuilding the state: %w", errors.Join(err, context.Cause(ctx)))
		}
	}
	return state, nil
}

func (s *Store) leaseKey() string { return s.opts.Prefix + ":rebuild" }

// lease takes the right to rebuild, and renews it until it is released. The
// context ends if the lease is lost, as it is when Redis is emptied again.
func (s *Store) lease(ctx context.Context, holder string) (context.Context, func(), error) {
	switch taken, err := keyspace.Redis(s.client).SetNX(ctx, s.leaseKey(), holder, leaseTime).Result(); {
	case err != nil:
		return nil, nil, fmt.Errorf("writing to Redis: %w", err)
	case !taken:
		return nil, nil, ErrRebuilding
	}
	leased, cancel := context.WithCancelCause(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		for leased.Err() == nil {
			select {
			case <-leased.Done():
			case <-time.After(leaseTime / 6):
				if err := s.renew(leased, holder); err != nil {
					cancel(err)
				}
			}
		}
	}()
	return leased, func() {
		cancel(nil)
		<-done
		// If this fails, the lease runs out by itself.
		ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		defer stop()
		if s.renew(ctx, holder) == nil {
			keyspace.Redis(s.client).Del(ctx, s.leaseKey())
		}
	}, nil
}

func (s *Store) renew(ctx context.Context, holder string) error {
	current, err := keyspace.Redis(s.client).GetEx(ctx, s.leaseKey(), leaseTime).Result()
	if err != nil && !errors.Is(err, redis.Nil) {
		return err
	}
	if current != holder {
		return errors.New("the lease on the rebuild was lost")
	}
	return nil
}

// sweep deletes every generation's keys.
func (s *Store) sweep(ctx context.Context) error {
	return s.scan(ctx, s.opts.Prefix+":g:", func(ctx context.Context, keys []string) error {
		pipe := keyspace.Redis(s.client).Pipeline()
		for _, key := range keys {
			pipe.Unlink(ctx, key)
		}
		return keyspace.Run(ctx, pipe, "deleting old state")
	})
}

// scan passes the keys that have a prefix to each, a page at a time.
func (s *Store) scan(ctx context.Context, prefix string, each func(context.Context, []string) error) error {
	pattern := strings.NewReplacer(`\`, `\\`, `*`, `\*`, `?`, `\?`, `[`, `\[`).Replace(prefix) + "*"
	var turn sync.Mutex // A Cluster's masters are visited at once.
	scanNode := func(ctx context.Context, node redis.Cmdable) error {
		turn.Lock()
		defer turn.Unlock()
		for cursor := uint64(0); ; {
			keys, next, err := node.Scan(ctx, cursor, pattern, 1000).Result()
			if err == nil {
				err = each(ctx, keys)
			}
			if cursor = next; err != nil || next == 0 {
				return err
			}
		}
	}
	if cluster, ok := keyspace.Redis(s.client).(*redis.ClusterClient); ok {
		return cluster.ForEachMaster(ctx, func(ctx context.Context, node *redis.Client) error { return scanNode(ctx, node) })
	}
	return scanNode(ctx, keyspace.Redis(s.client))
}
