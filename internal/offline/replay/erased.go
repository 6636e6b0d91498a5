package replay

import (
	"context"
	"slices"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
)

// erased returns the reservations that the reviews among some ranges erase.
// Their events are still on Kafka, and must be put to no more use.
func (l *Log) erased(ctx context.Context, ranges []kafka.Range) (map[event.Ref]bool, error) {
	refs := map[event.Ref]bool{}
	reviews := slices.DeleteFunc(slices.Clone(ranges), func(r kafka.Range) bool { return r.Topic != l.Topics.Reviews })
	for r, err := range kafka.Each(ctx, l.Client, reviews...) {
		if err != nil {
			return nil, err
		}
		e, err := l.Decoder.Event(ctx, codec.Own, r.Topic, r.Value)
		if s, ok := e.(*event.ReviewEvent); err == nil && ok && s.Erase {
			refs[s.Subject()] = true
		}
	}
	return refs, nil
}
