package consumer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/velocity"
)

// openState returns state that covers all that the group has committed,
// rebuilding it if Redis holds none.
func (c *Consumer) openState(ctx context.Context) (*velocity.State, error) {
	var stale string
	state, err := c.opts.Screener.Current(ctx)
	if err == nil {
		stale = state.Generation()
		err = c.verify(ctx, state)
	}
	if !errors.Is(err, velocity.ErrStateLost) {
		return state, err
	}
	if state, err = c.opts.Screener.Rebuild(ctx, stale, c.restore); err == nil {
		c.opts.Distrust = false
	}
	return state, err
}

func (c *Consumer) verify(ctx context.Context, state *velocity.State) error {
	if c.opts.Distrust || state.Generation() == c.lost {
		return velocity.ErrStateLost
	}
	// Stored offsets read before the topics' ends cannot be past them, and those read after
	// the commits cannot be behind them, unless the state is of other topics.
	progress, err := state.Progress(ctx)
	if err != nil {
		return err
	}
	position, err := c.opts.log().position(ctx)
	if err != nil {
		return err
	}
	for partition, offset := range progress.Stored {
		if offset > position.ends[partition] {
			return velocity.ErrStateLost
		}
	}
	state.Expect(position.committed)
	if progress, err = state.Progress(ctx); err != nil {
		return err
	}
	// This changes nothing, but a Redis that is full or read-only refuses it.
	// Joining then would only upset the group, and make /ready flap.
	return state.Mark(ctx, progress)
}

// restore fills a new state from Kafka: revisions from the committed
// decisions, and facts from the events that they decided. It publishes nothing.
func (c *Consumer) restore(ctx context.Context, state *velocity.State) error {
	c.report(errRebuilding)
	c.opts.Metrics.Rebuilding.Set(1)
	defer c.opts.Metrics.Rebuilding.Set(0)
	began := time.Now()
	decided, err := c.restoreDecisions(ctx, state)
	if err != nil {
		return err
	}
	position, err := c.opts.log().position(ctx)
	if err != nil {
		return err
	}
	var restored int
	if decided > 0 {
		if restored, err = c.restoreEvents(ctx, state, position.ranges); err != nil {
			return err
		}
		c.opts.Metrics.Rebuilds.Inc()
		c.opts.Logger.Info("rebuilt the state from Kafka", "events", restored, "took", time.Since(began).Round(time.Millisecond).String())
	}
	if restored < decided {
		c.opts.Logger.Warn("some decided events are no longer readable on the input topics, and do not count", "events", decided-restored)
	}
	if err := c.findBuried(ctx, position.committed); err != nil {
		return err
	}
	c.opts.Metrics.RebuildProgress.Set(1)
	c.report(errJoining)
	return state.Mark(ctx, velocity.Progress{Stored: position.committed, Published: position.committed})
}

// restoreDecisions returns how many events have a decision. It waits for open
// transactions, which may come from an instance that has yet to notice the loss.
func (c *Consumer) restoreDecisions(ctx context.Context, state *velocity.State) (decided int, err error) {
	ranges, err := kafka.Ranges(ctx, c.opts.Client, kafka.Written, c.opts.Topics.Decisions)
	if err != nil {
		return 0, err
	}
	progress := c.gaugeHalf(0, ranges)
	err = c.scan(ctx, ranges, func(records []*kgo.Record) error {
		progress.advance(len(records))
		var published []velocity.Published
		for _, r := range records {
			p := velocity.Published{Identity: velocity.Identity(kafka.Header(r, identityHeader))}
			var err error
			if p.Decision, err = c.decoder.Decision(ctx, r.Topic, r.Value); errors.Is(err, codec.ErrRegistryDown) {
				return err
			} else if err != nil && p.Identity != "" {
				// Going on would decide its event a second time.
				return fmt.Errorf("%s, partition %d, offset %d: %w", r.Topic, r.Partition, r.Offset, err)
			} else if err != nil {
				continue
			}
			published = append(published, p)
			if p.Identity != "" {
				decided++
			}
		}
		return state.RestoreDecisions(ctx, published)
	})
	return decided, err
}

func (c *Consumer) restoreEvents(ctx context.Context, state *velocity.State, ranges []kafka.Range) (restored int, err error) {
	// The reviews go first, so that what was erased does not return even for a moment.
	isReviews := func(r kafka.Range) bool { return r.Topic == c.opts.Topics.Reviews }
	reviews := slices.DeleteFunc(slices.Clone(ranges), func(r kafka.Range) bool { return !isReviews(r) })
	ranges = slices.Concat(reviews, slices.DeleteFunc(slices.Clone(ranges), isReviews))
	progress := c.gaugeHalf(0.5, ranges)
	err = c.scan(ctx, ranges, func(records []*kgo.Record) error {
		progress.advance(len(records))
		arrivals, err := c.readable(ctx, records)
		if err != nil {
			return err
		}
		n, err := state.RestoreEvents(ctx, arrivals)
		restored += n
		return err
	})
	return restored, err
}

// readable decodes input records, and leaves out tombstones and those that got a dead letter.
func (c *Consumer) readable(ctx context.Context, records []*kgo.Record) (arrivals []velocity.Arrival, err error) {
	for _, r := range records {
		kind := codec.Kind(partitionOf(c.opts.Topics.Inputs(), r.Topic, r.Partition).Stream)
		if arrival, err := arrivalOf(ctx, c.inputs, kind, r); arrival.Event != nil {
			arrivals = append(arrivals, arrival)
		} else if errors.Is(err, codec.ErrRegistryDown) {
			return nil, err
		}
	}
	return arrivals, nil
}

func (c *Consumer) findBuried(ctx context.Context, committed velocity.Offsets) error {
	ranges, err := kafka.Ranges(ctx, c.opts.Client, kafka.Written, c.opts.Topics.DeadLetters)
	if err != nil {
		return err
	}
	c.buried = map[velocity.Origin]bool{}
	return c.scan(ctx, ranges, func(records []*kgo.Record) error {
		for _, r := range records {
			var letter event.DeadLetter
			if json.Unmarshal(r.Value, &letter) != nil || !slices.Contains(c.opts.Topics.Inputs(), letter.Topic) {
				continue
			}
			if p := partitionOf(c.opts.Topics.Inputs(), letter.Topic, letter.Partition); letter.Offset >= committed[p] {
				c.buried[velocity.Origin{Partition: p, Offset: letter.Offset}] = true
			}
		}
		return nil
	})
}

// scan passes the records of the ranges to each, a batch at a time.
func (c *Consumer) scan(ctx context.Context, ranges []kafka.Range, each func([]*kgo.Record) error) error {
	for records, err := range kafka.Scan(ctx, c.opts.Client, ranges...) {
		if err != nil {
			return err
		}
		for batch := range slices.Chunk(records, 2000) {
			if err := each(batch); err != nil {
				return err
			}
		}
	}
	return nil
}
