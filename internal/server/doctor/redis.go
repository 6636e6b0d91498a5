package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"

	"latchkey/internal/infra/redisconn"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/server"
	"latchkey/velocity"
)

// redisServer is the examination of Redis. Its second half waits for Kafka's.
type redisServer struct{ client redis.UniversalClient }

func (s *redisServer) examine(ctx context.Context, r *Report, opts server.Options) {
	const check = "redis"
	if opts.Redis == "" {
		r.ok(check, "embedded; the state is rebuilt from Kafka at each start")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	client, err := redisconn.Connect(ctx, opts.Redis)
	if err != nil {
		r.fault(check, "give --redis the URL of a Redis 7 or later, such as redis://user:password@host:6379/0", "--redis: %v", err)
		return
	}
	nodes, err := redisconn.Masters(ctx, client)
	if err != nil {
		r.fault(check, redisAdvice(err), "%v", err)
		client.Close()
		return
	}
	s.client = client
	for _, n := range nodes {
		major, _, _ := strings.Cut(n.Version, ".")
		switch number, err := strconv.Atoi(major); {
		case err == nil && number < 7:
			r.fault(check, "upgrade it to Redis 7 or later", "%s is version %s", n.Address, n.Version)
		case n.Replica:
			r.fault(check, "give --redis the master's address, or its Sentinels' with ?master_name=", "%s is a replica", n.Address)
		default:
			r.ok(check, "%s is version %s", n.Address, n.Version)
		}
		r.eviction(n, opts.RedisPrefix)
		r.memory(n)
	}
}

func redisAdvice(err error) string {
	network, _ := errors.AsType[*net.OpError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case redis.IsAuthError(err) || strings.Contains(err.Error(), "AUTH"):
		return "put the right login in --redis, as redis://user:password@host, with special characters escaped"
	case redis.IsPermissionError(err):
		return "allow the user INFO, with ACL SETUSER NAME +info"
	case untrusted:
		return "name the server as its certificate does, and set SSL_CERT_FILE to its authority's certificate"
	case network != nil && network.Op == "dial":
		return "start Redis, or correct the host and port in --redis"
	}
	return "check that Redis runs at the address in --redis, and that the URL starts with rediss:// if and only if it has TLS"
}

// command returns a redis-cli line for a node. The login is left to the reader.
func command(n redisconn.Node, args string) string {
	if host, port, err := net.SplitHostPort(n.Address); err == nil {
		return fmt.Sprintf("redis-cli -h %s -p %s %s", host, port, args)
	}
	return "redis-cli " + args
}

func (r *Report) eviction(n redisconn.Node, prefix string) {
	const check = "eviction"
	fix := command(n, "CONFIG SET maxmemory-policy noeviction") + ", and the same in redis.conf"
	switch {
	case n.MayEvict():
		r.fault(check, fix, "%s has the policy %s, and drops counters unnoticed when it is full", n.Address, n.Policy)
	case n.Evicted > 0:
		r.warn(check, "have the state rebuilt with "+command(n, "DEL "+prefix+":head")+", then CONFIG RESETSTAT",
			"%s has evicted %d keys, so counts may be too low", n.Address, n.Evicted)
	case n.Policy != "" && n.Policy != "noeviction":
		r.warn(check, fix, "%s has the policy %s, and would drop counters once maxmemory is set", n.Address, n.Policy)
	default:
		r.ok(check, "%s drops no keys", n.Address)
	}
}

func (r *Report) memory(n redisconn.Node) {
	const check = "memory"
	limit, fix := n.MaxMemory, command(n, fmt.Sprintf("CONFIG SET maxmemory %dmb", 2*n.UsedMemory>>20+1))+" if its machine has the room, and the same in redis.conf"
	if limit == 0 {
		limit, fix = n.SystemMemory, "give its machine more memory, or lower --state-retention"
	}
	switch use := fmt.Sprintf("%s uses %s of %s", n.Address, size(n.UsedMemory), size(limit)); {
	case limit == 0:
		r.ok(check, "%s uses %s, with no limit", n.Address, size(n.UsedMemory))
	case n.UsedMemory >= limit/100*98:
		r.fault(check, fix, "%s, and is full", use)
	case n.UsedMemory >= limit/100*80:
		r.warn(check, fix, "%s", use)
	default:
		r.ok(check, "%s", use)
	}
}

// examineState also closes the client.
func (s *redisServer) examineState(ctx context.Context, r *Report, opts server.Options, kafka *cluster) {
	const check = "state"
	if s.client == nil {
		return
	}
	defer s.client.Close()
	if kafka.log == nil {
		r.warn(check, "run doctor again once Kafka can be read", "not checked, as it must be compared with the topics")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	state, err := screening.New(config.Default(), screening.Options{
		Redis: s.client, Prefix: opts.RedisPrefix, Log: kafka.log.Name(opts.Topics), HashKey: kafka.log.HashKey, Now: opts.Now, Logger: opts.Logger,
	}).Current(ctx)
	if err == nil {
		state.Expect(kafka.committed)
		_, err = state.Progress(ctx)
	}
	switch {
	case err == nil:
		r.ok(check, "it is built from these topics, and covers all that the group has committed")
	case errors.Is(err, velocity.ErrForeignState):
		r.fault(check, "give another --redis-prefix or Redis database; if that other log is gone for good, delete the key "+opts.RedisPrefix+":head", "%v", err)
	case errors.Is(err, velocity.ErrStateLost) && kafka.log.ID == "":
		r.ok(check, "none yet, as the topics are new")
	case errors.Is(err, velocity.ErrStateLost):
		r.warn(check, "start latchkey serve, which rebuilds it, and wait for /ready; if it runs, give the --redis and --redis-prefix that it has",
			"missing under the prefix %s, or behind Kafka", opts.RedisPrefix)
	default:
		r.fault(check, "allow the user all commands on keys that start with "+opts.RedisPrefix+":, and look in Redis's log", "%v", err)
	}
}
