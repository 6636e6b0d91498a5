package migrate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

const (
	chunkRecords, chunkBytes = 5000, 4 << 20
	sendTimeout              = time.Minute
)

// copy appends to each partition what it lacks.
func (t *target) copy(ctx context.Context, from *source) error {
	ends, err := t.admin.ListEndOffsets(ctx, from.topics...)
	if err = errors.Join(err, ends.Error()); err != nil {
		return fmt.Errorf("listing the target's offsets: %w", err)
	}
	done := 0
	for _, p := range from.partitions {
		end, _ := ends.Lookup(p.Topic, p.Partition)
		var chunk []*kgo.Record
		size := 0
		for r, err := range from.translated(ctx, p) {
			if err != nil {
				return err
			}
			if done++; r.Offset < end.Offset {
				continue
			}
			if chunk, size = append(chunk, r), size+len(r.Value); len(chunk) == chunkRecords || size > chunkBytes {
				if err := t.send(chunk); err != nil {
					return err
				}
				chunk, size = nil, 0
			}
			t.opts.Progress("copying", done, from.records)
		}
		if err := t.send(chunk); err != nil {
			return err
		}
	}
	return nil
}

func (t *target) send(records []*kgo.Record) error {
	// Records in flight ignore their context, and would wait for a broker for ever.
	watchdog := time.AfterFunc(sendTimeout, t.abandon)
	err := kafka.Produce(t.client, records...)
	if !watchdog.Stop() {
		err = errors.New("no answer within " + sendTimeout.String())
	}
	if err != nil {
		return fmt.Errorf("writing to %s: %w", records[0].Topic, err)
	}
	return nil
}

// verify reads the whole copy back.
func (t *target) verify(ctx context.Context, from *source) error {
	existing, err := t.existing(ctx, from)
	if err != nil {
		return err
	}
	ends, err := t.admin.ListEndOffsets(ctx, from.topics...)
	if err != nil {
		return fmt.Errorf("listing the target's offsets: %w", err)
	}
	for _, p := range from.partitions {
		if end, _ := ends.Lookup(p.Topic, p.Partition); end.Offset < p.count {
			return fmt.Errorf("%s, partition %d, has %d of its %d records", p.Topic, p.Partition, end.Offset, p.count)
		}
	}
	return t.compare(ctx, from, existing)
}

// compare refuses a target that holds anything but a start of the copy.
func (t *target) compare(ctx context.Context, from *source, existing kadm.TopicDetails) error {
	if len(existing) == 0 {
		return nil
	}
	ranges, err := kafka.Ranges(ctx, t.client, kafka.Written, existing.Names()...)
	if err != nil {
		return err
	}
	done := 0
	for _, r := range ranges {
		if r.End == 0 {
			continue
		}
		p := from.partition(r.Topic, r.Partition)
		same := p != nil && r.End <= p.count && (r.Start == 0 || r.Topic == t.opts.Topics.Deliveries)
		if same {
			if same, err = t.holds(ctx, r, from, p); err != nil {
				return err
			}
		}
		if !same {
			return errOccupied(fmt.Sprintf("%s, partition %d, holds or has held records that are not this folder's", r.Topic, r.Partition), from)
		}
		done += int(r.End)
		t.opts.Progress("checking", done, from.records)
	}
	return nil
}

// holds allows for records that compaction has taken out already.
func (t *target) holds(ctx context.Context, r kafka.Range, from *source, p *partition) (bool, error) {
	next, stop := iter.Pull2(from.translated(ctx, p))
	defer stop()
	var found int64
	for got, err := range kafka.Each(ctx, t.client, r) {
		want := &kgo.Record{Offset: -1}
		for err == nil && want.Offset < got.Offset {
			var more bool
			if want, err, more = next(); !more {
				return false, nil
			}
		}
		if err != nil || !alike(got, want) {
			return false, err
		}
		found++
	}
	return found == r.End || from.configs[r.Topic].Compacts(), nil
}

func alike(a, b *kgo.Record) bool {
	return bytes.Equal(a.Key, b.Key) && bytes.Equal(a.Value, b.Value) && a.Timestamp.Equal(b.Timestamp) &&
		slices.EqualFunc(a.Headers, b.Headers, func(a, b kgo.RecordHeader) bool { return a.Key == b.Key && bytes.Equal(a.Value, b.Value) })
}
