// Package memstore stands in for Redis inside the process. It answers the
// commands that Latchkey sends, with no protocol and no connection.
//
// It has two forms, which differ in their clock and in where records lie. [New]
// is for one run over files, and is the more compact. [NewLasting] is for a server.
//
// Both are safe for concurrent use, and each command or transaction is atomic.
// A hook that is added to the client is never reached.
package memstore

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"net"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// ErrUnsupported is the answer to a command, or a form of one, that Latchkey does not send.
var ErrUnsupported = errors.New("the in-memory store does not support this")

// New returns the client of an empty store for one run. Its clock stands still,
// so a key has a lifetime and never expires. Its strings and lists are
// compressed, and freed only with the whole store.
func New() *redis.Client {
	return newStore(32, func() records { return new(tape) }, func() int64 { return 0 }).client()
}

// Lasting is a store whose keys expire, and that frees what is deleted or
// replaced. Only the places in its tables stay, for later keys to take.
type Lasting struct {
	// Client is the way to the store.
	Client *redis.Client

	store *store
}

// NewLasting returns an empty store. Its owner calls [Lasting.Sweep] now and then.
func NewLasting(now func() time.Time) *Lasting {
	// Many shards keep a page of a scan short, and the wait for a sweep too.
	s := newStore(1024, func() records { return new(heap) }, func() int64 { return now().UnixMilli() })
	return &Lasting{Client: s.client(), store: s}
}

// Sweep frees the keys that have expired unseen, and the last traces of members
// that were removed from sorted sets. It changes no answer.
func (l *Lasting) Sweep() {
	for i := range l.store.shards {
		l.store.shards[i].sweep(l.store.now())
	}
}

// store is in shards, so that the parts of a batch seldom wait for each other.
type store struct {
	seeds  [2]maphash.Seed
	shards []shard
	now    func() int64 // in milliseconds
}

func newStore(shards int, newRecords func() records, now func() int64) *store {
	s := &store{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}, shards: make([]shard, shards), now: now}
	for i := range s.shards {
		s.shards[i].records = newRecords()
	}
	return s
}

func (s *store) client() *redis.Client {
	client := redis.NewClient(&redis.Options{
		Dialer: func(context.Context, string, string) (net.Conn, error) {
			return nil, fmt.Errorf("a connection: %w", ErrUnsupported)
		},
		MaxRetries: -1, MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},
	})
	client.AddHook(s)
	return client
}

// digest stands for a key's name. With a billion keys, the chance that two
// share one is under 1 in 10^20.
type digest [2]uint64

func (s *store) digest(name string) digest {
	return digest{maphash.String(s.seeds[0], name), maphash.String(s.seeds[1], name)}
}

// home returns the number of a key's shard.
func (s *store) home(id digest) int { return int(id[0] % uint64(len(s.shards))) }
