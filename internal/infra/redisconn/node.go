package redisconn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/redis/go-redis/v9"
)

// Node is what one master says of itself. It comes from INFO, because hosted
// services forbid CONFIG.
type Node struct {
	Address, Version string
	// UsedMemory and MaxMemory are in bytes. A MaxMemory of 0 is no limit.
	UsedMemory, MaxMemory int64
	// SystemMemory is the machine's, or 0 if the server does not tell.
	SystemMemory int64
	Policy       string
	// Evicted counts the keys dropped since the server started.
	Evicted int64
	// Replica is set if the address is not a master's after all.
	Replica bool
}

// MayEvict reports whether the node drops keys when it is full. Every key of
// Latchkey's expires, so the volatile policies spare none of them.
func (n Node) MayEvict() bool {
	return n.MaxMemory > 0 && n.Policy != "" && n.Policy != "noeviction"
}

// Masters describes the server, or every master of a Cluster.
func Masters(ctx context.Context, client redis.UniversalClient) ([]Node, error) {
	var (
		mu    sync.Mutex
		nodes []Node
	)
	describe := func(ctx context.Context, master *redis.Client) error {
		info := master.InfoMap(ctx)
		if err := info.Err(); err != nil {
			return fmt.Errorf("asking Redis at %s for INFO: %w", addressOf(master), err)
		}
		number := func(section, name string) int64 {
			n, _ := strconv.ParseInt(info.Item(section, name), 10, 64)
			return n
		}
		mu.Lock()
		defer mu.Unlock()
		nodes = append(nodes, Node{
			Address: addressOf(master), Version: info.Item("Server", "redis_version"),
			UsedMemory: number("Memory", "used_memory"), MaxMemory: number("Memory", "maxmemory"),
			SystemMemory: number("Memory", "total_system_memory"), Policy: info.Item("Memory", "maxmemory_policy"),
			Evicted: number("Stats", "evicted_keys"), Replica: info.Item("Replication", "role") == "slave",
		})
		return nil
	}
	var err error
	switch client := client.(type) {
	case *redis.ClusterClient:
		err = client.ForEachMaster(ctx, describe)
	case *redis.Client:
		err = describe(ctx, client)
	default:
		err = fmt.Errorf("cannot list the masters of a %T", client)
	}
	slices.SortFunc(nodes, func(a, b Node) int { return cmp.Compare(a.Address, b.Address) })
	return nodes, err
}

// addressOf stands in for the placeholder that go-redis gives a Sentinel's master.
func addressOf(master *redis.Client) string {
	if address := master.Options().Addr; address != "FailoverClient" {
		return address
	}
	return "the Sentinels' master"
}

// EvictionRisks has a sentence for each master whose eviction policy could drop
// counters. Nothing would tell of that loss, and counts would be too low.
func EvictionRisks(ctx context.Context, client redis.UniversalClient) ([]string, error) {
	nodes, err := Masters(ctx, client)
	var risks []string
	for _, n := range nodes {
		if n.MayEvict() {
			risks = append(risks, fmt.Sprintf("Redis at %s has maxmemory-policy %s and drops counters when it is full; set maxmemory-policy noeviction", n.Address, n.Policy))
		}
	}
	return risks, err
}
