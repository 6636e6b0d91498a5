package consumer

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/velocity"
)

// How long the group, and readers of the decisions, wait for an instance that
// has died. A transaction spans only publishing, not screening.
const (
	sessionTimeout     = 10 * time.Second
	transactionTimeout = 10 * time.Second
)

// sameState is a balancer named after the state in Redis. A broker admits only
// members that have a balancer in common, so instances that would count in
// different places can never share the partitions.
type sameState struct {
	kgo.GroupBalancer
	generation string
}

func (b sameState) ProtocolName() string { return "latchkey-" + b.generation }

func (c *Consumer) join(state *velocity.State) (*session, error) {
	s := &session{Consumer: c, state: state, backlog: newBacklog(c.opts.Topics, c.inputs), began: time.Now()}
	revoked := func(context.Context, *kgo.Client, map[string][]int32) { s.revoked.Store(true) }
	ctx, abandon := context.WithCancel(context.Background())
	group, err := kgo.NewGroupTransactSession(c.opts.Connection.Options(
		kgo.WithContext(ctx),
		kgo.ConsumerGroup(c.opts.Group),
		kgo.ConsumeTopics(c.opts.Topics.Inputs()...),
		kgo.ConsumeResetOffset(kgo.NewOffset().AtStart()),
		// An eager balancer revokes everything at once, so after any rebalance
		// the whole backlog is read again from the committed offsets.
		kgo.Balancers(sameState{kgo.StickyBalancer(), state.Generation()}),
		kgo.SessionTimeout(sessionTimeout),
		kgo.HeartbeatInterval(time.Second),
		kgo.MetadataMaxAge(15*time.Second), // finds added partitions
		kgo.OnPartitionsAssigned(func(context.Context, *kgo.Client, map[string][]int32) { s.assigned.Store(true) }),
		// Only by now has a transaction that the last owner left open been settled.
		kgo.OnOffsetsFetched(func(context.Context, *kgo.Client, *kmsg.OffsetFetchResponse) error {
			s.assigned.Store(true)
			return nil
		}),
		kgo.OnPartitionsRevoked(revoked),
		kgo.OnPartitionsLost(revoked),
		// Markers let the committed offset reach the end of a transactional topic.
		kgo.KeepControlRecords(),
		// A partition that is resumed joins the next fetch, not the one under way.
		kgo.FetchMaxWait(100*time.Millisecond),
		// The group fences a zombie, so the id need not be stable. It must not be:
		// after a crash, the embedded broker would count an open transaction as
		// part of the next one with the same id.
		kgo.TransactionalID(c.opts.Group+"-"+rand.Text()),
		kgo.TransactionTimeout(transactionTimeout),
	)...)
	if err != nil {
		abandon()
		return nil, fmt.Errorf("joining the consumer group: %w", err)
	}
	s.group, s.abandon = group, abandon
	return s, nil
}

// fetchError returns the error, if any, that a poll should end the session with.
func (s *session) fetchError(fetches kgo.Fetches) error {
	for _, failure := range fetches.Errors() {
		_, inGroup := errors.AsType[*kgo.ErrGroupSession](failure.Err)
		switch err := failure.Err; {
		case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		case errors.Is(err, kerr.InconsistentGroupProtocol):
			return s.refused()
		case inGroup:
			s.report(fmt.Errorf("consumer group: %w", err)) // The client joins again by itself.
		default:
			return fmt.Errorf("reading %s: %w", failure.Topic, err)
		}
	}
	return nil
}

// refused handles a group whose members use other state. They may be what a
// crash left behind, so it is final only once those would have timed out.
func (s *session) refused() error {
	if !s.joined && time.Since(s.began) > sessionTimeout+2*time.Second {
		return fatal{fmt.Errorf("the consumer group %s has a member that keeps its state elsewhere; "+
			"instances in one group must all be given the same --redis", s.opts.Group)}
	}
	s.report(fmt.Errorf("the consumer group %s still has a member that uses other state", s.opts.Group))
	return nil
}
