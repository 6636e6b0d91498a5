package replay

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/account/listing"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/topic"
)

// Log is an installation's topics. Reading it joins no group and writes nothing.
type Log struct {
	Client  *kgo.Client
	Topics  kafka.Topics
	Decoder *codec.Decoder
	Logger  *slog.Logger
}

// Record is a record of an input topic, as the consumer would take it.
type Record struct {
	*kgo.Record
	Event event.Event
	// Unusable says why there is no event.
	Unusable error
}

// Records yields the committed records of the input topics, as far as their
// present ends, less those of erased reservations. It ends at the first error.
func (l *Log) Records(ctx context.Context) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		ranges, err := l.inputs(ctx)
		if err != nil {
			yield(Record{}, err)
			return
		}
		erased, err := l.erased(ctx, ranges)
		if err != nil {
			yield(Record{}, err)
			return
		}
		topics := l.Topics.Inputs()
		inputs := topic.NewInputs(l.Decoder, func(warning string) { l.Logger.Warn(warning) })
		for r, err := range kafka.Each(ctx, l.Client, ranges...) {
			if err != nil {
				yield(Record{}, err)
				return
			}
			e, err := inputs.Event(ctx, codec.Kind(slices.Index(topics, r.Topic)), r)
			switch {
			case errors.Is(err, codec.ErrRegistryDown):
				yield(Record{}, err)
				return
			case err != nil:
			case e == nil || erased[e.Subject()]:
				continue
			}
			if !yield(Record{r, e, err}, nil) {
				return
			}
		}
	}
}

func (l *Log) inputs(ctx context.Context) ([]kafka.Range, error) {
	topics, err := l.existing(ctx, l.Topics.Inputs()...)
	if err != nil {
		return nil, err
	}
	for _, topic := range l.Topics.Events() {
		if !slices.Contains(topics, topic) {
			return nil, fmt.Errorf("there is no topic %s, which latchkey serve and latchkey import create", topic)
		}
	}
	if !slices.Contains(topics, l.Topics.Reviews) {
		l.Logger.Warn("no verdicts are read, as their topic does not exist", "topic", l.Topics.Reviews)
	}
	ranges, err := kafka.Ranges(ctx, l.Client, kafka.Stable, topics...)
	// If nothing else tells, a reservation comes before its payment.
	slices.SortStableFunc(ranges, func(a, b kafka.Range) int { return slices.Index(topics, a.Topic) - slices.Index(topics, b.Topic) })
	return ranges, err
}

// Settings returns options with the listings and the booking weights that are stored now.
func (l *Log) Settings(ctx context.Context, opts Options) (Options, error) {
	topics, err := l.existing(ctx, l.Topics.Settings)
	if err != nil {
		return opts, err
	} else if len(topics) == 0 {
		l.Logger.Warn("no listings or weights are read, as their topic does not exist", "topic", l.Topics.Settings)
		return opts, nil
	}
	store := settings.New(settings.Options{Client: l.Client, Topic: l.Topics.Settings, Logger: l.Logger})
	opts.Weights, opts.Listing = settings.NewWeights(store).Of, listing.NewCatalog(store, time.Now).ForScreening
	return opts, store.Refresh(ctx)
}

// existing leaves out the topics that are not there. Only a server makes Latchkey's own.
func (l *Log) existing(ctx context.Context, topics ...string) ([]string, error) {
	details, err := kadm.NewClient(l.Client).ListTopics(ctx, topics...)
	if err != nil {
		return nil, fmt.Errorf("listing topics: %w", err)
	}
	return slices.DeleteFunc(topics, func(topic string) bool { return errors.Is(details[topic].Err, kerr.UnknownTopicOrPartition) }), nil
}
