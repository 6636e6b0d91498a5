package webhook

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// campaign stays in the group until ctx ends, and runs lead for as long as it
// is assigned partition 0 of the deliveries topic. It gives the partition up
// only after lead has returned, so that the next leader reads all it wrote.
func campaign(ctx context.Context, opts Options, t tuning, lead func(context.Context)) error {
	var office office
	ours := func(partitions map[string][]int32) bool { return slices.Contains(partitions[opts.Topic], 0) }
	resign := func(_ context.Context, _ *kgo.Client, partitions map[string][]int32) {
		if ours(partitions) {
			office.vacate()
		}
	}
	life, abandon := context.WithCancel(context.Background())
	defer abandon()
	member, err := kgo.NewClient(slices.Concat(opts.Connection.Options(
		kgo.WithContext(life),
		kgo.ConsumerGroup(opts.Group),
		kgo.ConsumeTopics(opts.Topic),
		kgo.ConsumeResetOffset(kgo.NewOffset().AtEnd()),
		kgo.DisableAutoCommit(),
		// The leader keeps its partition through a rebalance, so that an instance
		// that comes or goes does not interrupt it.
		kgo.Balancers(kgo.CooperativeStickyBalancer()),
		kgo.SessionTimeout(t.sessionTimeout),
		kgo.HeartbeatInterval(t.heartbeat),
		kgo.OnPartitionsAssigned(func(_ context.Context, _ *kgo.Client, partitions map[string][]int32) {
			if ours(partitions) {
				office.take(ctx, lead)
			}
		}),
		kgo.OnPartitionsRevoked(resign),
		kgo.OnPartitionsLost(resign),
	), t.kafka)...)
	if err != nil {
		return fmt.Errorf("joining the consumer group %s: %w", opts.Group, err)
	}
	member.PauseFetchTopics(opts.Topic) // The partition is only a token.

	trouble := trouble{logger: opts.Logger}
	for ctx.Err() == nil {
		if err := member.PollFetches(ctx).Err(); err != nil { // The client joins again by itself.
			trouble.report(ctx, fmt.Errorf("consumer group %s: %w", opts.Group, err))
		}
	}
	office.vacate()
	defer time.AfterFunc(time.Second, abandon).Stop()
	_ = member.LeaveGroupContext(life) // If the broker is away, the session's time-out does the same.
	abandon()
	member.Close()
	return nil
}

// office runs one leader at a time.
type office struct {
	mu   sync.Mutex
	stop func() // nil while vacant
}

func (o *office) take(ctx context.Context, lead func(context.Context)) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.stop != nil {
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	var leading sync.WaitGroup
	leading.Go(func() { lead(ctx) })
	o.stop = func() {
		cancel()
		leading.Wait()
	}
}

// vacate returns once no leader runs.
func (o *office) vacate() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.stop != nil {
		o.stop()
		o.stop = nil
	}
}
