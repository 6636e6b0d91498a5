// Package embedded runs a Kafka broker and a stand-in for Redis inside the
// process, so that a trial or a small installation needs no other server.
// Latchkey uses the same clients for them as for real servers.
package embedded

import (
	"time"

	"latchkey/internal/infra/memstore"
	"latchkey/internal/infra/redisconn"
)

// sweepInterval is how long the store may hold on to what has expired or was erased.
const sweepInterval = time.Minute

// Redis answers from memory the Redis commands that Latchkey sends. It opens no port.
type Redis struct {
	// Client is closed along with the store.
	Client redisconn.Client

	stop chan struct{}
}

// StartRedis starts an empty Redis.
func StartRedis() *Redis {
	store := memstore.NewLasting(time.Now)
	r := &Redis{Client: store.Client, stop: make(chan struct{})}
	go func() {
		for {
			select {
			case <-r.stop:
				return
			case <-time.After(sweepInterval):
				store.Sweep()
			}
		}
	}()
	return r
}

// Close ends the sweeps.
func (r *Redis) Close() {
	close(r.stop)
	r.Client.Close()
}
