package consumer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"latchkey/internal/infra/kafka"
	"latchkey/velocity"
)

// Settle returns once the group has committed all that the input topics hold now.
func (m *Monitor) Settle(ctx context.Context) error {
	var goal velocity.Offsets
	var behind int64
	for pause := 5 * time.Millisecond; ; pause = min(2*pause, 500*time.Millisecond) {
		now, err := m.opts.log().position(ctx)
		if err != nil {
			return err
		} else if goal == nil {
			goal = now.ends
		}
		if err := m.reach(ctx, now, goal, &behind); !errors.Is(err, errBehind) {
			return err
		}
		sleep(ctx, pause)
	}
}

// Lag returns how many offsets the group had yet to commit at the last look.
func (m *Monitor) Lag() int64 { return m.lag.Load() }

// reach returns nil if no record before the goal is still to be committed.
// last is how many were at the last look.
func (m *Monitor) reach(ctx context.Context, now position, goal velocity.Offsets, last *int64) error {
	var left []kafka.Range
	var behind int64
	for _, r := range now.ranges {
		partition := partitionOf(m.opts.Topics.Inputs(), r.Topic, r.Partition)
		r.Start, r.End = max(r.Start, now.committed[partition]), goal[partition]
		left, behind = append(left, r), behind+max(r.End-r.Start, 0)
	}
	catchingUp := fmt.Errorf("%w: %d records to go", errBehind, behind)
	if behind > 0 && behind != *last {
		*last = behind
		return catchingUp
	}
	// What is left may be only aborted records, which nobody commits.
	for _, err := range kafka.Scan(ctx, m.opts.Client, left...) {
		return cmp.Or(err, catchingUp)
	}
	return nil
}

var errBehind = errors.New("catching up with Kafka")
