package consumer

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/codec"
	"latchkey/internal/screening"
)

// shutdownGrace is how long the batch in hand may take once Run is told to stop.
const shutdownGrace = 5 * time.Second

// session is one stay in the consumer group, on one generation of the state.
type session struct {
	*Consumer
	state   *screening.State
	group   *kgo.GroupTransactSession
	abandon func() // fails all that the client has under way
	backlog *backlog
	began   time.Time

	assigned, revoked atomic.Bool // set by the client, cleared once acted on
}

func (s *session) run(stop context.Context) error {
	ctx, cancel := context.WithCancel(context.WithoutCancel(stop))
	defer cancel()
	defer context.AfterFunc(stop, func() { time.AfterFunc(shutdownGrace, cancel) })()

	for stop.Err() == nil {
		if err := s.poll(stop); err != nil {
			return err
		}
		if err := s.step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// step takes one batch from the log to its decisions.
func (s *session) step(ctx context.Context) error {
	if s.revoked.Swap(false) {
		return s.rewind(ctx)
	}
	// This runs when idle too, so that a loss of state is noticed then.
	progress, err := s.state.Progress(ctx)
	if err != nil {
		return err
	}
	batch, stuck := s.backlog.take(ctx, s.opts.BatchSize, progress.Published)
	if len(batch.ends) > 0 {
		screened, err := s.opts.Screener.Screen(ctx, s.state, batch.arrivals)
		if err != nil {
			return err
		}
		if err := s.publish(ctx, batch, screened); err != nil {
			return err
		}
	}
	s.noteRegistry(ctx, stuck)
	return nil
}

// poll moves what has been fetched into the backlog. It waits only when the
// backlog has nothing to give.
func (s *session) poll(ctx context.Context) error {
	var fetches kgo.Fetches
	if wait := s.backlog.wait(); wait > 0 {
		if !s.joined {
			wait = min(wait, 50*time.Millisecond)
		}
		ctx, cancel := context.WithTimeout(ctx, wait)
		defer cancel()
		fetches = s.group.PollFetches(ctx)
	} else {
		fetches = s.group.PollFetches(nil) //nolint:staticcheck // franz-go's way to poll without waiting
	}
	if s.assigned.Swap(false) {
		s.joined = true
		s.backlog.expectAll()
		// The partitions come with their last owner's commits.
		position, err := s.opts.log().position(ctx)
		if err != nil {
			return err
		}
		s.state.Expect(position.committed)
		s.report(nil)
	}
	s.backlog.add(fetches)
	s.backlog.throttle(s.group.Client())
	return s.fetchError(fetches)
}

// rewind goes back to the committed offsets, as ending a transaction in an
// abort makes the client do.
func (s *session) rewind(ctx context.Context) error {
	if err := s.group.Begin(); err != nil {
		return fmt.Errorf("rewinding after a rebalance: %w", err)
	}
	if _, err := s.group.End(ctx, kgo.TryAbort); err != nil {
		return fmt.Errorf("rewinding after a rebalance: %w", err)
	}
	s.backlog.clear(s.group.Client())
	return nil
}

// noteRegistry waits for a registry that is down without leaving the group,
// since every other member would meet the same record.
func (s *session) noteRegistry(ctx context.Context, stuck error) {
	if stuck != nil {
		s.report(stuck)
		sleep(ctx, 250*time.Millisecond)
	} else if errors.Is(s.Trouble(), codec.ErrRegistryDown) {
		s.report(nil)
	}
}
