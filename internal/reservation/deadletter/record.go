package deadletter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
)

// limitReason starts the reason of an event that is sound, but that its
// reservation has no room for. Decoding cannot tell that.
const limitReason = "the reservation has reached the limit"

// records returns what goes back on the input topics, or why nothing does.
func (r *Replayer) records(ctx context.Context, l *Letter) ([]*kgo.Record, error) {
	topics := r.opts.Topics
	kind := slices.Index(topics.Inputs(), l.Topic)
	switch {
	case kind < 0 && l.Source == "":
		return nil, fmt.Errorf("its topic is not an input; those are %s", strings.Join(topics.Events(), " and "))
	case kind == int(codec.Own) && l.Line > 0:
		return nil, errors.New("a verdict or a guest's step is not taken from a file; give it again through the API")
	case l.Mended == nil && l.Truncated:
		return nil, errors.New(`the letter is truncated; put the whole event in "mended"`)
	case l.Mended == nil && strings.HasPrefix(l.Reason, limitReason):
		return nil, errors.New(l.Reason)
	case kind < 0:
		return r.mapAgain(ctx, l)
	}
	original := topic.RecordOf(&l.DeadLetter, l.Mended)
	e, err := r.inputs.Event(ctx, codec.Kind(kind), original)
	if err != nil || e == nil {
		return nil, err
	}
	stamp, err := timestamp(l, e, r.configs[l.Topic], r.opts.Now())
	if err != nil {
		return nil, err
	}
	// The event's own key, since the letter's may be cut short. Any gives the same answer.
	return []*kgo.Record{{Topic: l.Topic, Key: kafka.Key(e.Subject()), Value: original.Value, Headers: original.Headers, Timestamp: stamp}}, nil
}

// mapAgain reads a record of a source's topic by the source as it is now. Its
// events state their times and ids, so the present serves as their timestamp.
func (r *Replayer) mapAgain(ctx context.Context, l *Letter) (records []*kgo.Record, err error) {
	if r.sources[l.Source] == nil {
		source, err := r.opts.Sources.Find(l.Source)
		if err != nil || source.IsPreset() {
			return nil, fmt.Errorf("it was read by the source %.64s; give the --config that has that source", l.Source)
		}
		r.sources[l.Source] = topic.NewSource(r.decoder, source, r.opts.Reading)
	}
	events, err := r.sources[l.Source].Events(ctx, topic.RecordOf(&l.DeadLetter, l.Mended))
	if err != nil {
		return nil, err
	}
	for _, e := range events {
		record, err := r.opts.Topics.Record(e, r.opts.Now())
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

// timestamp returns the original record's. It is part of the id of an event
// that states none, stands in for missing times, and keeps a replayed edit from
// overriding a later one. If the topic would not keep a record with it, the
// present serves, but only for an event that takes nothing from it.
func timestamp(l *Letter, e event.Event, config kafka.Config, now time.Time) (time.Time, error) {
	const timeToConsume, brokersTolerance = 24 * time.Hour, time.Hour
	original := time.UnixMilli(l.Timestamp)
	var obstacle string
	switch {
	case l.Timestamp <= 0:
		obstacle = "the letter has no timestamp"
	case original.After(now.Add(brokersTolerance)):
		obstacle = "its timestamp is in the future"
	case config.Restamps():
		obstacle = "the topic replaces timestamps (LogAppendTime)"
	case config.Expires(now.Add(timeToConsume).Sub(original)):
		obstacle = "its timestamp is so old that the topic would delete it"
	default:
		return original, nil
	}
	needs := "timestamp"
	stated := !e.Time().IsZero()
	if r, ok := e.(*event.Reservation); ok {
		needs, stated = "created_at and updated_at", !r.CreatedAt.IsZero() && !r.UpdatedAt.IsZero()
	}
	if !stated {
		return time.Time{}, fmt.Errorf(`%s, and the event takes its time from that; state %s in "mended"`, obstacle, needs)
	}
	return now, nil
}
