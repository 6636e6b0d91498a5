// Package feed is a Kafka client for the commands: it produces events to the
// input topics, and reads decisions and dead letters back.
package feed

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
)

// Options configure a [Producer].
type Options struct {
	Connection kafka.Connection
	Topics     kafka.Topics
	Format     codec.Format
	Registry   *codec.Registry // may be nil
	Now        func() time.Time
}

const (
	// Each chunk reaches all partitions before the next is sent, so that a running
	// consumer sees them advance together and finds few events late.
	chunkSize    = 1000
	flushTimeout = 30 * time.Second
)

// Producer puts events on the input topics.
type Producer struct {
	// Created lists the topics that did not exist.
	Created []string

	opts     Options
	client   *kgo.Client
	abandon  context.CancelFunc
	encoders [2]*codec.Encoder // by kind
	chunk    []*kgo.Record

	stamps  map[event.Ref]stamp // of each reservation's last event
	undated int64               // the timestamp of the last booking without created_at
}

type stamp struct {
	millis  int64
	content string
}

// Open connects, and creates the input topics if they are missing. The
// producer stops working when ctx ends.
func Open(ctx context.Context, opts Options) (*Producer, error) {
	ctx, abandon := context.WithCancel(ctx)
	client, err := opts.Connection.Dial(ctx, kgo.WithContext(ctx), kgo.ProducerBatchMaxBytes(1_000_000))
	if err != nil {
		abandon()
		return nil, err
	}
	p := &Producer{opts: opts, client: client, abandon: abandon, stamps: map[event.Ref]stamp{}}
	topics := opts.Topics.Events()
	p.Created, err = opts.Topics.Create(ctx, client, topics...)
	for kind, schema := range []string{codec.Reservation: event.ReservationSchema(), codec.Payment: event.PaymentSchema()} {
		if err == nil {
			p.encoders[kind], err = codec.NewEncoder(ctx, opts.Format, schema, opts.Registry, topics[kind])
		}
	}
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Send queues a normalized event. It is on its topic once Flush returns. An
// event that is refused does not affect the others.
func (p *Producer) Send(e event.Event) (refused, err error) {
	kind := codec.KindOf(e)
	value, err := p.encoders[kind].Event(e)
	if err != nil {
		return err, nil
	} else if len(value) > event.MaxSize {
		return codec.TooLarge(len(value)), nil
	}
	p.chunk = append(p.chunk, &kgo.Record{
		Topic: p.opts.Topics.Events()[kind], Key: kafka.Key(e.Subject()), Value: value, Timestamp: p.stamp(e),
	})
	if len(p.chunk) < chunkSize {
		return nil, nil
	}
	return nil, p.Flush()
}

// stamp returns the present, never the event's own time, since Kafka deletes by
// timestamp. Where the timestamp decides the order of two events, the second
// gets a later millisecond; a repeat gets the same one, and so the same id.
func (p *Producer) stamp(e event.Event) time.Time {
	at := p.opts.Now().UnixMilli()
	r, ok := e.(*event.Reservation)
	if !ok {
		return time.UnixMilli(at)
	}
	last, content := p.stamps[r.Subject()], codec.ContentID(r, time.Time{})
	if content == last.content {
		return time.UnixMilli(last.millis)
	}
	at = max(at, last.millis+1)
	if r.CreatedAt.IsZero() {
		// Brokers refuse a timestamp that is far ahead.
		const lead = 10 * 60 * 1000
		at = max(at, min(p.undated+1, at+lead))
		p.undated = at
	}
	p.stamps[r.Subject()] = stamp{at, content}
	return time.UnixMilli(at)
}

// Flush waits until the brokers have everything that was sent.
func (p *Producer) Flush() error {
	// Records in flight ignore their context, and would wait for a broker for ever.
	watchdog := time.AfterFunc(flushTimeout, p.abandon)
	err := kafka.Produce(p.client, p.chunk...)
	if !watchdog.Stop() {
		err = errors.New("no answer within " + flushTimeout.String())
	}
	p.chunk = nil
	if err != nil {
		return fmt.Errorf("sending to Kafka: %w", err)
	}
	return nil
}

// Close drops whatever has not been flushed.
func (p *Producer) Close() {
	p.abandon()
	p.client.Close()
}
