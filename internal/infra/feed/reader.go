package feed

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

// Reader follows the committed records of a topic, outside any group.
type Reader struct{ client *kgo.Client }

// Follow starts reading a topic that exists, from its start or from now.
func Follow(ctx context.Context, connection kafka.Connection, topic string, fromStart bool) (*Reader, error) {
	offset := kgo.NewOffset().AtEnd()
	if fromStart {
		offset = kgo.NewOffset().AtStart()
	}
	client, err := connection.Dial(ctx, kgo.ConsumeTopics(topic), kgo.ConsumeResetOffset(offset),
		kgo.FetchMaxWait(250*time.Millisecond), kgo.MetadataMaxAge(15*time.Second))
	if err != nil {
		return nil, err
	}
	topics, err := kadm.NewClient(client).ListTopics(ctx, topic)
	if err = errors.Join(err, topics.Error()); err != nil {
		client.Close()
		return nil, fmt.Errorf("the topic %s, which latchkey serve creates: %w", topic, err)
	}
	return &Reader{client}, nil
}

// Next waits for records. It returns none if ctx ends, or if idle is above
// zero and that much time passes.
func (r *Reader) Next(ctx context.Context, idle time.Duration) ([]*kgo.Record, error) {
	if idle > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, idle)
		defer cancel()
	}
	for {
		fetches := r.client.PollFetches(ctx)
		if records := fetches.Records(); len(records) > 0 || ctx.Err() != nil {
			return records, nil
		} else if err := fetches.Err(); err != nil {
			return nil, fmt.Errorf("reading from Kafka: %w", err)
		}
	}
}

// Close ends the reading.
func (r *Reader) Close() { r.client.Close() }
