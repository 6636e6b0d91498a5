// Package settings stores accounts' settings as typed tables on the settings
// topic. Each instance keeps a copy in memory and follows the topic, so a read
// never waits for Kafka.
package settings

import (
	"context"
	"log/slog"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
)

// Options configure a [Store].
type Options struct {
	Connection kafka.Connection
	Client     *kgo.Client
	Topic      string
	Locks      lock.Locks
	Logger     *slog.Logger
}

// Store is an instance's copy of the settings. It is safe for concurrent use
// once its tables have been made.
type Store struct {
	opts   Options
	tables map[string]func(*kgo.Record) error // by kind; each takes in a record

	mu   sync.Mutex
	next map[int32]int64 // by partition
}

// New returns a store that is empty until [Store.Refresh].
func New(opts Options) *Store {
	return &Store{opts: opts, tables: map[string]func(*kgo.Record) error{}, next: map[int32]int64{}}
}

// Change runs a change to an account's settings, alone among all instances and
// on all that was written before it.
func (s *Store) Change(ctx context.Context, account string, change func(context.Context) error) error {
	return s.opts.Locks.With(ctx, "settings:"+url.QueryEscape(account), func(ctx context.Context) error {
		if err := s.Refresh(ctx); err != nil {
			return err
		}
		return change(ctx)
	})
}

// Refresh takes in all that the topic holds.
func (s *Store) Refresh(ctx context.Context) error {
	ranges, err := kafka.Ranges(ctx, s.opts.Client, kafka.Stable, s.opts.Topic)
	if err != nil {
		return err
	}
	s.mu.Lock()
	for i, r := range ranges {
		ranges[i].Start = max(r.Start, s.next[r.Partition])
	}
	s.mu.Unlock()
	for records, err := range kafka.Scan(ctx, s.opts.Client, ranges...) {
		if err != nil {
			return err
		}
		s.apply(records)
	}
	return nil
}

// Follow takes in other instances' changes as they are written, until ctx ends.
// While Kafka is away, the last settings stay.
func (s *Store) Follow(ctx context.Context) error {
	client, err := kgo.NewClient(s.opts.Connection.Options(kgo.WithContext(ctx),
		kgo.ConsumeTopics(s.opts.Topic), kgo.ConsumeResetOffset(kgo.NewOffset().AtStart()), kgo.FetchMaxWait(time.Second))...)
	if err != nil {
		return err
	}
	defer client.Close()
	for ctx.Err() == nil {
		s.apply(client.PollFetches(ctx).Records()) // The readiness check reports an outage.
	}
	return nil
}

// apply takes each record once. Every reader starts at or before the next
// offset and skips none, so records are taken in order.
func (s *Store) apply(records []*kgo.Record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range records {
		if r.Offset < s.next[r.Partition] {
			continue
		}
		s.next[r.Partition] = r.Offset + 1
		kind, _, _ := strings.Cut(string(r.Key), "/")
		if take, ok := s.tables[kind]; ok {
			if err := take(r); err != nil {
				s.opts.Logger.Warn("a stored setting is left unused", "topic", r.Topic, "offset", r.Offset, "kind", kind, "reason", err)
			}
		}
	}
}

// write returns once the records are on the topic and in use here. After an
// error, any of them may yet reach the topic.
func (s *Store) write(ctx context.Context, records ...*kgo.Record) error {
	for _, r := range records {
		r.Topic = s.opts.Topic
	}
	if err := kafka.Append(ctx, s.opts.Client, records...); err != nil {
		return err
	}
	for i, r := range records {
		s.mu.Lock()
		gap := r.Offset > s.next[r.Partition]
		s.mu.Unlock()
		if gap {
			return s.Refresh(ctx)
		}
		s.apply(records[i : i+1])
	}
	return nil
}
