// Package settings keeps what accounts have told Latchkey, on the settings
// topic, and a copy of it in each instance's memory.
package settings

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/kafka"
	"latchkey/scoring/booking"
)

// A record's key is this and an account. Its value is the weights' own JSON,
// which names its format; none puts the defaults back.
const weightsPrefix = "booking-weights/"

// Store is an instance's copy of the settings. It is safe for concurrent use.
type Store struct {
	client   *kgo.Client
	topic    string
	log      *slog.Logger
	defaults *booking.Weights
	weights  atomic.Pointer[map[string]*booking.Weights] // replaced whole

	reading sync.Mutex
	next    map[int32]int64 // by partition
}

// Open returns a store that has read all that the topic holds.
func Open(ctx context.Context, client *kgo.Client, topic string, log *slog.Logger) (*Store, error) {
	s := &Store{client: client, topic: topic, log: log, defaults: booking.DefaultWeights(), next: map[int32]int64{}}
	s.weights.Store(&map[string]*booking.Weights{})
	return s, s.refresh(ctx)
}

// Follow takes in other instances' changes, each within about a second, until
// ctx ends. While Kafka is away, the last settings stay.
func (s *Store) Follow(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
			_ = s.refresh(ctx) // The readiness check reports an outage.
		}
	}
}

// Weights returns an account's weights for the booking rules.
func (s *Store) Weights(account string) *booking.Weights {
	if w, ok := (*s.weights.Load())[account]; ok {
		return w
	}
	return s.defaults
}

// SaveWeights returns once the weights are on the topic and in use here. Nil
// weights put the defaults back.
func (s *Store) SaveWeights(ctx context.Context, account string, w *booking.Weights) (err error) {
	record := &kgo.Record{Topic: s.topic, Key: []byte(weightsPrefix + account)}
	if w != nil {
		if record.Value, err = json.Marshal(w); err != nil {
			return err
		}
	}
	// ProduceSync would outlast ctx once the record is in flight.
	written := make(chan error, 1)
	s.client.Produce(ctx, record, func(_ *kgo.Record, err error) { written <- err })
	select {
	case err = <-written:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("writing to %s: %w", s.topic, err)
	}
	return s.refresh(ctx)
}

func (s *Store) refresh(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	s.reading.Lock()
	defer s.reading.Unlock()
	ranges, err := kafka.Ranges(ctx, s.client, kafka.Stable, s.topic)
	if err != nil {
		return err
	}
	for _, r := range ranges {
		r.Start = max(r.Start, s.next[r.Partition])
		for records, err := range kafka.Scan(ctx, s.client, r) {
			if err != nil {
				return err
			}
			s.apply(records)
		}
		s.next[r.Partition] = r.End
	}
	return nil
}

func (s *Store) apply(records []*kgo.Record) {
	weights := maps.Clone(*s.weights.Load())
	for _, r := range records {
		account, ok := strings.CutPrefix(string(r.Key), weightsPrefix)
		if !ok {
			continue
		}
		if w := new(booking.Weights); r.Value == nil {
			delete(weights, account)
		} else if err := json.Unmarshal(r.Value, w); err != nil {
			s.log.Warn("stored weights are left unused", "topic", s.topic, "offset", r.Offset, "reason", err)
		} else {
			weights[account] = w
		}
	}
	s.weights.Store(&weights)
}
