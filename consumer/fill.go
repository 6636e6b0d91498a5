package consumer

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

var errFilling = errors.New("filling the config's counters from Kafka")

// Fill has a policy's counters count what the topics hold so far, while another
// is still in use. It is optional: whatever is left is filled before the first
// batch under that policy, and holds that batch up.
func (c *Consumer) Fill(ctx context.Context, policy *screening.Policy) error {
	state, err := c.opts.Screener.Current(ctx)
	if err != nil {
		return err
	}
	// The second pass takes what was recorded during the first.
	for range 2 {
		progress, err := state.Progress(ctx)
		if err != nil {
			return err
		}
		gap, err := policy.Gap(ctx, state, progress.Stored)
		if err != nil {
			return err
		}
		if err := c.fill(ctx, state, policy, gap); err != nil {
			return err
		}
	}
	return nil
}

// catchUp fills the gap before the recorded offsets. There is none unless the
// counters are new, the state was rebuilt, or another instance lacks them.
func (s *session) catchUp(ctx context.Context, policy *screening.Policy, recorded velocity.Offsets) error {
	gap, err := policy.Gap(ctx, s.state, recorded)
	if err != nil {
		return err
	}
	if sizeOf(gap) > longGap {
		before := s.Trouble()
		s.report(errFilling)
		defer s.report(before)
	}
	return s.fill(ctx, s.state, policy, gap)
}

// longGap is how many records take long enough to be told of.
const longGap = 10_000

func sizeOf(gap *velocity.Gap) (records int64) {
	for p, end := range gap.To {
		records += end - gap.From[p]
	}
	return records
}

func (c *Consumer) fill(ctx context.Context, state *velocity.State, policy *screening.Policy, gap *velocity.Gap) error {
	if len(gap.To) == 0 {
		return nil
	}
	began, left := time.Now(), sizeOf(gap)
	defer c.opts.Metrics.Unfilled.Set(0)
	ranges, err := kafka.Ranges(ctx, c.opts.Client, kafka.Stable, c.opts.Topics.Inputs()...)
	if err != nil {
		return err
	}
	for _, r := range ranges {
		p := partitionOf(c.opts.Topics.Inputs(), r.Topic, r.Partition)
		if r.End < gap.To[p] {
			return fmt.Errorf("%s, partition %d, ends before the records that were decided", r.Topic, r.Partition)
		}
		r.Start, r.End = max(r.Start, gap.From[p]), gap.To[p]
		err := c.scan(ctx, []kafka.Range{r}, func(records []*kgo.Record) error {
			c.opts.Metrics.Unfilled.Set(float64(left))
			left -= int64(len(records))
			arrivals, err := c.readable(ctx, records)
			if err == nil {
				err = state.Fill(ctx, gap, arrivals)
			}
			if err != nil {
				return err
			}
			return policy.MarkFilled(ctx, state, velocity.Offsets{p: records[len(records)-1].Offset + 1})
		})
		if err != nil {
			return err
		}
	}
	if sizeOf(gap) > longGap {
		c.opts.Logger.Info("filled the config's counters from Kafka", "records", sizeOf(gap), "took", time.Since(began).Round(time.Millisecond).String())
	}
	return policy.MarkFilled(ctx, state, gap.To)
}
