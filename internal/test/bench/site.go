package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/feed"
	"latchkey/internal/infra/kafka"
)

// bench holds what all parts share.
type bench struct {
	options
	connection kafka.Connection
	client     *kgo.Client
	state      *redis.Client
	dir        string
}

func newBench(ctx context.Context, o options) (b *bench, err error) {
	if o.kafka == "" || o.redis == "" {
		return nil, errors.New("set TEST_KAFKA and TEST_REDIS, or run .ci/bench")
	}
	b = &bench{options: o, connection: kafka.Connection{Brokers: []string{o.kafka}}}
	address, err := redis.ParseURL(o.redis)
	if err != nil {
		return nil, err
	}
	b.state = redis.NewClient(address)
	if b.client, err = b.connection.Dial(ctx); err != nil {
		return nil, err
	}
	if b.dir, err = os.MkdirTemp("", "latchkey-bench-"); err != nil || b.binary != "" {
		return b, err
	}
	b.binary = filepath.Join(b.dir, "latchkey")
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "latchkey/cmd/latchkey").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, out)
	}
	return b, nil
}

func (b *bench) close() {
	b.client.Close()
	b.state.Close()
	os.RemoveAll(b.dir)
}

// site is one installation, with topics and keys of its own.
type site struct {
	*bench
	name, address string
	topics        kafka.Topics
	server        *exec.Cmd
}

func (b *bench) newSite(ctx context.Context) (*site, error) {
	name := "bench-" + strings.ToLower(rand.Text()[:8])
	s := &site{bench: b, name: name, topics: kafka.Topics{
		Reservations: name + "-reservations", Payments: name + "-payments", Reviews: name + "-reviews", Decisions: name + "-decisions",
		DeadLetters: name + "-dead", Settings: name + "-settings", Deliveries: name + "-deliveries", Partitions: 4, Retention: 1096 * 24 * time.Hour,
	}}
	_, err := s.topics.Create(ctx, b.client, s.topics.All()...)
	return s, err
}

func (s *site) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, s.binary, args...)
	cmd.Env = os.Environ()
	for flag, value := range map[string]string{
		"BROKERS": s.kafka, "REDIS": s.redis, "REDIS_PREFIX": s.name, "GROUP": s.name, "DATA": s.dir,
		"RESERVATIONS_TOPIC": s.topics.Reservations, "PAYMENTS_TOPIC": s.topics.Payments, "REVIEWS_TOPIC": s.topics.Reviews,
		"DECISIONS_TOPIC": s.topics.Decisions, "DEAD_LETTERS_TOPIC": s.topics.DeadLetters,
		"SETTINGS_TOPIC": s.topics.Settings, "DELIVERIES_TOPIC": s.topics.Deliveries,
	} {
		cmd.Env = append(cmd.Env, "LATCHKEY_"+flag+"="+value)
	}
	return cmd
}

func (s *site) serve(ctx context.Context, args ...string) error {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	s.address = free.Addr().String()
	free.Close()
	s.server = s.command(ctx, append([]string{"serve", "--listen", s.address}, args...)...)
	return s.server.Start()
}

// stop returns the most memory that the server had, in megabytes.
func (s *site) stop() (peak float64) {
	if s.server == nil {
		return 0
	}
	// The exit's own figure would include this process's memory at the fork.
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.server.Process.Pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(rest, &peak) // It stays 0 where there is no /proc.
	_, _ = s.server.Process.Signal(syscall.SIGTERM), s.server.Wait()
	s.server = nil
	return peak * 1024 / 1e6
}

// remove frees what the site holds, so that it does not weigh on the next.
func (s *site) remove(ctx context.Context) {
	s.stop()
	_, _ = kadm.NewClient(s.client).DeleteTopics(ctx, s.topics.All()...)
	_ = s.emptyRedis(ctx) // The servers are thrown away in any case.
}

func (s *site) emptyRedis(ctx context.Context) error {
	for cursor := uint64(0); ; {
		keys, next, err := s.state.Scan(ctx, cursor, s.name+":*", 10_000).Result()
		if err == nil && len(keys) > 0 {
			err = s.state.Del(ctx, keys...).Err()
		}
		if cursor = next; err != nil || next == 0 {
			return err
		}
	}
}

func (s *site) load(ctx context.Context, events []event.Event) error {
	producer, err := feed.Open(ctx, feed.Options{Connection: s.connection, Topics: s.topics, Format: codec.FormatAvro, Now: time.Now})
	if err != nil {
		return err
	}
	defer producer.Close()
	for _, e := range events {
		if err := errors.Join(producer.Send(e)); err != nil {
			return err
		}
	}
	return producer.Flush()
}

// poll calls done until it is true, for ten minutes at most.
func poll(ctx context.Context, done func() (bool, error)) error {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()
	for {
		if ok, err := done(); ok || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func (s *site) awaitReady(ctx context.Context) error {
	return poll(ctx, func() (bool, error) {
		resp, err := http.Get("http://" + s.address + "/ready")
		return err == nil && resp.Body.Close() == nil && resp.StatusCode == http.StatusOK, nil
	})
}

// drain starts a server on a backlog, and returns the events a second from its
// first commit to its last. Starting up is thus left out, and nothing else.
func (s *site) drain(ctx context.Context, args ...string) (rate float64, err error) {
	ranges, err := kafka.Ranges(ctx, s.client, kafka.Written, s.topics.Inputs()...)
	if err != nil {
		return 0, err
	}
	left := func() (n int64) {
		committed, _ := kadm.NewClient(s.client).FetchOffsets(ctx, s.name) // A new group has none.
		for _, r := range ranges {
			commit, _ := committed.Lookup(r.Topic, r.Partition)
			n += r.End - max(commit.At, 0)
		}
		return n
	}
	backlog, began := left(), time.Time{}
	if err := s.serve(ctx, args...); err != nil {
		return 0, err
	}
	err = poll(ctx, func() (bool, error) {
		now := left()
		if began.IsZero() && now < backlog {
			backlog, began = now, time.Now()
		}
		return now == 0, nil
	})
	return float64(backlog) / time.Since(began).Seconds(), err
}
