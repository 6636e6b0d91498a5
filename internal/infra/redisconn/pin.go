package redisconn

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/redis/go-redis/v9"
)

// ErrReplaced means that another run of Redis answered than the one that is held.
var ErrReplaced = errors.New("the Redis server has restarted or failed over")

// Pin keeps a client to one run of its server. The pool redials silently, so
// otherwise a batch could write its first half to a server that then goes back
// to a snapshot, and its second half on top. No mark would show that gap.
//
// With a pin, what a server holds after a restart or a failover is what a crash
// of every instance at some moment would have left, and the marks say whether
// that moment is recent enough. It costs one INFO for each new connection.
//
// A nil Pin holds nothing, and neither does one whose server forbids INFO.
type Pin struct {
	client Client
	run    atomic.Value // the id that is held, or ""
}

// NewPin must be called before the client is shared. It returns nil for a
// Cluster, whose nodes go back one by one, so that no restart can be trusted.
func NewPin(client redis.UniversalClient) *Pin {
	single, ok := client.(*redis.Client)
	if !ok {
		return nil
	}
	p := &Pin{client: single}
	p.run.Store("")
	// Set here and not in the options, it leaves connections to Sentinels alone.
	single.Options().OnConnect = func(ctx context.Context, conn *redis.Conn) error { return admit(ctx, p, conn) }
	return p
}

// Hold refuses the client any connection to another run, until release. There
// may be one holder at a time, which must release when a command fails.
func (p *Pin) Hold(ctx context.Context) (release func(), err error) {
	if p == nil {
		return func() {}, nil
	}
	run, err := runID(p.client.(*redis.Client).InfoMap(ctx, "server"))
	if err != nil {
		return nil, fmt.Errorf("reading from Redis: %w", err)
	}
	p.run.Store(run)
	return func() { p.run.Store("") }, nil
}

func admit(ctx context.Context, p *Pin, conn *redis.Conn) error {
	run, err := runID(conn.InfoMap(ctx, "server"))
	if held := p.run.Load(); err == nil && held != "" && held != run {
		return ErrReplaced
	}
	return err
}

func runID(info *redis.InfoCmd) (string, error) {
	if redis.HasErrorPrefix(info.Err(), "NOPERM") || redis.HasErrorPrefix(info.Err(), "unknown command") {
		return "", nil
	}
	return info.Item("Server", "run_id"), info.Err()
}
