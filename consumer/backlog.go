package consumer

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

const (
	// A partition is not fetched while it has this many bytes waiting.
	queueLimit = 1 << 20
	// Dead letters are large, and a transaction has little time to publish them.
	batchBytes = 8 << 20
	// The merge waits so long for a partition that is known to hold more, and
	// for new ones that may turn out to. Going on without them is still
	// correct; it only costs re-screens.
	patience, firstFetch = 3 * time.Second, 500 * time.Millisecond
	idleWait             = 500 * time.Millisecond
)

// backlog holds fetched records, and gives them out merged by event time.
// Taken partition by partition, a backlog would look like a flood of late events.
type backlog struct {
	topics []string
	inputs *topic.Inputs
	queues []*queue
	opens  time.Time // when every partition should have been heard from
}

// queue is one partition's fetched records.
type queue struct {
	velocity.Partition
	records []*kgo.Record
	head    *head // records[0], once decoded
	size    int
	paused  bool
	behind  bool      // the broker has more
	dryAt   time.Time // when it was first polled for since it ran empty, or zero
}

type head struct {
	arrival velocity.Arrival // without an event if the record holds none
	fault   error
}

// before lets a record without an event go first.
func (h *head) before(other *head) bool {
	return h.arrival.Event == nil || other.arrival.Event != nil && h.arrival.Compare(&other.arrival) < 0
}

// batch is what one transaction covers.
type batch struct {
	arrivals []velocity.Arrival
	records  []*kgo.Record // of the arrivals
	unusable []unusable
	ends     map[velocity.Partition]*kgo.Record // the last that was taken from each
	deep     bool                               // more was waiting than it could take
	screened *screening.Screened
}

type unusable struct {
	record *kgo.Record
	origin velocity.Origin
	reason error
}

func newBacklog(topics kafka.Topics, inputs *topic.Inputs) *backlog {
	return &backlog{topics: topics.Inputs(), inputs: inputs}
}

// expectAll holds the merge back while newly assigned partitions are first fetched.
func (b *backlog) expectAll() { b.opens = time.Now().Add(firstFetch) }

func (b *backlog) add(fetches kgo.Fetches) {
	fetches.EachPartition(func(p kgo.FetchTopicPartition) {
		if len(p.Records) == 0 {
			return
		}
		partition := partitionOf(b.topics, p.Topic, p.Partition)
		i := slices.IndexFunc(b.queues, func(q *queue) bool { return q.Partition == partition })
		if i < 0 {
			i, b.queues = len(b.queues), append(b.queues, &queue{Partition: partition})
		}
		q := b.queues[i]
		q.records = append(q.records, p.Records...)
		q.behind = p.Records[len(p.Records)-1].Offset+1 < p.LastStableOffset
		for _, r := range p.Records {
			q.size += weight(r)
		}
	})
}

func weight(r *kgo.Record) int { return len(r.Key) + len(r.Value) + 200 }

// throttle bounds memory, by pausing the partitions that are far ahead. Patience
// with one that ran empty starts here, as it may have been paused until now.
func (b *backlog) throttle(client *kgo.Client) {
	for _, q := range b.queues {
		if len(q.records) == 0 && q.dryAt.IsZero() {
			q.dryAt = time.Now()
		}
		if pause := q.size > queueLimit; pause != q.paused {
			q.paused = pause
			if partition := (map[string][]int32{b.topics[q.Stream]: {q.Number}}); pause {
				client.PauseFetchPartitions(partition)
			} else {
				client.ResumeFetchPartitions(partition)
			}
		}
	}
}

func (b *backlog) clear(client *kgo.Client) {
	client.ResumeFetchPartitions(client.PauseFetchPartitions(nil))
	b.queues = nil
	b.expectAll()
}

// wait returns how long until there may be something to take.
func (b *backlog) wait() time.Duration {
	if !slices.ContainsFunc(b.queues, func(q *queue) bool { return len(q.records) > 0 }) {
		return idleWait
	}
	wait := time.Until(b.opens)
	for _, q := range b.queues {
		if q.behind && len(q.records) == 0 {
			wait = max(wait, patience-time.Since(cmp.Or(q.dryAt, time.Now())))
		}
	}
	return wait
}

// take returns up to limit records, skipping those before the published
// offsets. If a record needs a registry that is down, it also says so.
func (b *backlog) take(ctx context.Context, limit int, published velocity.Offsets) (*batch, error) {
	taken := &batch{ends: map[velocity.Partition]*kgo.Record{}}
	if b.wait() > 0 {
		return taken, nil
	}
	for bytes := 0; limit > 0 && bytes < batchBytes; limit-- {
		q, err := b.earliest(ctx, published)
		if q == nil {
			return taken, err
		}
		record, h := q.pop()
		bytes += weight(record)
		taken.ends[q.Partition] = record
		if h.fault != nil {
			taken.unusable = append(taken.unusable, unusable{record, h.arrival.Origin, h.fault})
		} else if h.arrival.Event != nil {
			taken.arrivals, taken.records = append(taken.arrivals, h.arrival), append(taken.records, record)
		}
		if q.behind && len(q.records) == 0 {
			q.dryAt = time.Time{}
			break
		}
	}
	taken.deep = true
	return taken, nil
}

func (b *backlog) earliest(ctx context.Context, published velocity.Offsets) (first *queue, err error) {
	for _, q := range b.queues {
		if len(q.records) == 0 {
			continue
		}
		if q.head == nil {
			if q.head, err = b.decode(ctx, q, published[q.Partition]); err != nil {
				return nil, err
			}
		}
		if first == nil || q.head.before(first.head) {
			first = q
		}
	}
	return first, nil
}

func (b *backlog) decode(ctx context.Context, q *queue, published int64) (*head, error) {
	record := q.records[0]
	if record.Attrs.IsControl() || record.Offset < published {
		return &head{}, nil
	}
	arrival, err := arrivalOf(ctx, b.inputs, codec.Kind(q.Stream), record)
	if errors.Is(err, codec.ErrRegistryDown) {
		return nil, err
	}
	return &head{arrival, err}, nil
}

func (q *queue) pop() (*kgo.Record, *head) {
	record, h := q.records[0], q.head
	q.records[0] = nil
	q.records, q.head = q.records[1:], nil
	q.size -= weight(record)
	return record, h
}

// arrivalOf decodes a record. The origin is set even if that fails, or if the record is a tombstone and has no event.
func arrivalOf(ctx context.Context, inputs *topic.Inputs, kind codec.Kind, r *kgo.Record) (velocity.Arrival, error) {
	e, err := inputs.Event(ctx, kind, r)
	origin := velocity.Origin{Partition: velocity.Partition{Stream: uint8(kind), Number: r.Partition}, Offset: r.Offset}
	return velocity.Arrival{Event: e, Origin: origin, Received: r.Timestamp}, err
}
