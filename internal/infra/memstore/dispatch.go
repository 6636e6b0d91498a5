package memstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/redis/go-redis/v9"
)

// A store is a hook of its client, and one that never calls the next.

func (*store) DialHook(next redis.DialHook) redis.DialHook { return next }

func (s *store) ProcessHook(redis.ProcessHook) redis.ProcessHook {
	return func(ctx context.Context, cmd redis.Cmder) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return s.answer(new(call), cmd)
	}
}

func (s *store) ProcessPipelineHook(redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) (first error) {
		if err := ctx.Err(); err != nil {
			return refuse(cmds, err)
		} else if len(cmds) > 1 && cmds[0].Name() == "multi" {
			return s.transact(cmds[1 : len(cmds)-1])
		}
		c := new(call)
		for _, cmd := range cmds {
			cmd.SetErr(s.answer(c, cmd))
			first = cmp.Or(first, cmd.Err())
		}
		return first
	}
}

func refuse(cmds []redis.Cmder, err error) error {
	for _, cmd := range cmds {
		cmd.SetErr(err)
	}
	return err
}

// explain names the command in an error.
func explain(cmd redis.Cmder, err error) error {
	if errors.Is(err, ErrUnsupported) {
		return fmt.Errorf("the Redis command %s: %w", strings.ToUpper(cmd.Name()), err)
	}
	return err
}

func (s *store) answer(c *call, cmd redis.Cmder) error {
	*c = call{cmd: cmd, args: cmd.Args()}
	command := c.text()
	switch command {
	case "scan":
		return explain(cmd, s.scan(c))
	case "keys":
		return explain(cmd, s.keys(c))
	case "flushall":
		return explain(cmd, s.flush(c))
	}
	handle, name := handlerOf(command), c.text()
	if handle == nil || c.bad {
		return explain(cmd, ErrUnsupported)
	}
	id := s.digest(name)
	shard := &s.shards[s.home(id)]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	return explain(cmd, handle(shard.open(name, id, s.now()), c))
}

// transact runs commands at one instant, with all their shards locked. As in
// Redis, an unknown command stops them all, and one that fails stops no other.
func (s *store) transact(cmds []redis.Cmder) (first error) {
	var homes []int
	for _, cmd := range cmds {
		c := call{args: cmd.Args()}
		handle, name := handlerOf(c.text()), c.text()
		if handle == nil || c.bad {
			return refuse(cmds, fmt.Errorf("in a transaction, %w", explain(cmd, ErrUnsupported)))
		}
		homes = append(homes, s.home(s.digest(name)))
	}
	slices.Sort(homes) // Locks that are taken in one order cannot deadlock.
	for _, home := range slices.Compact(homes) {
		s.shards[home].mu.Lock()
		defer s.shards[home].mu.Unlock() // All are held to the end.
	}
	now := s.now()
	for _, cmd := range cmds {
		c := &call{cmd: cmd, args: cmd.Args()}
		handle, name := handlerOf(c.text()), c.text()
		id := s.digest(name)
		cmd.SetErr(explain(cmd, handle(s.shards[s.home(id)].open(name, id, now), c)))
		first = cmp.Or(first, cmd.Err())
	}
	return first
}

// handlerOf returns nil unless the command is one of those that take one key.
func handlerOf(name string) func(key, *call) error {
	switch name {
	case "get", "getex":
		return key.get
	case "incrby":
		return key.incrBy
	case "set":
		return key.set
	case "del", "unlink":
		return key.del
	case "exists":
		return key.exists
	case "expire":
		return key.expire
	case "ttl":
		return key.ttl
	case "rpush":
		return key.rpush
	case "lset":
		return key.lset
	case "lrange":
		return key.lrange
	case "zadd":
		return key.zadd
	case "zrem":
		return key.zrem
	case "zremrangebyscore":
		return key.zremrangeByScore
	case "zcount":
		return key.zcount
	case "zrange":
		return key.zrange
	case "zrangebyscore":
		return key.zrangeByScore
	case "zrevrangebyscore":
		return key.zrevrangeByScore
	case "sadd":
		return key.sadd
	case "srem":
		return key.srem
	case "scard":
		return key.scard
	case "smembers":
		return key.smembers
	case "hset":
		return key.hset
	case "hdel":
		return key.hdel
	case "hgetall":
		return key.hgetall
	}
	return nil
}
