// Package embedded runs a Kafka broker and a Redis inside the process, so that
// a trial or one small operator needs nothing else. Latchkey reaches them
// through the same clients as the real ones.
package embedded

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// Redis is an in-memory Redis. It opens no port.
type Redis struct {
	// Client is closed along with the server.
	Client *redis.Client

	server *miniredis.Miniredis
	stop   chan struct{}
}

// StartRedis starts an empty Redis.
func StartRedis() (*Redis, error) {
	r := &Redis{server: miniredis.NewMiniRedis(), stop: make(chan struct{})}
	// Dial is the way to start miniredis without a listener.
	first, err := r.server.Dial()
	if err != nil {
		return nil, fmt.Errorf("starting the embedded Redis: %w", err)
	}
	first.Close()
	r.Client = redis.NewClient(&redis.Options{
		Dialer: func(context.Context, string, string) (net.Conn, error) {
			client, server := newPipe()
			r.server.Server().ServeConn(server)
			return client, nil
		},
		MaxRetries: -1, ReadTimeout: -2, WriteTimeout: -2, DisableIdentity: true,
		MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},
	})
	go r.expire()
	return r, nil
}

// expire moves miniredis's clock, which otherwise stands still. Each move
// visits every key, and lifetimes are counted in days, so it is made rarely.
func (r *Redis) expire() {
	const interval = time.Hour
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-r.stop:
			return
		case <-ticker.C:
			r.server.FastForward(interval)
		}
	}
}

// Close drops all that the Redis holds.
func (r *Redis) Close() {
	close(r.stop)
	r.Client.Close()
	r.server.Close()
}
