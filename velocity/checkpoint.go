package velocity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/redis/go-redis/v9"
	"golang.org/x/sync/errgroup"

	"latchkey/velocity/internal/keyspace"
)

// On a Cluster the head and the offsets speak only for their own nodes. So each
// master holds a checkpoint: a key with the id of the run that the state was built
// on. Emptying a node removes it, and a restart or a failover changes the node's run id.
//
// So even a restart that lost nothing causes a rebuild. But a node can lose a set's
// members while another keeps the history entry that stands for them, and nothing cheaper
// than a rebuild would find those.

// checkpointNames is how many keys are tried to find one on each master. With 50
// masters, the chance that one has none is about 1 in 600.
const checkpointNames = 512

// eachCheckpoint passes each master of a Cluster its checkpoint's key. It passes a
// single server none.
func eachCheckpoint(ctx context.Context, s *State, each func(master *redis.Client, key string) error) error {
	cluster, ok := keyspace.Redis(s.keys.Client).(*redis.ClusterClient)
	if !ok {
		return nil
	}
	keys, stem := map[*redis.Client]string{}, s.keys.Key("", "witness:")
	for n := range checkpointNames {
		key := stem + strconv.Itoa(n)
		master, err := cluster.MasterForKey(ctx, key)
		if err != nil {
			return fmt.Errorf("finding the masters in Redis: %w", err)
		} else if keys[master] == "" {
			keys[master] = key
		}
	}
	var all errgroup.Group
	for master, key := range keys {
		all.Go(func() error { return each(master, key) })
	}
	err := all.Wait()
	if err != nil {
		cluster.ReloadState(ctx) // A node's own client follows no failover.
	}
	return err
}

func (s *State) writeCheckpoints(ctx context.Context) error {
	return eachCheckpoint(ctx, s, func(master *redis.Client, key string) error {
		run, err := runOf(master.InfoMap(ctx, "server"))
		if err != nil {
			return err
		}
		return master.Set(ctx, key, run, 0).Err()
	})
}

func (s *State) verifyCheckpoints(ctx context.Context) error {
	return eachCheckpoint(ctx, s, func(master *redis.Client, key string) error {
		pipe := master.Pipeline()
		checkpoint, info := pipe.Get(ctx, key), redis.NewInfoCmd(ctx, "info", "server")
		_ = pipe.Process(ctx, info)
		_, _ = pipe.Exec(ctx) // Each reply holds its own error.
		run, err := runOf(info)
		switch {
		case errors.Is(checkpoint.Err(), redis.Nil):
			return fmt.Errorf("%w: the node %s is new or was emptied", ErrStateLost, master.Options().Addr)
		case checkpoint.Err() != nil || err != nil:
			return fmt.Errorf("reading progress in Redis: %w", cmp.Or(checkpoint.Err(), err))
		case checkpoint.Val() != run:
			return fmt.Errorf("%w: the node %s has restarted or taken over", ErrStateLost, master.Options().Addr)
		}
		return nil
	})
}

// runOf returns "" for a server that forbids INFO, whose restarts then go unnoticed.
func runOf(info *redis.InfoCmd) (string, error) {
	if redis.HasErrorPrefix(info.Err(), "NOPERM") || redis.HasErrorPrefix(info.Err(), "unknown command") {
		return "", nil
	}
	return info.Item("Server", "run_id"), info.Err()
}
