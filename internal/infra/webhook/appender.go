package webhook

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// maxUnwritten is how many results may wait for Kafka before attempts pause.
// It bounds what a crash or an outage causes to be delivered twice.
const maxUnwritten = 1024

// appender writes to the deliveries topic, in order. It has a client of its
// own, so that a term's writes can be abandoned with the term.
type appender struct {
	client  *kgo.Client
	life    context.Context
	abandon context.CancelFunc
	fail    func(error)
}

// openAppender returns an appender that calls fail when Kafka refuses a record.
// It waits out anything less.
func openAppender(opts Options, t tuning, fail func(error)) (*appender, error) {
	life, abandon := context.WithCancel(context.Background())
	client, err := kgo.NewClient(slices.Concat(opts.Connection.Options(
		kgo.WithContext(life),
		kgo.DefaultProduceTopic(opts.Topic),
		kgo.RecordPartitioner(kgo.ManualPartitioner()),
		kgo.MaxBufferedRecords(maxUnwritten),
		kgo.ProducerLinger(0),
	), t.kafka)...)
	if err != nil {
		abandon()
		return nil, err
	}
	return &appender{client, life, abandon, func(err error) { fail(fmt.Errorf("writing to %s: %w", opts.Topic, err)) }}, nil
}

// post appends a record without waiting for Kafka, unless too many are unwritten.
func (a *appender) post(record *kgo.Record) {
	a.client.Produce(a.life, record, func(_ *kgo.Record, err error) {
		if err != nil {
			a.fail(err)
		}
	})
}

// write returns nil once Kafka has all the records. After an error it may have any of them.
func (a *appender) write(ctx context.Context, records []*kgo.Record) error {
	results := make(chan error, len(records))
	for _, record := range records {
		a.client.Produce(a.life, record, func(_ *kgo.Record, err error) { results <- err })
	}
	for range records {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case err := <-results:
			if err != nil {
				a.fail(err)
				return err
			}
		}
	}
	return nil
}

// abandonAfter frees, in that time, all who are waiting for a broker that is away.
func (a *appender) abandonAfter(wait time.Duration) *time.Timer {
	return time.AfterFunc(wait, a.abandon)
}

// close waits until all is written or abandoned.
func (a *appender) close() {
	_ = a.client.Flush(a.life) // What is not written, the next leader does again.
	a.abandon()
	a.client.Close()
}
