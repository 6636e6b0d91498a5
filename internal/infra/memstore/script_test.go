package memstore_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
)

// script makes the same commands for every store that it is given with one seed.
type script struct {
	*rand.Rand
	prefix string
	// Only a real Redis is asked about a key of another kind: miniredis departs from it there.
	mixKinds bool
}

func (s script) key(kind string) string {
	if s.mixKinds && s.IntN(40) == 0 {
		kind = []string{"string", "list", "sorted", "set", "hash"}[s.IntN(5)]
	}
	return fmt.Sprint(s.prefix, kind, s.IntN(3))
}

func (s script) anyKey() string {
	return s.key([]string{"string", "list", "sorted", "set", "hash"}[s.IntN(5)])
}

// text is now and then empty, binary, or longer than a length byte or a block.
func (s script) text() string {
	n := s.IntN(24)
	if n < 5 {
		return strings.Repeat("\xff\x00z", []int{0, 1, 85, 86, 6000}[n])
	}
	return strconv.Itoa(n)
}

func (s script) rows() []redis.Z {
	rows := make([]redis.Z, 1+s.IntN(4))
	for i, n := range s.Perm(24)[:len(rows)] {
		rows[i] = redis.Z{Score: float64(s.IntN(9)-4) * 2e15, Member: strings.Repeat(strconv.Itoa(n), 1+n/20*126+n%2)}
	}
	return rows
}

func (s script) span() *redis.ZRangeBy {
	bounds := []string{"-inf", "-4000000000000000", "-1", "0", "2000000000000000", "9000000000000000", "+inf"}
	by := &redis.ZRangeBy{Min: bounds[s.IntN(5)], Max: bounds[2+s.IntN(5)]}
	for _, bound := range []*string{&by.Min, &by.Max} {
		if s.IntN(3) == 0 && !strings.HasSuffix(*bound, "inf") {
			*bound = "(" + *bound
		}
	}
	if s.IntN(2) == 0 {
		by.Offset, by.Count = s.Int64N(6), 1+s.Int64N(20)
	}
	return by
}

// lifetime is in days, each longer than the last by more than a test takes.
func (s script) lifetime() time.Duration { return time.Duration(1+s.IntN(1e4)) * 24 * time.Hour }

func (s script) queue(ctx context.Context, p redis.Pipeliner) {
	commands := []func(){
		func() { p.Get(ctx, s.key("string")) },
		func() { p.GetEx(ctx, s.key("string"), s.lifetime()) },
		func() { p.Set(ctx, s.key("string"), s.text(), 0) },
		func() { p.SetNX(ctx, s.key("string"), s.text(), s.lifetime()) },
		func() { p.SetXX(ctx, s.key("string"), s.text(), 0) },
		func() {
			p.SetArgs(ctx, s.key("string"), s.text(), redis.SetArgs{Mode: "NX", Get: true, TTL: s.lifetime()})
		},
		func() { p.SetNX(ctx, s.key("string"), s.IntN(9), s.lifetime()+time.Millisecond) },
		func() { p.IncrBy(ctx, s.key("string"), s.Int64N(9)-4) },
		func() { p.Exists(ctx, s.anyKey()) },
		func() { p.Del(ctx, s.anyKey()) },
		func() { p.Unlink(ctx, s.key("string")) },
		func() { p.Expire(ctx, s.anyKey(), s.lifetime()) },
		func() { p.ExpireNX(ctx, s.anyKey(), s.lifetime()) },
		func() { p.ExpireGT(ctx, s.anyKey(), s.lifetime()) },
		func() { p.TTL(ctx, s.anyKey()) },
		func() { p.RPush(ctx, s.key("list"), []byte(s.text()), s.text()) },
		func() { p.LSet(ctx, s.key("list"), s.Int64N(8), []byte(s.text())) },
		func() { p.LRange(ctx, s.key("list"), 0, -1) },
		func() { p.ZAdd(ctx, s.key("sorted"), s.rows()...) },
		func() { p.ZAddLT(ctx, s.key("sorted"), s.rows()...) },
		func() { p.ZAddGT(ctx, s.key("sorted"), s.rows()...) },
		func() { p.ZRem(ctx, s.key("sorted"), s.rows()[0].Member, s.rows()[0].Member) },
		func() { by := s.span(); p.ZRemRangeByScore(ctx, s.key("sorted"), by.Min, by.Max) },
		func() { by := s.span(); p.ZCount(ctx, s.key("sorted"), by.Min, by.Max) },
		func() { p.ZRangeWithScores(ctx, s.key("sorted"), 0, -1) },
		func() { p.ZRangeByScoreWithScores(ctx, s.key("sorted"), s.span()) },
		func() { p.ZRevRangeByScoreWithScores(ctx, s.key("sorted"), s.span()) },
		func() { p.ZRevRangeByScore(ctx, s.key("sorted"), s.span()) },
		func() { p.SAdd(ctx, s.key("set"), s.text()) },
		func() { p.SRem(ctx, s.key("set"), s.text(), s.text(), s.text()) },
		func() { p.SCard(ctx, s.key("set")) },
		func() { p.SMembers(ctx, s.key("set")) },
		func() { p.HSet(ctx, s.key("hash"), strconv.Itoa(s.IntN(3)), []byte(s.text())) },
		func() { p.HDel(ctx, s.key("hash"), strconv.Itoa(s.IntN(3)), "0") },
		func() { p.HGetAll(ctx, s.key("hash")) },
	}
	commands[s.IntN(len(commands))]()
}

