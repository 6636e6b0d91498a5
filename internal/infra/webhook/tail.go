package webhook

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

// maxBatch is the most records that one poll returns.
const maxBatch = 2000

// tail follows topics outside any group, from a cursor.
type tail struct {
	client  *kgo.Client
	abandon context.CancelFunc
}

func openTail(opts Options, more ...kgo.Opt) (*tail, error) {
	life, abandon := context.WithCancel(context.Background())
	client, err := kgo.NewClient(slices.Concat(opts.Connection.Options(
		kgo.WithContext(life),
		kgo.ConsumeResetOffset(kgo.NewOffset().AtStart()),
		// A partition that is added joins the next fetch, not the one under way.
		kgo.FetchMaxWait(500*time.Millisecond),
	), more)...)
	if err != nil {
		abandon()
		return nil, err
	}
	return &tail{client, abandon}, nil
}

// discover follows those partitions of the topics that it does not yet: from
// the cursor, or else from their start.
func (t *tail) discover(ctx context.Context, topics []string, from cursor, followed map[string]int) error {
	details, err := kadm.NewClient(t.client).ListTopics(ctx, topics...)
	if err == nil {
		err = details.Error()
	}
	if err != nil {
		return fmt.Errorf("listing the partitions of %v: %w", topics, err)
	}
	for name, topic := range details {
		for ; followed[name] < len(topic.Partitions); followed[name]++ {
			partition, start := int32(followed[name]), kgo.NewOffset().AtStart()
			if next, ok := from[name][partition]; ok {
				start = kgo.NewOffset().At(next)
			}
			t.follow(name, partition, start)
		}
	}
	return nil
}

func (t *tail) follow(topic string, partition int32, start kgo.Offset) {
	t.client.AddConsumePartitions(map[string]map[int32]kgo.Offset{topic: {partition: start}})
}

// poll returns the committed records that come within the wait. They count
// even beside an error, which may be another partition's.
func (t *tail) poll(ctx context.Context, wait time.Duration) ([]*kgo.Record, error) {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	fetches := t.client.PollRecords(ctx, maxBatch)
	for _, failure := range fetches.Errors() {
		if !errors.Is(failure.Err, context.DeadlineExceeded) && !errors.Is(failure.Err, context.Canceled) {
			return fetches.Records(), fmt.Errorf("reading %s: %w", failure.Topic, failure.Err)
		}
	}
	return fetches.Records(), nil
}

// close abandons the client first, as it would wait for a broker that is away.
func (t *tail) close() {
	t.abandon()
	t.client.Close()
}
