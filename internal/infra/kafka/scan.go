package kafka

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Range is a stretch of one partition. End is the offset after its last record.
type Range struct {
	Topic      string
	Partition  int32
	Start, End int64

	topicID kadm.TopicID
	leader  int32
}

// Extent says where a partition's range ends.
type Extent bool

const (
	// Stable ends before the first transaction that is still open.
	Stable Extent = false
	// Written takes in open transactions, so reading waits for their outcome.
	Written Extent = true
)

// Ranges returns all that each partition of the topics holds now.
func Ranges(ctx context.Context, client *kgo.Client, extent Extent, topics ...string) ([]Range, error) {
	admin := kadm.NewClient(client)
	listEnds := admin.ListCommittedOffsets
	if extent == Written {
		listEnds = admin.ListEndOffsets
	}
	details, detailsErr := admin.ListTopics(ctx, topics...)
	starts, startsErr := admin.ListStartOffsets(ctx, topics...)
	ends, endsErr := listEnds(ctx, topics...)
	for _, err := range []error{detailsErr, details.Error(), startsErr, starts.Error(), endsErr, ends.Error()} {
		if err != nil {
			return nil, fmt.Errorf("listing the offsets of %v: %w", topics, err)
		}
	}
	var ranges []Range
	for _, topic := range details.Sorted() {
		for _, p := range topic.Partitions.Sorted() {
			start, _ := starts.Lookup(topic.Topic, p.Partition)
			end, _ := ends.Lookup(topic.Topic, p.Partition)
			ranges = append(ranges, Range{topic.Topic, p.Partition, start.Offset, end.Offset, topic.ID, p.Leader})
		}
	}
	return ranges, nil
}

// Scan yields the committed records of the ranges, a fetch at a time. It ends
// at the first error.
//
// It sends its own fetches because a consuming client hides offsets that hold
// no record, and so cannot tell a range that ends in an aborted transaction
// from one that is slow to arrive.
func Scan(ctx context.Context, client *kgo.Client, ranges ...Range) iter.Seq2[[]*kgo.Record, error] {
	return func(yield func([]*kgo.Record, error) bool) {
		decompressor := kgo.DefaultDecompressor()
		for _, r := range ranges {
			for r.Start < r.End {
				records, err := r.fetch(ctx, client, decompressor)
				if err != nil {
					yield(nil, fmt.Errorf("reading %s, partition %d: %w", r.Topic, r.Partition, err))
					return
				}
				if len(records) > 0 && !yield(records, nil) {
					return
				}
			}
		}
	}
}

// Each is [Scan], a record at a time.
func Each(ctx context.Context, client *kgo.Client, ranges ...Range) iter.Seq2[*kgo.Record, error] {
	return func(yield func(*kgo.Record, error) bool) {
		for records, err := range Scan(ctx, client, ranges...) {
			if err != nil {
				yield(nil, err)
				return
			}
			for _, r := range records {
				if !yield(r, nil) {
					return
				}
			}
		}
	}
}

// fetch reads from the start of the range, and moves the start on.
func (r *Range) fetch(ctx context.Context, client *kgo.Client, decompressor kgo.Decompressor) ([]*kgo.Record, error) {
	const maxBytes, readCommitted = 512 << 10, 1
	partition := kmsg.NewFetchRequestTopicPartition()
	partition.Partition, partition.FetchOffset, partition.PartitionMaxBytes = r.Partition, r.Start, maxBytes
	req := kmsg.NewPtrFetchRequest()
	req.MaxWaitMillis, req.MinBytes, req.MaxBytes, req.IsolationLevel = 500, 1, maxBytes, readCommitted
	req.Topics = []kmsg.FetchRequestTopic{{Topic: r.Topic, TopicID: r.topicID, Partitions: []kmsg.FetchRequestTopicPartition{partition}}}

	reply, err := client.Broker(int(r.leader)).RetriableRequest(ctx, req)
	if err != nil {
		return nil, err
	}
	resp := reply.(*kmsg.FetchResponse)
	if err := kerr.ErrorForCode(resp.ErrorCode); err != nil {
		return nil, err
	} else if len(resp.Topics) != 1 || len(resp.Topics[0].Partitions) != 1 {
		return nil, errors.New("the broker's reply leaves the partition out")
	}
	fetched, next := kgo.ProcessFetchPartition(kgo.ProcessFetchPartitionOpts{
		Topic: r.Topic, Partition: r.Partition, Offset: r.Start, IsolationLevel: kgo.ReadCommitted(),
	}, &resp.Topics[0].Partitions[0], decompressor, nil)
	r.Start = next
	return slices.DeleteFunc(fetched.Records, func(record *kgo.Record) bool { return record.Offset >= r.End }), fetched.Err
}
