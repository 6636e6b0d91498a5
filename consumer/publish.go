package consumer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
	"latchkey/velocity"
)

// identityHeader is on each decision that is an event's own. A rebuild reads
// from it which events have been decided.
const identityHeader = "latchkey-event"

var errAborted = errors.New("a rebalance aborted the transaction")

// publish commits a batch's output together with its offsets, or neither. If a
// rebalance gets in the way, the instance that is given the partitions screens the
// batch again, and finds the same decisions stored.
func (s *session) publish(ctx context.Context, b *batch) error {
	defer s.timeStage("publish")()
	records, err := s.output(b)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, transactionTimeout)
	defer cancel()
	// Records in flight ignore their context, and would wait for a broker for ever.
	defer context.AfterFunc(ctx, s.abandon)()

	if err := s.group.Begin(); err != nil {
		return fmt.Errorf("beginning a transaction: %w", err)
	}
	if err := kafka.Produce(s.group.Client(), records...); err != nil {
		return fmt.Errorf("publishing decisions: %w", err)
	}
	// The state is checked with the transaction open. If it is lost after this,
	// the rebuild waits for the transaction, and so takes this batch into account.
	ends := b.offsets()
	if _, err := s.state.Progress(ctx); err != nil {
		return err
	}
	if err := s.state.Mark(ctx, velocity.Progress{Stored: ends}); err != nil {
		return err
	}

	committed, err := s.group.End(kgo.PreTxnCommitFnContext(ctx, s.commitOnly(b)), kgo.TryCommit)
	if err != nil {
		return fmt.Errorf("committing a transaction: %w", err)
	} else if !committed {
		return errAborted
	}
	s.observe(b)
	return s.state.Mark(ctx, velocity.Progress{Published: ends})
}

func (s *session) output(b *batch) ([]*kgo.Record, error) {
	screened := b.screened
	records := make([]*kgo.Record, 0, len(screened.Decisions))
	callbacks := b.callbacks()
	for _, p := range screened.Decisions {
		value, err := s.encoder.Decision(p.Decision)
		if err != nil {
			return nil, fmt.Errorf("encoding a decision: %w", err)
		}
		record := &kgo.Record{Topic: s.opts.Topics.Decisions, Key: kafka.Key(p.Decision.Subject()), Value: value}
		if p.Identity != "" {
			record.Headers = append([]kgo.RecordHeader{{Key: identityHeader, Value: []byte(p.Identity)}}, callbacks[p.Identity]...)
		}
		records = append(records, record)
	}

	letters := slices.Clone(b.unusable)
	for _, rejection := range screened.Rejections {
		letters = append(letters, unusable{b.records[rejection.Index], b.arrivals[rejection.Index].Origin, rejection.Reason})
	}
	for _, u := range letters {
		if s.buried[u.origin] {
			continue
		}
		value, err := codec.JSON(topic.DeadLetter(u.record, u.reason))
		if err != nil {
			return nil, fmt.Errorf("encoding a dead letter: %w", err)
		}
		records = append(records, &kgo.Record{Topic: s.opts.Topics.DeadLetters, Value: value})
	}
	return records, nil
}

// callbacks returns the headers that go from an event on to its decision.
func (b *batch) callbacks() map[velocity.Identity][]kgo.RecordHeader {
	found := map[velocity.Identity][]kgo.RecordHeader{}
	for i, r := range b.records {
		if sealed := kafka.Header(r, kafka.CallbackHeader); sealed != nil {
			found[velocity.IdentityOf(b.arrivals[i].Event)] = []kgo.RecordHeader{{Key: kafka.CallbackHeader, Value: sealed}}
		}
	}
	return found
}

func (b *batch) offsets() velocity.Offsets {
	offsets := velocity.Offsets{}
	for p, last := range b.ends {
		offsets[p] = last.Offset + 1
	}
	return offsets
}

// commitOnly narrows a commit to the batch. The client would commit all that
// was polled, and much of that is still in the backlog.
func (s *session) commitOnly(b *batch) func(*kmsg.TxnOffsetCommitRequest) error {
	return func(req *kmsg.TxnOffsetCommitRequest) error {
		for i := range req.Topics {
			t := &req.Topics[i]
			polled := t.Partitions
			t.Partitions = nil
			for _, p := range polled {
				if last, ok := b.ends[partitionOf(s.opts.Topics.Inputs(), t.Topic, p.Partition)]; ok {
					p.Offset, p.LeaderEpoch = last.Offset+1, last.LeaderEpoch
					t.Partitions = append(t.Partitions, p)
				}
			}
		}
		req.Topics = slices.DeleteFunc(req.Topics, func(t kmsg.TxnOffsetCommitRequestTopic) bool { return len(t.Partitions) == 0 })
		return nil
	}
}
