package relay

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
)

const (
	batchSize = 1000
	// timeout is how long the group, and the consumer of the copies, wait for an instance that has died.
	timeout    = 10 * time.Second
	retryDelay = time.Second
)

// copier is one member of a source's consumer group.
type copier struct {
	opts   Options
	source *mapping.Source
	reader *topic.Source
	log    *slog.Logger
	// stamps has the timestamp of each reservation's last copy, while that is not in the past.
	stamps  map[event.Ref]int64
	waiting bool // a fault has been logged, and its end has not
}

func newCopier(opts Options, source *mapping.Source, currency string) *copier {
	c := &copier{opts: opts, source: source, log: opts.Logger.With("source", source.Name), stamps: map[event.Ref]int64{}}
	c.reader = topic.NewSource(codec.NewDecoder(opts.Registry), source, mapping.Options{
		BaseCurrency: currency, Warn: func(warning string) { c.log.Warn("check this source's mapping", "reason", warning) },
	})
	opts.Copied(source.Name, Tally{})
	return c
}

// run starts again from the committed offsets after any fault, until ctx ends.
func (c *copier) run(ctx context.Context) {
	for ctx.Err() == nil {
		err := c.awaitTopic(ctx)
		if err == nil {
			err = c.stay(ctx)
		}
		c.pause(ctx, err)
	}
}

// pause logs only the first of a run of faults.
func (c *copier) pause(ctx context.Context, fault error) {
	if ctx.Err() == nil && !c.waiting {
		c.log.Warn("a source's topic waits", "topic", c.source.Topic, "reason", fault)
		c.waiting = true
	}
	select {
	case <-ctx.Done():
	case <-time.After(retryDelay):
	}
}

func (c *copier) awaitTopic(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	if c.opts.CreateTopics {
		_, err := c.opts.Topics.Create(ctx, c.opts.Client, c.source.Topic)
		return err
	}
	topics, err := kadm.NewClient(c.opts.Client).ListTopics(ctx, c.source.Topic)
	return errors.Join(err, topics.Error())
}

// stay is one stay in the group. It returns with a fault, or once stop has ended.
func (c *copier) stay(stop context.Context) error {
	life, abandon := context.WithCancel(context.WithoutCancel(stop))
	defer abandon()
	group := GroupOf(c.opts.Group, c.source)
	session, err := kgo.NewGroupTransactSession(c.opts.Connection.Options(
		kgo.WithContext(life), kgo.ConsumerGroup(group), kgo.ConsumeTopics(c.source.Topic), kgo.ConsumeResetOffset(kgo.NewOffset().AtStart()),
		kgo.SessionTimeout(timeout), kgo.HeartbeatInterval(time.Second), kgo.MetadataMaxAge(15*time.Second), kgo.FetchMaxWait(250*time.Millisecond),
		// The group fences a zombie, so the id need not be stable.
		kgo.TransactionalID(group+"-"+rand.Text()), kgo.TransactionTimeout(timeout), kgo.ProducerBatchMaxBytes(1_000_000),
	)...)
	if err != nil {
		return err
	}
	defer kafka.Leave(session, abandon)
	c.log.Info("reading a source's topic", "topic", c.source.Topic, "group", group)
	for stop.Err() == nil {
		fetches := session.PollRecords(stop, batchSize)
		if err := fetches.Err(); stop.Err() != nil || err != nil && fetches.NumRecords() == 0 {
			return err
		}
		records, tally, err := c.convert(stop, fetches.Records())
		if err != nil {
			return err
		}
		if committed, err := commit(life, abandon, session, records); err != nil {
			return err
		} else if committed {
			c.opts.Copied(c.source.Name, tally)
			c.waiting = false
		}
	}
	return nil
}

// commit reports false if a rebalance got in the way. The client has then gone back to the committed offsets.
func commit(life context.Context, abandon func(), session *kgo.GroupTransactSession, records []*kgo.Record) (bool, error) {
	ctx, cancel := context.WithTimeout(life, timeout)
	defer cancel()
	// Records in flight ignore their context, and would wait for a broker for ever.
	defer context.AfterFunc(ctx, abandon)()
	if err := session.Begin(); err != nil {
		return false, fmt.Errorf("beginning a transaction: %w", err)
	}
	if err := kafka.Produce(session.Client(), records...); err != nil {
		return false, fmt.Errorf("copying events: %w", err)
	}
	return session.End(ctx, kgo.TryCommit)
}

// convert returns what is to be produced for a batch. It waits for a registry
// that is down, since the record may be sound, and fails only if ctx ends meanwhile.
func (c *copier) convert(ctx context.Context, batch []*kgo.Record) (out []*kgo.Record, tally Tally, err error) {
	now := c.opts.Now().UnixMilli()
	for ref, stamp := range c.stamps {
		if stamp < now {
			delete(c.stamps, ref)
		}
	}
	for _, r := range batch {
		events, refusal := c.reader.Events(ctx, r)
		for errors.Is(refusal, codec.ErrRegistryDown) {
			if c.pause(ctx, refusal); ctx.Err() != nil {
				return nil, tally, ctx.Err()
			}
			events, refusal = c.reader.Events(ctx, r)
		}
		for _, e := range events {
			if copied, err := c.opts.Topics.Record(e, c.stamp(e, now)); err != nil {
				refusal = err
			} else {
				out = append(out, copied)
			}
		}
		switch {
		case refusal != nil:
			letter, err := codec.JSON(c.reader.DeadLetter(r, refusal))
			if err != nil {
				return nil, tally, err
			}
			out = append(out, &kgo.Record{Topic: c.opts.Topics.DeadLetters, Value: letter})
			tally.Refused++
		case events == nil:
			tally.Skipped++
		default:
			tally.Mapped++
		}
	}
	return out, tally, nil
}

// stamp returns the present, since Kafka deletes by timestamp. A reservation's
// events that state the same time are ordered by it, so each gets a later millisecond.
func (c *copier) stamp(e event.Event, now int64) time.Time {
	if _, ok := e.(*event.Reservation); ok {
		const lead = 10 * 60 * 1000 // Brokers refuse a timestamp that is far ahead.
		now = max(now, min(c.stamps[e.Subject()]+1, now+lead))
		c.stamps[e.Subject()] = now
	}
	return time.UnixMilli(now)
}
