package migrate

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"iter"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/webhook"
)

// newID makes the copy another log. A Redis that served the folder has marked
// its progress in the old offsets, and would pass over undecided events.
func newID(old string) string {
	sum := sha256.Sum256([]byte("migrated " + old))
	return hex.EncodeToString(sum[:8])
}

// translated returns a partition's records as the target is to hold them.
func (s *source) translated(ctx context.Context, p *partition) iter.Seq2[*kgo.Record, error] {
	return func(yield func(*kgo.Record, error) bool) {
		for r, err := range s.read(ctx, p) {
			if err != nil {
				yield(nil, err)
				return
			}
			out := &kgo.Record{
				Topic: r.Topic, Partition: r.Partition, Offset: p.translate(r.Offset),
				Key: r.Key, Value: r.Value, Headers: r.Headers, Timestamp: r.Timestamp,
			}
			if err := s.rewrite(out); err != nil {
				yield(nil, fmt.Errorf("%s, partition %d, offset %d: %w", r.Topic, r.Partition, r.Offset, err))
				return
			}
			if !yield(out, nil) {
				return
			}
		}
	}
}

func (s *source) rewrite(r *kgo.Record) (err error) {
	switch r.Topic {
	case s.opts.Topics.Settings:
		if log, ok := kafka.LogOf(r); ok {
			log.ID, log.Unfinished = newID(log.ID), true
			marked := log.Record(r.Topic)
			r.Key, r.Value = marked.Key, marked.Value
		}
	case s.opts.Topics.Deliveries:
		r.Value, err = webhook.MoveCursor(r, s.translate)
	case s.opts.Topics.DeadLetters:
		var letter event.DeadLetter
		if json.Unmarshal(r.Value, &letter) == nil && letter.Topic != "" {
			if letter.ID == "" { // Its receipt knows it by the old offset.
				letter.ID = event.LetterID(letter.Topic, letter.Partition, letter.Offset, letter.Timestamp)
			}
			letter.Offset = s.translate(letter.Topic, letter.Partition, letter.Offset)
			r.Value, err = codec.JSON(letter)
		}
	}
	return err
}

func (s *source) translate(topic string, number int32, offset int64) int64 {
	if p := s.partition(topic, number); p != nil {
		return p.translate(offset)
	}
	return offset
}
