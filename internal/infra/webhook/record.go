package webhook

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

const (
	recordVersion = 1
	// cursorKey is no delivery's key: the scheme allows no dot in a webhook-id.
	cursorKey = ".cursor"
)

// cursor is the next offset to plan, by topic and partition.
type cursor map[string]map[int32]int64

func (c cursor) pass(r *kgo.Record) {
	if c[r.Topic] == nil {
		c[r.Topic] = map[int32]int64{}
	}
	c[r.Topic][r.Partition] = r.Offset + 1
}

// stored is a record's value: a delivery or the cursor. Each is whole, since
// compaction keeps only the last of a key.
type stored struct {
	Version  int    `json:"version"`
	Delivery *entry `json:"delivery,omitempty"`
	Cursor   cursor `json:"cursor,omitempty"`
}

func (e *entry) record() *kgo.Record { return stored{Delivery: e}.record(e.ID) }
func (c cursor) record() *kgo.Record { return stored{Cursor: c}.record(cursorKey) }

func (s stored) record(key string) *kgo.Record {
	s.Version = recordVersion
	value, _ := json.Marshal(s) // Only a time past the year 9999 could fail.
	return &kgo.Record{Key: []byte(key), Value: value}
}

func decode(value []byte) (stored, error) {
	var s stored
	// A field of another type leaves the others read, the version among them.
	err := json.Unmarshal(value, &s)
	switch {
	case s.Version > recordVersion:
		return stored{}, kafka.ErrLaterRelease
	case err != nil || s.Version < 1:
		return stored{}, errors.New("not a record of Latchkey's")
	}
	return s, nil
}

// reader decodes the deliveries topic. It warns once of each reason to skip a
// record, since a later release may have written millions.
type reader struct {
	opts   Options
	warned map[string]bool
}

func newReader(opts Options) reader { return reader{opts, map[string]bool{}} }

// read returns nothing for a record that is skipped.
func (r reader) read(record *kgo.Record) stored {
	s, err := decode(record.Value)
	if err != nil && record.Value != nil && !r.warned[err.Error()] {
		r.warned[err.Error()] = true
		r.opts.Logger.Warn("webhooks: skipping this record and any like it", "topic", record.Topic, "offset", record.Offset, "reason", err)
	}
	return s
}

// scan visits all that the topic holds now, and returns the offset after it.
func (r reader) scan(ctx context.Context, visit func(key string, s stored)) (int64, error) {
	ranges, err := kafka.Ranges(ctx, r.opts.Client, kafka.Written, r.opts.Topic)
	if err != nil {
		return 0, err
	} else if len(ranges) == 0 {
		return 0, fmt.Errorf("the topic %s has no partitions", r.opts.Topic)
	}
	for records, err := range kafka.Scan(ctx, r.opts.Client, ranges[0]) {
		if err != nil {
			return 0, err
		}
		for _, record := range records {
			visit(string(record.Key), r.read(record))
		}
	}
	return ranges[0].End, nil
}
