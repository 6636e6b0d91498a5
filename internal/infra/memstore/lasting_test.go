package memstore_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/internal/infra/memstore"
)

// lasting returns a store and the time by its clock, which the test moves.
func lasting() (*memstore.Lasting, *time.Time) {
	now := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	return memstore.NewLasting(func() time.Time { return now }), &now
}

func TestKeysExpireAsInMiniredisWithOrWithoutASweep(t *testing.T) {
	ctx := t.Context()
	store, now := lasting()
	server, peer := startMiniredis(t)
	for round := range uint64(200) {
		answers := func(client *redis.Client) []string {
			s, p := script{Rand: rand.New(rand.NewPCG(round, 2))}, client.Pipeline()
			p.Keys(ctx, "*")
			for range 40 {
				s.queue(ctx, p)
			}
			if round%50 == 49 {
				p.FlushAll(ctx)
			}
			return replies(ctx, p)
		}
		mustAgree(t, fmt.Sprint("round ", round), answers(store.Client), answers(peer))
		step := time.Duration(round%5) * 100 * 24 * time.Hour
		server.FastForward(step)
		if *now = now.Add(step); round%3 == 0 {
			store.Sweep()
		}
	}
}

func TestLeaseEndsAtItsMillisecond(t *testing.T) {
	store, now := lasting()
	take := func() bool { return store.Client.SetNX(t.Context(), "lease", "", 1500*time.Millisecond).Val() }
	taken := []bool{take()}
	for _, ms := range []time.Duration{1499, 1, 1499} {
		*now = now.Add(ms * time.Millisecond)
		taken = append(taken, take())
	}
	if got := fmt.Sprint(taken); got != "[true false true false]" {
		t.Errorf("at 0, 1499, 1500 and 2999 ms, it was taken: %s", got)
	}
}

func TestScanMeetsEachKeyOnceInShortPagesWhileOthersComeAndGo(t *testing.T) {
	const keys = 20_000
	ctx := t.Context()
	store, _ := lasting()
	for i := range keys {
		store.Client.Set(ctx, fmt.Sprint("old:", i), "", 0)
	}
	met := 0
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		var page []string
		var err error
		if page, cursor, err = store.Client.Scan(ctx, cursor, "old:*", 100).Result(); err != nil || len(page) > 200 {
			t.Fatalf("a page of %d: %v", len(page), err)
		}
		for _, name := range page {
			if met++; store.Client.Del(ctx, name).Val() != 1 {
				t.Fatalf("%s was met twice", name)
			}
			store.Client.Set(ctx, "new:"+name, "", 0)
		}
	}
	if met != keys {
		t.Errorf("%d keys were met", met)
	}
}

func heldBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestMemoryReturnsHoweverAThingGoes(t *testing.T) {
	const things, size = 100, 20_000
	ctx := t.Context()
	store, now := lasting()
	c := store.Client
	set := func(key, text string) { c.Set(ctx, key, text, time.Hour) }
	push := func(key, text string) { c.RPush(ctx, key, text, "last") }
	hset := func(key, text string) { c.HSet(ctx, key, "gone", text, "kept", "") }
	zadd := func(key, text string) { c.ZAdd(ctx, key, redis.Z{Member: text}, redis.Z{Score: 1, Member: "kept"}) }
	del := func(key, _ string) { c.Del(ctx, key) }
	// Too little of this set goes for the removal itself to compact it.
	c.ZAdd(ctx, "large", redis.Z{Member: strings.Repeat("x", 2*things*size)})
	for name, way := range map[string]struct{ put, drop func(key, text string) }{
		"string deleted":       {set, del},
		"string replaced":      {set, func(key, _ string) { set(key, "") }},
		"string expired":       {set, func(string, string) { *now = now.Add(time.Hour) }},
		"list deleted":         {push, del},
		"list made a string":   {push, func(key, _ string) { set(key, "") }},
		"element replaced":     {push, func(key, _ string) { c.LSet(ctx, key, 0, "") }},
		"hash deleted":         {hset, del},
		"field deleted":        {hset, func(key, _ string) { c.HDel(ctx, key, "gone") }},
		"sorted set deleted":   {zadd, del},
		"range removed":        {zadd, func(key, _ string) { c.ZRemRangeByScore(ctx, key, "0", "(1") }},
		"set's member removed": {func(key, text string) { c.SAdd(ctx, key, text, "kept") }, func(key, text string) { c.SRem(ctx, key, text) }},
		"rows of a large set":  {func(_, text string) { zadd("large", text) }, func(_, text string) { c.ZRem(ctx, "large", text) }},
	} {
		each := func(do func(key, text string)) {
			for i := range things {
				do(fmt.Sprint(name, i), fmt.Sprintf("%0*d", size, i))
			}
		}
		before := heldBytes()
		each(way.put)
		full := heldBytes() - before
		each(way.drop)
		store.Sweep()
		if left := heldBytes() - before; full < things*size*9/10 || left > things*size/10 {
			t.Errorf("%s: %d bytes were held, and %d still are", name, full, left)
		}
	}
	runtime.KeepAlive(store)
}

func TestChurnDoesNotGrowTheStore(t *testing.T) {
	ctx := t.Context()
	store, now := lasting()
	days := func(n int) int64 {
		for range n {
			for i := range 300 {
				name := fmt.Sprint(now.Unix(), ":", i)
				store.Client.RPush(ctx, name, name)
				store.Client.Expire(ctx, name, 10*24*time.Hour)
				store.Client.ZAdd(ctx, "all", redis.Z{Score: float64(now.Unix()), Member: name})
			}
			store.Client.ZRemRangeByScore(ctx, "all", "-inf", fmt.Sprint(now.AddDate(0, 0, -10).Unix()))
			*now = now.AddDate(0, 0, 1)
			store.Sweep()
		}
		return heldBytes()
	}
	empty := heldBytes()
	if early, late := days(30)-empty, days(90)-empty; late > early*3/2 {
		t.Errorf("it held %d bytes after a month, and %d after four", early, late)
	}
	runtime.KeepAlive(store)
}
