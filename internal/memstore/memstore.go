// Package memstore stands in for Redis in a run that has no server. It answers
// the commands that package velocity sends, with no protocol and no connection,
// from structures that are compact and that the garbage collector need not walk.
//
// It is made for one run. Its clock stands still, so a key has a lifetime and
// never expires, and what is deleted is freed only with the whole store.
package memstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"net"
	"regexp"
	"strings"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// ErrUnsupported is the answer to a command, or a form of one, that velocity does not send.
var ErrUnsupported = errors.New("the in-memory store does not support this")

// New returns the client of an empty store. It is safe for concurrent use. Each
// command is atomic, and a transaction is refused. A hook that is added to the
// client is never reached.
func New() *redis.Client {
	s := &store{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
	client := redis.NewClient(&redis.Options{
		Dialer: func(context.Context, string, string) (net.Conn, error) {
			return nil, fmt.Errorf("a connection: %w", ErrUnsupported)
		},
		MaxRetries: -1, MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},
	})
	client.AddHook(s)
	return client
}

// store is in shards, so that the parts of a batch seldom wait for each other.
type store struct {
	seeds  [2]maphash.Seed
	shards [32]shard
}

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
		c, refusal := new(call), ctx.Err()
		if len(cmds) > 0 && cmds[0].Name() == "multi" {
			refusal = fmt.Errorf("a transaction: %w", ErrUnsupported)
		}
		for _, cmd := range cmds {
			err := refusal
			if err == nil {
				err = s.answer(c, cmd)
			}
			cmd.SetErr(err)
			first = cmp.Or(first, err)
		}
		return first
	}
}

func (s *store) answer(c *call, cmd redis.Cmder) (err error) {
	*c = call{cmd: cmd, args: cmd.Args()}
	name := c.text()
	switch handle := handlerOf(name); {
	case handle != nil:
		err = s.withKey(c, handle)
	case name == "scan" || name == "keys":
		err = s.list(c, name == "scan")
	default:
		err = ErrUnsupported
	}
	if errors.Is(err, ErrUnsupported) {
		return fmt.Errorf("the Redis command %s: %w", strings.ToUpper(name), err)
	}
	return err
}

// handlerOf returns nil unless the command is one of those that take one key.
func handlerOf(name string) func(key, *call) error {
	switch name {
	case "get", "getex":
		return key.get
	case "set":
		return key.set
	case "del", "unlink":
		return key.del
	case "expire":
		return key.expire
	case "ttl":
		return key.ttl
	case "rpush":
		return key.rpush
	case "lrange":
		return key.lrange
	case "zadd":
		return key.zadd
	case "zrem":
		return key.zrem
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

func (s *store) withKey(c *call, handle func(key, *call) error) error {
	name := c.text()
	if c.bad {
		return ErrUnsupported
	}
	id := digest{maphash.String(s.seeds[0], name), maphash.String(s.seeds[1], name)}
	shard := &s.shards[id[0]%uint64(len(s.shards))]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	return handle(key{shard, name, id, shard.entries[id]}, c)
}

// list answers KEYS, and SCAN in one page, as Redis may.
func (s *store) list(c *call, scan bool) error {
	if scan && (c.integer() != 0 || !c.option("match")) {
		return ErrUnsupported
	}
	pattern, err := glob(c.text())
	if scan && c.option("count") {
		c.integer()
	}
	if err = cmp.Or(err, c.end()); err != nil {
		return err
	}
	names := []string{}
	for i := range s.shards {
		names = s.shards[i].appendNames(names, pattern)
	}
	if page, ok := c.cmd.(*redis.ScanCmd); ok {
		page.SetVal(names, 0)
		return nil
	}
	return reply(c, names)
}

// glob reads a pattern whose only wildcard is the star.
func glob(pattern string) (*regexp.Regexp, error) {
	var source strings.Builder
	for i := 0; i < len(pattern); i++ {
		switch pattern[i] {
		case '*':
			source.WriteString(".*")
			continue
		case '?', '[':
			return nil, ErrUnsupported
		case '\\':
			i = min(i+1, len(pattern)-1)
		}
		source.WriteString(regexp.QuoteMeta(pattern[i : i+1]))
	}
	return regexp.Compile("(?s)^" + source.String() + "$")
}
