package memstore_test

import (
	crypto "crypto/rand"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"

	"latchkey/internal/infra/memstore"
	"latchkey/internal/test/testenv"
)

func startMiniredis(t *testing.T) (*miniredis.Miniredis, *redis.Client) {
	server := miniredis.RunT(t)
	client := redis.NewClient(&redis.Options{Addr: server.Addr(), ReadTimeout: -1})
	t.Cleanup(func() { client.Close() })
	return server, client
}

func bothForms() map[string]*redis.Client {
	return map[string]*redis.Client{"for one run": memstore.New(), "lasting": memstore.NewLasting(time.Now).Client}
}

func mustAgree(t *testing.T, when string, got, want []string) {
	t.Helper()
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("%s, command %d:\n got %.400q\nwant %.400q", when, i, got[i], want[i])
		}
	}
}

func TestAnswersAreThoseOfRedis(t *testing.T) {
	compare := func(t *testing.T, peer *redis.Client, mixKinds bool) {
		for seed := range uint64(3) {
			prefix := crypto.Text() + ":"
			want := script{rand.New(rand.NewPCG(seed, 1)), prefix, mixKinds}.answers(t.Context(), peer)
			for form, store := range bothForms() {
				got := script{rand.New(rand.NewPCG(seed, 1)), prefix, mixKinds}.answers(t.Context(), store)
				mustAgree(t, fmt.Sprint(form, ", seed ", seed), got, want)
			}
		}
	}
	t.Run("miniredis", func(t *testing.T) {
		_, client := startMiniredis(t)
		compare(t, client, false)
	})
	t.Run("real", func(t *testing.T) {
		opts, err := redis.ParseURL(testenv.Redis(t))
		if err != nil {
			t.Fatal(err)
		}
		client := redis.NewClient(opts)
		defer client.Close()
		compare(t, client, true)
	})
}

func TestWhatIsNotSupportedIsRefusedAndChangesNothing(t *testing.T) {
	ctx, store := t.Context(), memstore.New()
	store.Set(ctx, "a*", "kept", 0)
	store.Set(ctx, "ab", "kept", 0)
	_, transaction := store.TxPipelined(ctx, func(p redis.Pipeliner) error {
		p.Del(ctx, "ab")
		return p.Incr(ctx, "n").Err()
	})
	for want, err := range map[string]error{
		"INCR": store.Incr(ctx, "n").Err(), "DEL": store.Del(ctx, "a*", "ab").Err(), "transaction": transaction,
		"SET": store.Set(ctx, "ab", "lost", redis.KeepTTL).Err(), "ZADD": store.ZAddNX(ctx, "z", redis.Z{Member: "m"}).Err(),
		"LRANGE": store.LRange(ctx, "l", 1, 2).Err(), "ZCOUNT": store.ZCount(ctx, "z", "[1", "2").Err(), "KEYS": store.Keys(ctx, "a?").Err(),
	} {
		if !errors.Is(err, memstore.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
	starred, _ := store.Scan(ctx, 0, `a\*`, 10).Val()
	if all := store.Keys(ctx, "*").Val(); len(all) != 2 || store.Get(ctx, "ab").Val() != "kept" || !slices.Equal(starred, []string{"a*"}) {
		t.Errorf("the keys are %q, and those with a star %q", all, starred)
	}
}

// The compare-and-set on a reservation's history depends on this.
func TestEachPushLearnsItsOwnPlace(t *testing.T) {
	ctx, store := t.Context(), memstore.New()
	places := make([]int64, 2000)
	var all sync.WaitGroup
	for i := range places {
		all.Go(func() { places[i] = store.RPush(ctx, "list", fmt.Sprintf("%040d", i)).Val() })
	}
	all.Wait()
	list := store.LRange(ctx, "list", 0, -1).Val()
	for i, place := range places {
		if list[place-1] != fmt.Sprintf("%040d", i) {
			t.Fatalf("push %d was told place %d, which holds %s", i, place, list[place-1])
		}
	}
}

// The limit on sign-in attempts depends on this.
func TestTransactionIsSeenWholeOrNotAtAll(t *testing.T) {
	ctx := t.Context()
	for form, store := range bothForms() {
		var all sync.WaitGroup
		for i := range 8 {
			names := []string{"a", "b", "c"}
			if i%2 == 0 {
				slices.Reverse(names)
			}
			all.Go(func() {
				for range 500 {
					p := store.TxPipeline()
					x, y, z := p.IncrBy(ctx, names[0], 1), p.IncrBy(ctx, names[1], 1), p.IncrBy(ctx, names[2], 1)
					if _, err := p.Exec(ctx); err != nil || x.Val() != y.Val() || y.Val() != z.Val() {
						t.Errorf("%s: %v, %v, %v", form, x, y, z)
						return
					}
				}
			})
		}
		all.Wait()
		if got := store.Get(ctx, "b").Val(); got != "4000" {
			t.Errorf("%s: the count is %s", form, got)
		}
	}
}
