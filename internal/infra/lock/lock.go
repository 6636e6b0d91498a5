// Package lock provides named locks in Redis. They let one request at a time,
// across all instances, read a value and write it back changed.
package lock

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"latchkey/internal/infra/redisconn"
)

// A holder's work is cut off well before its lease ends, so that a lock needs
// no renewing, and one that a dead process held frees itself.
const (
	lease     = 10 * time.Second
	workLimit = 6 * time.Second
	waitLimit = lease + 2*time.Second
)

// Locks are leases in Redis. They hold no data, so losing them loses nothing.
type Locks struct {
	Redis  redisconn.Client
	Prefix string
}

// With runs work while it holds the named lock.
func (l Locks) With(ctx context.Context, name string, work func(context.Context) error) error {
	key := l.Prefix + ":lock:" + name
	taken, err := l.take(ctx, key)
	if err != nil {
		return fmt.Errorf("waiting for another change to finish: %w", err)
	}
	// A caller who hangs up must not leave a write half done.
	ctx = context.WithoutCancel(ctx)
	defer func() {
		// Past this deadline the lock may be another's.
		ctx, cancel := context.WithDeadline(ctx, taken.Add(lease-time.Second))
		defer cancel()
		redisconn.Commands(l.Redis).Del(ctx, key)
	}()
	working, cancel := context.WithDeadline(ctx, taken.Add(workLimit))
	defer cancel()
	return work(working)
}

func (l Locks) take(ctx context.Context, key string) (taken time.Time, err error) {
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), waitLimit)
	defer cancel()
	for pause := time.Millisecond; ; pause = min(2*pause, 25*time.Millisecond) {
		taken = time.Now()
		if ok, err := redisconn.Commands(l.Redis).SetNX(waiting, key, "", lease).Result(); ok || err != nil {
			return taken, err
		}
		select {
		case <-ctx.Done():
			return taken, ctx.Err()
		case <-time.After(pause/2 + rand.N(pause)):
		}
	}
}
