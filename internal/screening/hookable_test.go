package screening_test

import (
	"context"

	"github.com/redis/go-redis/v9"
)

// hookable lets a test add hooks to any store. The in-memory one is itself a
// hook, and the last that is reached, so these go on a client in front of it.
type hookable struct {
	*redis.Client
	store *redis.Client
	hooks []redis.Hook
}

func (c *hookable) AddHook(hook redis.Hook) {
	c.hooks = append(c.hooks, hook)
	c.Client = redis.NewClient(&redis.Options{}) // It never dials.
	for _, hook := range c.hooks {
		c.Client.AddHook(hook)
	}
	c.Client.AddHook(relay{c.store})
}

// relay sends each command to another client.
type relay struct{ to *redis.Client }

func (relay) DialHook(next redis.DialHook) redis.DialHook { return next }

func (r relay) ProcessHook(redis.ProcessHook) redis.ProcessHook { return r.to.Process }

func (r relay) ProcessPipelineHook(redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) error {
		pipe := r.to.Pipeline()
		_ = pipe.BatchProcess(ctx, cmds...) // It only queues them.
		_, err := pipe.Exec(ctx)
		return err
	}
}