// crowd takes a sorted set past the size at which it gets an index, and back.
func (s script) crowd(ctx context.Context, p redis.Pipeliner) {
	key := s.prefix + "crowd"
	for range 300 {
		var rows []redis.Z
		for _, n := range s.Perm(10) {
			rows = append(rows, redis.Z{Score: float64(s.IntN(500)), Member: strconv.Itoa(10*s.IntN(200) + n)})
		}
		p.ZAddLT(ctx, key, rows...)
		p.ZRem(ctx, key, strconv.Itoa(s.IntN(2000)))
	}
	for range 40 {
		low := s.IntN(500)
		by := &redis.ZRangeBy{Min: fmt.Sprint("(", low), Max: fmt.Sprint(low + s.IntN(300)), Offset: s.Int64N(400), Count: 5}
		p.ZCount(ctx, key, by.Min, by.Max)
		p.ZRangeByScore(ctx, key, by)
		p.ZRevRangeByScore(ctx, key, by)
		p.ZRemRangeByScore(ctx, key, by.Min, fmt.Sprint(low+15))
		p.ZAdd(ctx, key, redis.Z{Score: float64(s.IntN(500)), Member: strconv.Itoa(s.IntN(2000))})
	}
	p.ZRangeWithScores(ctx, key, 0, -1)
}

func (s script) answers(ctx context.Context, client *redis.Client) []string {
	p := client.Pipeline()
	for range 3000 {
		s.queue(ctx, p)
	}
	s.crowd(ctx, p)
	p.Keys(ctx, s.prefix+"s*")
	lines := replies(ctx, p)
	p = client.TxPipeline()
	p.SetNX(ctx, s.prefix+"count", 0, s.lifetime())
	p.IncrBy(ctx, s.prefix+"count", 2)
	p.TTL(ctx, s.prefix+"count")
	p.Exists(ctx, s.anyKey())
	return append(lines, replies(ctx, p)...)
}

// replies returns each command with its reply, less what Redis leaves open.
func replies(ctx context.Context, p redis.Pipeliner) (lines []string) {
	cmds, _ := p.Exec(ctx) // Each reply holds its own error.
	for _, cmd := range cmds {
		if list, ok := cmd.(*redis.StringSliceCmd); ok && (cmd.Name() == "smembers" || cmd.Name() == "keys") {
			slices.Sort(list.Val())
		} else if ttl, ok := cmd.(*redis.DurationCmd); ok && ttl.Val() > 0 {
			ttl.SetVal(ttl.Val().Round(time.Hour))
		}
		lines = append(lines, cmd.String())
	}
	return lines
}
