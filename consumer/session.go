package consumer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"sync/atomic"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"golang.org/x/sync/errgroup"

	"latchkey/internal/format/codec"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// shutdownGrace is how long the batch in hand may take once Run is told to stop.
const shutdownGrace = 5 * time.Second

// session is one stay in the consumer group, on one generation of the state.
type session struct {
	*Consumer
	state   *velocity.State
	group   *kgo.GroupTransactSession
	abandon func() // fails all that the client has under way
	backlog *backlog
	began   time.Time
	// decoded waits to be screened, and screened to be published. Both are nil unless the backlog is deep.
	decoded, screened *batch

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
		if err := s.step(ctx); errors.Is(err, errAborted) {
			// The client has gone back to the committed offsets.
			s.decoded, s.screened = nil, nil
			s.backlog.clear(s.group.Client())
		} else if err != nil {
			return err
		}
	}
	return s.flush(ctx)
}

// step decodes one batch, screens it and publishes it.
//
// Under a backlog the three overlap: while this batch is screened, the next is
// decoded and the previous one is published. That is safe, because a batch that is
// screened but never committed is what any crash leaves behind.
func (s *session) step(ctx context.Context) error {
	if s.revoked.Swap(false) {
		return s.rewind(ctx)
	}
	// Progress is read when idle too, so that a loss of state is noticed then.
	progress, err := s.state.Progress(ctx)
	if err != nil {
		return err
	}
	previous, current := s.screened, s.decoded
	s.screened, s.decoded = nil, nil
	policy, recorded := s.opts.Screener.Policy(), progress.Stored
	if previous != nil {
		maps.Copy(recorded, previous.offsets())
	}
	if err := s.catchUp(ctx, policy, recorded); err != nil {
		return err
	}

	if current == nil {
		current = s.decode(ctx, progress)
	}
	if current == nil {
		return nil
	}
	var meanwhile errgroup.Group
	if current.deep {
		meanwhile.Go(func() error { s.decoded = s.decode(ctx, progress); return nil })
	}
	if previous != nil {
		meanwhile.Go(func() error { return s.publish(ctx, previous) })
	}
	if err := cmp.Or(s.screen(ctx, policy, current), meanwhile.Wait()); err != nil {
		return err
	}
	if s.decoded != nil {
		s.screened = current // The next step publishes it.
		return nil
	}
	return s.publish(ctx, current)
}

// decode takes the next batch from the backlog, or returns nil if there is none.
// When the schema registry is down it waits without leaving the group, since every
// other member would meet the same record.
func (s *session) decode(ctx context.Context, progress velocity.Progress) *batch {
	defer s.timeStage("decode")()
	b, stuck := s.backlog.take(ctx, s.opts.BatchSize, progress.Published)
	if stuck != nil {
		s.report(stuck)
		sleep(ctx, 250*time.Millisecond)
	} else if errors.Is(s.Trouble(), codec.ErrRegistryDown) {
		s.report(nil)
	}
	if len(b.ends) == 0 {
		return nil
	}
	s.opts.Screener.Prepare(b.arrivals)
	return b
}

func (s *session) screen(ctx context.Context, policy *screening.Policy, b *batch) (err error) {
	defer s.timeStage("screen")()
	if b.screened, err = policy.Screen(ctx, s.state, b.arrivals); err != nil {
		return err
	}
	return policy.MarkFilled(ctx, s.state, b.offsets())
}

// flush publishes the batch that has been screened, if there is one.
func (s *session) flush(ctx context.Context) error {
	b := s.screened
	s.screened = nil
	if b == nil {
		return nil
	}
	return s.publish(ctx, b)
}

// poll moves what has been fetched into the backlog. It waits only when the
// backlog has nothing to give.
func (s *session) poll(ctx context.Context) error {
	var fetches kgo.Fetches
	s.backlog.throttle(s.group.Client()) // A partition must not stay paused while it is waited for.
	if wait := s.backlog.wait(); wait > 0 && s.decoded == nil {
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
	return errAborted
}
